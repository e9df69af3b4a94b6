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
	"math/bits"
	"slices"
	"time"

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
	work, cancel := justBefore(ctx)
	defer cancel()
	r := newRun(set, report)
	for !r.done {
		if err := r.iterate(work); err != nil {
			return err
		}
	}
	if work.Err() != nil {
		<-ctx.Done()
	}
	return nil
}

// justBefore returns a context that ends a little ahead of a deadline, so that the
// caller still has time to take in what the interrupted solve had.
func justBefore(ctx context.Context) (context.Context, context.CancelFunc) {
	deadline, ok := ctx.Deadline()
	if !ok {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, deadline.Add(-min(max(time.Until(deadline)/30, 0), time.Second)))
}

// run is the state of the algorithm between iterations.
type run struct {
	*setting
	report func(Round) (stop bool)
	leaves []leaf
	bounds Round
	// sharpenedAt is the piecewise-linear lower bound at the last solve with tangents.
	sharpenedAt float64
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
	own := &r.bounds.Piecewise
	own.Partitions = len(r.leaves)
	found, err := r.solve(ctx, bounding{leaves: r.leaves, curves: r.chords}, &r.lowerStart)
	if err != nil {
		return err
	}
	own.Lower = max(own.Lower, found.Bound)
	r.bounds.Lower = max(r.bounds.Lower, own.Lower/r.overstatement)
	if r.tell(ctx, nil); r.done {
		return nil
	}

	if r.upperStart == nil {
		r.upperStart = r.lowerStart
	}
	upper := bounding{leaves: r.leaves, curves: r.chords, robust: true}
	if found, err = r.solve(ctx, upper, &r.upperStart); err != nil {
		return err
	}
	own.Upper = min(own.Upper, found.Objective)
	if r.tell(ctx, found.plan); r.done {
		return nil
	}

	closed := found.plan != nil && problem.Gap(own.Upper, own.Lower) <= max(r.opt.Gap, 2*roundingAllowance*leastSolveGap)
	if doubled := len(r.leaves) > 1 && bits.OnesCount(uint(len(r.leaves))) == 1; closed || doubled {
		if err := r.sharpenLower(ctx); err != nil {
			return err
		}
	}
	if r.done = r.done || closed; r.done {
		return nil
	}
	return r.refine(ctx, upper, found)
}

func (r *run) tell(ctx context.Context, plan *problem.Plan) {
	round := r.bounds
	round.Plan = plan
	r.done = r.report(round) || ctx.Err() != nil
}

// sharpenLower solves LB-ARMIO with tangents, which lie below the exact curve, in
// place of chords, unless its value is what it was the last time.
func (r *run) sharpenLower(ctx context.Context) error {
	if r.straight() || r.bounds.Piecewise.Lower <= r.sharpenedAt*(1+r.solveGap()) {
		return nil
	}
	r.sharpenedAt = r.bounds.Piecewise.Lower
	found, err := r.solve(ctx, bounding{leaves: r.leaves, curves: r.tangents}, &r.lowerStart)
	if err == nil && found.Bound > r.bounds.Lower {
		r.bounds.Lower = found.Bound
		r.tell(ctx, nil)
	}
	return err
}

// refine splits the active leaf between two critical scenarios.
func (r *run) refine(ctx context.Context, upper bounding, found solution) error {
	if found.Values == nil {
		return fault.Solverf("HiGHS stopped on the upper-bounding problem with no plan; use --method auto")
	}
	p, err := r.build(upper, whole)
	if err != nil {
		return err
	}
	defer p.Close()
	values, err := p.leastRecourse(ctx, found.Values)
	if err != nil {
		return err
	}
	active := 0
	for k, recourse := range p.parts {
		if values[recourse.cost] > values[p.parts[active].cost] {
			active = k
		}
	}
	pair := r.farthestDuals(found, active)
	if pair == nil {
		pair, err = p.slackScenarios(ctx, r.leaves[active], p.parts[active], values)
	}
	if r.done = pair == nil || ctx.Err() != nil; !r.done {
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
