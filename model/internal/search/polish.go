package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/master"
	"evacgis/model/internal/work"
	"evacgis/model/internal/worst"
	"evacgis/model/problem"
)

const (
	// polishSteps limits the LP solves in one stage of polishing, and resolveSteps
	// those after a change to a polished plan.
	polishSteps, resolveSteps = 60, 4
	// mergeShare is the part of the gap that may go to keeping origins whole.
	mergeShare = 0.15
)

// routeMaster returns a master for a plan's shelters that starts from that plan.
func (j *incumbent) routeMaster(plan problem.Plan, scenarios []cost.Scenario, hedge bool) (*master.Master, error) {
	const mostScenarios = 6
	m, err := master.New(j.t, master.Options{Scale: cmp.Or(j.upper(), 1), Open: plan.Open, Hedge: hedge})
	if err != nil {
		return nil, err
	}
	if j.t.ByCapacity() && !j.t.Fits(plan) {
		// With no feasible start, the first duals would have every far route listed.
		m.Seed(worst.PointOf(j.t.Instance, fill(j.t, cost.Marks(plan.Open, len(j.t.Shelters)))), false)
	}
	m.Seed(worst.PointOf(j.t.Instance, plan), true)
	m.Prefer(plan.Trailers, relaxShare*j.gap*j.upper()/4)
	for _, scenario := range scenarios[:min(len(scenarios), mostScenarios)] {
		m.Add(scenario)
	}
	return m, nil
}

// polish solves the routes for a plan's shelters, first with the trailers free
// to split and then with them parked. It returns nil if the result could not
// cost less than cutoff.
func (j *incumbent) polish(ctx context.Context, plan problem.Plan, cutoff float64, hedge bool) (*trial, error) {
	const placements = 3
	m, err := j.routeMaster(plan, j.scenarios, hedge)
	if err != nil {
		return nil, err
	}
	defer m.Close()
	var parked []int
	var r master.Round
	// Split trailers can make the master very slow, and only guide their placement.
	split, until := 0.0, j.work+max(j.work, work.Second)
	for range placements {
		limit := math.MaxInt
		if parked == nil && j.t.Relief() && !j.t.ByCapacity() {
			limit = until
		}
		if r, err = j.convergeUntil(ctx, m, cutoff, limit); err != nil {
			return nil, err
		}
		if r.Bound >= cutoff {
			break
		}
		if parked == nil {
			split = r.Objective
		}
		solved, ok := m.Plan()
		if !ok {
			return nil, nil
		}
		solved.Trailers = plan.Trailers
		if plan = j.placeTrailers(solved, m.Scenarios()); !j.t.Relief() || slices.Equal(parked, plan.Trailers) {
			break
		}
		parked = plan.Trailers
		m.Confine(m.Parked(parked))
	}
	// Where whole trailers cost much more than split ones, the routes may suit other places.
	if worth := j.gap * j.upper() / 2; parked != nil && j.t.Parked == nil && max(r.Objective, r.Bound) > split+worth && split < j.upper()-worth {
		if plan, r, err = j.moveTrailers(ctx, m, plan, r, until); err != nil {
			return nil, err
		}
	}
	if r.Bound >= cutoff {
		return nil, nil
	}
	return j.finishPolish(ctx, m, plan, r)
}

// finishPolish tries the plan to which a master has converged.
func (j *incumbent) finishPolish(ctx context.Context, m *master.Master, plan problem.Plan, r master.Round) (_ *trial, err error) {
	const retries = 4
	j.scenarios = m.Scenarios()
	if j.t.ByCapacity() {
		return j.consolidate(ctx, m, r, plan.Trailers)
	}
	tr := j.try(ctx, plan, firstProof)
	// The proof may find a worse scenario than the master's own search did.
	for range retries {
		missed := tr.adversary.Relaxed(tr.Worst.Scenario) - r.Value
		if missed < 2*j.polishTol() || r.Objective > j.upper()-2*j.polishTol() || !m.Add(tr.Worst.Scenario) {
			break
		}
		if r, err = j.converge(ctx, m, j.upper()); err != nil || r.Bound >= j.upper() {
			return tr, err
		}
		if solved, ok := m.Plan(); ok {
			plan.Flows = solved.Flows
			tr = j.try(ctx, plan, firstProof)
		}
	}
	return tr, nil
}

// polishParked is polish with the trailers where the plan has them.
func (j *incumbent) polishParked(ctx context.Context, plan problem.Plan, cutoff float64) error {
	m, err := j.routeMaster(plan, j.scenarios, false)
	if err != nil {
		return err
	}
	defer m.Close()
	m.Confine(m.Parked(plan.Trailers))
	r, err := j.converge(ctx, m, cutoff)
	if err != nil || r.Bound >= cutoff {
		return err
	}
	if solved, ok := m.Plan(); ok {
		plan.Flows = solved.Flows
		_, err = j.finishPolish(ctx, m, plan, r)
	}
	return err
}

