// Package paper holds the published methods, as baselines: the partition-and-bound
// algorithm (PB) of Kim, Bodur, Mayorga and Özaltın, "Evacuation Planning for
// Disaster Preparedness: An Adaptive Robust Optimization Approach", and its
// benchmark (RP), which takes its scenarios from dual values. docs/paper.md lists
// the choices that the paper leaves open.
package paper

import (
	"cmp"
	"context"
	"math"
	"slices"

	"evacgis/internal/fault"
	"evacgis/internal/highs"
	"evacgis/model/problem"
)

const (
	defaultBreakpoints = 40
	// solveShare is the part of the wanted gap that one MIP solve may leave open,
	// and leastSolveGap the least that it is asked to.
	solveShare, leastSolveGap = 0.1, 1e-7
)

// Options selects the method and when it stops.
type Options struct {
	// DualScenarios selects RP in place of PB.
	DualScenarios bool
	// Breakpoints counts those above zero on the delay curve; 0 means the default.
	Breakpoints int
	// Gap ends the run when the piecewise-linear bounds are this close.
	Gap float64
}

// Round is the state after a lower-bounding or an upper-bounding solve.
type Round struct {
	// Plan is the solution of the upper-bounding problem, nil if there is no new one.
	Plan *problem.Plan
	// Lower is proven for the exact delay curve.
	Lower float64
	// Piecewise.Upper is +Inf until there is a plan.
	Piecewise problem.Piecewise
}

// Check refuses an instance that the method does not cover or cannot hope to solve.
func Check(in *problem.Instance, opt Options) error {
	_, err := newSetting(in, opt)
	return err
}

// Run calls report as the bounds move. It returns nil when the piecewise-linear
// gap is closed, when report says so, when the active leaf is a single scenario,
// or when ctx ends, after reporting what the interrupted solve had.
func Run(ctx context.Context, in *problem.Instance, opt Options, report func(Round) (stop bool)) error {
	set, err := newSetting(in, opt)
	if err != nil {
		return err
	}
	r := newRun(set, report)
	for !r.done {
		if err := r.iterate(ctx); err != nil {
			return err
		}
	}
	return nil
}

// run is the state of the algorithm between iterations.
type run struct {
	*setting
	report func(Round) (stop bool)
	leaves []leaf
	bounds Round
	// provenAt is the piecewise-linear lower bound when bounds.Lower was last proven.
	provenAt float64
	// lowerStart and upperStart are the two problems' last shelters and trailers.
	lowerStart, upperStart []highs.Entry
	done                   bool
}

func newRun(set *setting, report func(Round) (stop bool)) *run {
	r := &run{setting: set, report: report, leaves: []leaf{{scenario: make(scenario, len(set.Origins))}}}
	r.bounds.Piecewise.Upper = math.Inf(1)
	return r
}

// iterate is one pass of the paper's flowchart.
func (r *run) iterate(ctx context.Context) error {
	r.bounds.Piecewise.Partitions = len(r.leaves)
	if err := r.raiseLower(ctx); err != nil || r.done {
		return err
	}
	upper, err := r.upperProblem(r.leaves, whole)
	if err != nil {
		return err
	}
	defer upper.Close()
	found, err := upper.solve(ctx, &r.upperStart)
	if err != nil {
		return err
	}
	var plan *problem.Plan
	if found.Values != nil {
		r.bounds.Piecewise.Upper = min(r.bounds.Piecewise.Upper, found.Objective)
		plan = upper.plan(found.Values)
	}
	if r.tell(ctx, plan); r.done {
		return nil
	}
	err = r.refine(ctx, upper, found)
	r.done = r.done || ctx.Err() != nil
	return err
}

func (r *run) tell(ctx context.Context, plan *problem.Plan) {
	round, own := r.bounds, r.bounds.Piecewise
	round.Plan = plan
	closed := own.Upper < math.Inf(1) && problem.Gap(own.Upper, own.Lower) <= max(r.opt.Gap, 2*leastSolveGap)
	r.done = r.report(round) || closed || ctx.Err() != nil
}

// raiseLower solves LB-ARMIO. Its chords lie above the exact curve, so whenever
// its value has risen it is solved once more with tangents, which lie below.
func (r *run) raiseLower(ctx context.Context) error {
	bound, err := r.lowerBound(ctx, r.chords)
	if err != nil {
		return err
	}
	r.bounds.Piecewise.Lower = max(r.bounds.Piecewise.Lower, bound)
	switch {
	case r.straight():
		r.bounds.Lower = r.bounds.Piecewise.Lower
	case bound > r.provenAt*(1+r.solveGap()):
		r.provenAt = bound
		if bound, err = r.lowerBound(ctx, r.tangents); err != nil {
			return err
		}
		r.bounds.Lower = max(r.bounds.Lower, bound)
	}
	r.tell(ctx, nil)
	return nil
}

func (r *run) lowerBound(ctx context.Context, curves []curve) (float64, error) {
	lower, err := r.lowerProblem(r.leaves, curves)
	if err != nil {
		return 0, err
	}
	defer lower.Close()
	found, err := lower.solve(ctx, &r.lowerStart)
	return found.Bound, err
}

// refine splits the active leaf between two critical scenarios.
func (r *run) refine(ctx context.Context, upper *program, found highs.Solution) error {
	if found.Values == nil {
		return fault.Solverf("HiGHS stopped on the upper-bounding problem with no plan; use --method auto")
	}
	values, err := upper.leastRecourse(ctx, found)
	if err != nil {
		return err
	}
	active := 0
	for p, part := range upper.parts {
		if values[part.cost] > values[upper.parts[active].cost] {
			active = p
		}
	}
	var pair []scenario
	if r.opt.DualScenarios {
		pair, err = r.dualScenarios(ctx, r.leaves, active, found.Bound)
	}
	if err == nil && len(pair) < 2 {
		pair, err = upper.slackScenarios(ctx, r.leaves[active], upper.parts[active], values)
	}
	if r.done = len(pair) < 2; !r.done {
		r.leaves = slices.Replace(r.leaves, active, active+1, r.split(r.leaves[active], pair[0], pair[1])...)
	}
	return err
}

func (o Options) name() string {
	if o.DualScenarios {
		return "rp"
	}
	return "pb"
}

func (o Options) breakpoints() int {
	return cmp.Or(o.Breakpoints, defaultBreakpoints)
}

func (s *setting) solveGap() float64 {
	return max(solveShare*s.opt.Gap, leastSolveGap)
}
