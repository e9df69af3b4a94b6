package paper

import (
	"context"
	"math"
	"slices"

	"evacgis/internal/fault"
	"evacgis/internal/highs"
	"evacgis/model/problem"
)

// roundingAllowance is how many times its own gap a solve may lose by rounding
// pallets before HiGHS's MIP solver takes over.
const roundingAllowance = 3

// solution is the result of a bounding problem, finished or not.
type solution struct {
	highs.Solution
	// plan is nil, like Values, if none was found.
	plan *problem.Plan
	// nodes is kept for RP.
	nodes []node
}

// solve runs our branch and bound, which with a handful of candidates is several
// times quicker than HiGHS's MIP solver, and that solver where ours leaves a gap.
// It starts from the given shelters and trailers, if any, and replaces them with
// those that it finds: their columns are the same in every program.
func (s *setting) solve(ctx context.Context, b bounding, start *[]highs.Entry) (solution, error) {
	p, err := s.build(b, relaxed)
	if err != nil {
		return solution{}, err
	}
	defer p.Close()
	t := &tree{program: p, keepNodes: b.robust && s.opt.DualScenarios}
	if err := t.search(ctx, *start); err != nil {
		return solution{}, err
	}
	found := solution{Solution: t.best, nodes: t.nodes}
	if found.Values == nil || problem.Gap(found.Objective, found.Bound) > roundingAllowance*s.solveGap() {
		if found.Solution, err = s.finish(ctx, b, t.best); err != nil {
			return solution{}, err
		}
	}
	if found.Values != nil {
		found.plan, *start = p.plan(found.Values), nil
		for _, col := range slices.Concat(p.open, p.trailers) {
			*start = append(*start, term(col, math.Round(found.Values[col])))
		}
	}
	return found, nil
}

// finish hands a problem to HiGHS's MIP solver, and keeps the better of each bound.
func (s *setting) finish(ctx context.Context, b bounding, known highs.Solution) (highs.Solution, error) {
	if ctx.Err() != nil {
		return known, nil
	}
	p, err := s.build(b, whole)
	if err != nil {
		return known, err
	}
	defer p.Close()
	p.startAt(known.Values)
	found, err := p.Solve(ctx)
	switch {
	case err != nil:
		return known, err
	case found.Status == highs.Infeasible && known.Values == nil:
		return known, fault.Infeasiblef("no %d shelters and %d trailers meet the constraints; raise --open, or change the candidates", s.Open, s.Trailers)
	case found.Status == highs.Infeasible:
		return known, nil
	case found.Objective < known.Objective:
		known.Objective, known.Values = found.Objective, found.Values
	}
	known.Bound = min(max(known.Bound, found.Bound), known.Objective)
	return known, nil
}

func (p *program) startAt(values []float64) {
	var start []highs.Entry
	for col, value := range values {
		start = append(start, term(col, value))
	}
	if start != nil {
		p.SetStart(start...)
	}
}

// leastRecourse returns a solution with the same first stage in which each leaf's
// cost is as low as it can be. In the one that was found, any leaf may have been
// left to rise to z, and would then pass for the active one.
func (p *program) leastRecourse(ctx context.Context, values []float64) ([]float64, error) {
	if len(p.parts) == 1 {
		return values, nil
	}
	for _, col := range slices.Concat(p.open, p.trailers, p.shares) {
		p.SetBounds(col, values[col], values[col])
	}
	p.SetCost(p.worst, 0)
	for _, recourse := range p.parts {
		p.SetCost(recourse.cost, 1)
	}
	p.SetOption("mip_rel_gap", p.solveGap()/float64(len(p.parts)))
	// No bound rests on this solve, and presolve removes the fixed first stage.
	p.SetOption("presolve", "on")
	least, err := p.Solve(ctx)
	if least.Status != highs.Optimal || err != nil {
		return values, err
	}
	return least.Values, nil
}
