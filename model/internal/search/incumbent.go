package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/supply"
	"evacgis/model/internal/worst"
	"evacgis/model/problem"
)

const (
	// LeastGap is the smallest gap that the solver's tolerances let us ask for.
	LeastGap = 1e-6
	// proofShare is the part of the gap that may go to the slack in a plan's
	// upper bound, and relaxShare the part left uncut in the relaxation.
	proofShare, relaxShare = 0.1, 0.05
	// firstProof is the work first spent on narrowing a plan's bracket.
	// quickProof is that for a plan that is soon to be bettered.
	firstProof, quickProof = 50_000_000, 3_000_000
)

// Proven is a plan with a bracket on its worst case.
type Proven struct {
	Plan problem.Plan
	worst.Bracket
	// StandIn says that the plan keeps the rules, but has not been made fit to hand out.
	StandIn bool
}

// trial is a plan whose bracket one goroutine can go on narrowing.
type trial struct {
	Proven
	adversary *worst.Adversary
	prover    *worst.Prover
	// spent says that more work cannot narrow the bracket.
	spent bool
	// provisional says that the plan may not become the incumbent.
	provisional bool
}

// incumbent proves upper bounds for one goroutine, and keeps the best plan that it knows.
type incumbent struct {
	t    *cost.Table
	gap  float64
	best *trial
	// publish is told of each better plan or bound.
	publish func(Proven)
	work    int
	// tick is called as work is done, so that the other goroutine need not wait.
	tick func()
	// scenarios holds those that mattered to the last plan that was polished.
	scenarios []cost.Scenario
	// err is the first contradiction met in a bracket.
	err error
}

func (j *incumbent) upper() float64 {
	if j.best == nil {
		return math.Inf(1)
	}
	return j.best.Upper
}

// cutoff is the bound at which a part of the plans can hold nothing worth finding.
func (j *incumbent) cutoff() float64 {
	// The margin keeps rounding from leaving the final gap a hair too wide, and
	// nothing is less than the least cost that counts.
	const margin, nothing = 1e-12, 5e-7
	return min(j.upper()*(1-j.gap+margin), j.upper()-nothing)
}

// adopt takes a plan that was proven elsewhere, if it is better.
func (j *incumbent) adopt(p Proven) {
	if p.Upper < j.upper() && (!p.StandIn || j.best == nil) {
		j.best = &trial{Proven: p}
	}
}

// try brackets a plan well enough to tell whether it is the best so far. Under
// capacity assignment it is not taken even so, as it has yet to be consolidated.
func (j *incumbent) try(ctx context.Context, plan problem.Plan, effort int) *trial {
	return j.bracket(ctx, plan, effort, j.t.ByCapacity())
}

// offer is try for a plan that is fit to be handed out, if it keeps the ceilings.
func (j *incumbent) offer(ctx context.Context, plan problem.Plan, effort int) *trial {
	return j.bracket(ctx, plan, effort, !j.t.Fits(plan))
}

func (j *incumbent) bracket(ctx context.Context, plan problem.Plan, effort int, provisional bool) *trial {
	rival := j.upper()
	prove := func(plan problem.Plan) *trial {
		tr := &trial{Proven: Proven{Plan: plan, Bracket: worst.Bracket{Upper: math.Inf(1)}}, provisional: provisional}
		j.narrow(ctx, tr, effort, func(b worst.Bracket) bool { return b.Worst.Cost >= rival || j.tight(b) })
		return tr
	}
	if !j.t.Relief() || j.t.Supply != problem.Adaptive || j.t.Parked != nil {
		return prove(plan)
	}
	arrivals := cost.Arrivals(j.t.Instance, cost.Expected, plan.Flows)
	plan.Trailers = supply.Spread(j.t.Instance, plan.Open, plan.Trailers, arrivals)
	if !provisional {
		if dispersed, piled := j.disperse(plan, arrivals); piled != nil {
			// The search for scenarios that let the trailers disperse may have missed one.
			if tr := prove(dispersed); tr.Worst.Cost <= piled.Cost(tr.Worst.Scenario)+j.slack(tr.Worst.Cost) {
				return tr
			}
		}
	}
	return prove(plan)
}