// moveTrailers moves one trailer at a time, solving the routes anew for each move, until
// the clock comes to some time. It leaves the master at the best placement that it finds.
func (j *incumbent) moveTrailers(ctx context.Context, m *master.Master, plan problem.Plan, r master.Round, until int) (problem.Plan, master.Round, error) {
	const mostTries, movesAtOnce = 12, 5
	best, value := plan.Trailers, max(r.Objective, r.Bound)
	moves := m.Moves(movesAtOnce)
	for tries := 0; tries < mostTries && len(moves) > 0 && j.work < until; tries++ {
		m.Confine(m.Parked(moves[0]))
		cutoff := value - j.polishTol()
		moved, err := j.converge(ctx, m, cutoff)
		if err != nil {
			return plan, r, err
		}
		if moved.Bound < cutoff && moved.Objective < cutoff {
			best, value, moves = moves[0], moved.Objective, m.Moves(movesAtOnce)
		} else {
			moves = moves[1:]
		}
	}
	m.Confine(m.Parked(best))
	r, err := j.converge(ctx, m, math.Inf(1))
	if solved, ok := m.Plan(); ok && err == nil {
		plan.Flows, plan.Trailers = solved.Flows, best
	}
	return plan, r, err
}

func (j *incumbent) step(ctx context.Context, m *master.Master, cutoff float64, effort master.Effort) (master.Round, error) {
	r, err := m.Step(ctx, cutoff, j.polishTol(), effort)
	j.work, m.Work = j.work+m.Work, 0
	j.tick()
	return r, err
}

func (j *incumbent) polishTol() float64 { return 2 * relaxShare * j.gap * j.upper() }

// converge steps a master until it settles or its bound reaches cutoff.
func (j *incumbent) converge(ctx context.Context, m *master.Master, cutoff float64) (master.Round, error) {
	return j.convergeUntil(ctx, m, cutoff, math.MaxInt)
}

// convergeUntil is converge, but once the clock has come to some time any routing will do.
func (j *incumbent) convergeUntil(ctx context.Context, m *master.Master, cutoff float64, until int) (r master.Round, err error) {
	effort := master.Known
	for range polishSteps {
		r, err = j.step(ctx, m, cutoff, effort)
		if err != nil || r.Bound >= cutoff || r.Settled && effort == master.Thorough || r.Linked && j.work >= until {
			break
		}
		effort = master.Known
		if r.Value-r.Objective < 4*j.polishTol() {
			effort = master.Thorough
		}
	}
	return r, err
}

// consolidate offers the solution of a master that has converged, with few origins split.
func (j *incumbent) consolidate(ctx context.Context, m *master.Master, last master.Round, trailers []int) (*trial, error) {
	plan, ok, err := m.Consolidate(last.Objective, mergeShare*j.gap, func(cutoff float64) (master.Round, bool, error) {
		for k := range polishSteps {
			r, err := j.step(ctx, m, cutoff, master.Known)
			if err != nil || r.Bound >= cutoff {
				return r, false, err
			}
			if r.Settled || r.Linked && k >= resolveSteps {
				return r, r.Linked && r.Objective < cutoff, nil
			}
		}
		return last, false, nil
	})
	if !ok {
		return nil, err
	}
	plan.Flows, plan.Trailers = j.t.MergeRoutes(plan.Flows), trailers
	return j.offer(ctx, plan, firstProof), nil
}

// adoptRoutes offers a plan whose routes are solved, once it is consolidated.
func (j *incumbent) adoptRoutes(ctx context.Context, tr *trial, scenarios []cost.Scenario) error {
	plan := tr.Plan
	plan.Flows = j.t.MergeRoutes(plan.Flows)
	split, slivers := j.t.Splits(plan.Flows)
	if split > 0 {
		m, err := j.routeMaster(plan, scenarios, false)
		if err != nil {
			return err
		}
		defer m.Close()
		m.Confine(m.Parked(plan.Trailers))
		r, err := j.converge(ctx, m, math.Inf(1))
		if err == nil && !math.IsInf(r.Bound, 1) {
			_, err = j.consolidate(ctx, m, r, plan.Trailers)
		}
		if err != nil {
			return err
		}
	}
	// Whole pallets, which that master does not see, can make the splits worth keeping.
	if split == 0 || slivers == 0 && j.upper() > tr.Upper*(1+j.gap/2) {
		j.offer(ctx, plan, firstProof)
	}
	return nil
}