// slack is the rise in a cost that is not worth telling from none.
func (j *incumbent) slack(cost float64) float64 { return relaxShare * j.gap * cost }

// disperse moves as many trailers from piles to the shelters that need them as seems
// to cost nothing. If it moves any, it also returns the adversary of the plan as it was.
func (j *incumbent) disperse(plan problem.Plan, arrivals []float64) (problem.Plan, *worst.Adversary) {
	var piled *worst.Adversary
	var before [2]float64
	estimate := func(plan problem.Plan) (*worst.Adversary, [2]float64) {
		a := worst.New(j.t, worst.PointOf(j.t.Instance, plan))
		costs := [2]float64{a.Find(j.scenarios, true)[0].Cost, a.FindHedged(j.scenarios)[0].Cost}
		j.work += a.Work
		return a, costs
	}
	for _, share := range []float64{1, 0.8, 0.5} {
		moved := plan
		moved.Trailers = supply.Disperse(j.t.Instance, plan.Open, plan.Trailers, arrivals, int(share*float64(j.t.Trailers)))
		if slices.Max(moved.Trailers) >= slices.Max(plan.Trailers)-1 {
			break
		}
		if piled == nil {
			piled, before = estimate(plan)
		}
		if _, after := estimate(moved); max(after[0]-before[0], after[1]-before[1]) <= j.slack(before[0]) {
			return moved, piled
		}
	}
	return plan, nil
}

func (j *incumbent) tight(b worst.Bracket) bool {
	return b.Upper-b.Worst.Cost <= proofShare*j.gap*b.Upper
}

// narrow spends work on a plan's bracket until done accepts it.
func (j *incumbent) narrow(ctx context.Context, tr *trial, effort int, done func(worst.Bracket) bool) {
	if tr.prover == nil {
		tr.adversary = worst.New(j.t, worst.PointOf(j.t.Instance, tr.Plan))
		tr.prover = worst.NewProver(tr.adversary, []cost.Scenario{tr.Worst.Scenario})
	} else {
		j.work -= tr.adversary.Work
	}
	more := tr.prover.Narrow(ctx, effort, done)
	j.work += tr.adversary.Work
	before, b := j.upper(), tr.prover.Bracket()
	b.Upper = min(b.Upper, tr.Upper)
	tr.Bracket, tr.spent = b, !more
	if j.err = cmp.Or(j.err, b.Check()); j.err == nil && !tr.provisional && tr.Upper < before {
		j.best = tr
		j.publish(tr.Proven)
	}
}

// placeTrailers completes and improves a plan's trailers for its routes, against the
// given scenarios and those that turn out worse.
func (j *incumbent) placeTrailers(plan problem.Plan, scenarios []cost.Scenario) problem.Plan {
	const rounds, mostKnown, mostNew = 6, 8, 2
	if !j.t.Relief() {
		return plan
	}
	scenarios = slices.Clone(scenarios[:min(len(scenarios), mostKnown)])
	var cases []supply.Case
	for range rounds {
		a := worst.New(j.t, worst.PointOf(j.t.Instance, plan))
		for _, found := range [][]worst.Found{a.Find(scenarios, true), a.FindHedged(scenarios)} {
			for _, f := range found[:min(len(found), mostNew)] {
				if !slices.ContainsFunc(scenarios, func(s cost.Scenario) bool { return slices.Equal(s, f.Scenario) }) {
					scenarios = append(scenarios, f.Scenario)
				}
			}
		}
		j.work += a.Work
		for _, s := range scenarios[len(cases):] {
			cases = append(cases, a.Case(s, plan.Open))
		}
		placed := supply.Place(j.t.Instance, plan.Open, cases, plan.Trailers)
		if j.work += placed.Work; slices.Equal(plan.Trailers, placed.Trailers) {
			break
		}
		plan.Trailers = placed.Trailers
	}
	return plan
}
