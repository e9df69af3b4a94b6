package pipeline

import (
	"context"
	"iter"
	"math"
	"slices"
	"time"

	"evacgis/cmd/evacgis/internal/settings"
	"evacgis/export"
	"evacgis/model"
	"evacgis/model/problem"
)

// reroutingGap is the gap to which routes are found, where the user asks for no
// other. It is narrow, as the cost of a change is a difference between two plans.
const reroutingGap = 0.005

// reroutingPatience is the work after which a search for routes ends if it has all but stopped gaining.
const reroutingPatience = 3 * time.Second

// reroutingCalls is the most calls of the model that reroute makes.
const reroutingCalls = 9

// changersPerGap holds the charges for changing shelter that are tried, each as
// the share of all evacuees whose charges would add up to the gap.
var changersPerGap = []float64{0.02, 0.15}

// gapAtMost narrows the gap that evaluate has from a saved plan, but not one that the user gave.
func (r *run) gapAtMost(gap float64) float64 {
	if r.session.command == settings.Evaluate && r.settings.Source("gap") <= settings.FromSavedPlan {
		return min(r.settings.Gap, gap)
	}
	return r.settings.Gap
}

// findRoutes solves a run whose shelters and trailers are fixed.
func (r *run) findRoutes(ctx context.Context, deadline time.Time) error {
	solver := *r
	solver.settings.Method, solver.settings.Gap = "auto", r.gapAtMost(reroutingGap)
	err := solver.callModel(ctx, deadline, func(ctx context.Context, options model.Options) (*problem.Result, error) {
		if r.session.command != settings.Evaluate || !r.settings.Given("time-limit") {
			options.Patience = reroutingPatience
		}
		return model.Solve(ctx, r.instance, options)
	})
	// The narrow gap is only an aim.
	if found := solver.result; err == nil && found.Status == problem.Stalled && problem.Gap(found.Upper, found.Lower) <= r.settings.Gap {
		found.Status = problem.Optimal
	}
	r.result, r.seconds, r.warnings = solver.result, solver.seconds, solver.warnings
	return err
}

// reroute finds the best routes to the fixed shelters, brackets that plan's worst
// case, and returns a proven floor under that of any routes. Of the plans within
// the gap of that floor it tries for one that changes little, since many may cost
// nearly the same and nobody should be sent elsewhere for a trifle.
func (r *run) reroute(ctx context.Context, deadline time.Time, saved *export.Saved) (floor *float64, err error) {
	if err := r.findRoutes(ctx, time.Now().Add(time.Until(deadline)/2)); err != nil {
		return nil, err
	}
	best := r.result
	for plan, gap := range r.nearerPlans(ctx, most(deadline), saved, best) {
		if ctx.Err() != nil || model.Check(r.instance, plan) != nil {
			continue
		}
		if err := r.evaluate(ctx, most(deadline), plan); err != nil {
			return nil, err
		}
		cheap := problem.Gap(r.result.Upper, best.Lower) <= gap ||
			best.Status != problem.Optimal && problem.Gap(r.result.Upper, best.Upper) <= gap/2
		if cheap && r.fillsLike(best) {
			r.result.Status = worse(r.result.Status, best.Status)
			return floorUnder(r.result, best), nil
		}
	}
	if err := r.evaluate(ctx, deadline, best.Plan); err != nil {
		return nil, err
	}
	r.narrow(best)
	return floorUnder(r.result, best), nil
}

// nearerPlans yields plans that are nearer the saved one than the best is, the
// nearest first, each with the gap within which it will do. Only the saved routes
// themselves are held to no more than the gap that they were made to.
func (r *run) nearerPlans(ctx context.Context, deadline time.Time, saved *export.Saved, best *problem.Result) iter.Seq2[problem.Plan, float64] {
	intact, sentTo := saved.Surviving(r.study, r.instance)
	intact = slices.DeleteFunc(intact, func(f problem.Flow) bool {
		return slices.ContainsFunc(sentTo[f.Origin], func(j int) bool { return !r.instance.Shelters[j].MustOpen })
	})
	return func(yield func(problem.Plan, float64) bool) {
		whole := splice(best.Plan, intact)
		if r.instance.Routing != problem.CSO || len(intact) == len(whole.Flows) && !yield(whole, r.settings.Gap) {
			return
		}
		gap := r.gapAtMost(2 * reroutingGap)
		for _, share := range changersPerGap {
			plan, ok := r.reluctantPlan(ctx, deadline, best, sentTo, gap*best.Upper/(share*best.Nominal.Evacuees))
			if ok && len(intact) > 0 && !yield(splice(plan, sameShelters(intact, plan)), gap) || ok && !yield(plan, gap) {
				return
			}
		}
	}
}

// reluctantPlan solves with a charge on each evacuee who changes shelter, and
// reports whether that gave a plan. The charge is an extra arc on those routes.
func (r *run) reluctantPlan(ctx context.Context, deadline time.Time, best *problem.Result, sentTo [][]int, charge float64) (problem.Plan, bool) {
	// room is a capacity at which the arc has no delay.
	const room = 1e15
	changes := func(origin, shelter int) bool {
		return len(sentTo[origin]) > 0 && !slices.Contains(sentTo[origin], shelter)
	}
	trial, in := *r, *r.instance
	if !slices.ContainsFunc(best.Plan.Flows, func(f problem.Flow) bool { return changes(f.Origin, f.Shelter) }) {
		return best.Plan, true
	}
	if !(charge > 0) || in.TimeWeight == 0 {
		return problem.Plan{}, false
	}
	extra, listed := int32(len(in.Arcs)), in.Routes
	in.Arcs = append(slices.Clip(in.Arcs), problem.Arc{FreeFlowHours: charge / in.TimeWeight, Capacity: room})
	in.Routes = func(origin, shelter int) []problem.Route {
		routes := slices.Clone(listed(origin, shelter))
		for k, route := range routes {
			if changes(origin, shelter) {
				routes[k].Arcs = append(slices.Clip(route.Arcs), extra)
			}
		}
		return routes
	}
	trial.instance, trial.name = &in, "with a charge for changing shelter"
	if err := trial.findRoutes(ctx, time.Now().Add(time.Until(deadline)/2)); err != nil {
		return problem.Plan{}, false
	}
	r.seconds = trial.seconds
	plan := trial.result.Plan
	for k, f := range plan.Flows {
		plan.Flows[k].Route.Arcs = slices.DeleteFunc(slices.Clone(f.Route.Arcs), func(a int32) bool { return a == extra })
	}
	return plan, true
}

// sameShelters returns those of the flows whose origins the plan divides among the shelters as they do.
func sameShelters(flows []problem.Flow, plan problem.Plan) []problem.Flow {
	const rounding = 1e-9
	apart, differs := map[[2]int]float64{}, map[int]bool{}
	for _, f := range flows {
		apart[[2]int{f.Origin, f.Shelter}] += f.Share
	}
	for _, f := range plan.Flows {
		apart[[2]int{f.Origin, f.Shelter}] -= f.Share
	}
	for pair, share := range apart {
		differs[pair[0]] = differs[pair[0]] || math.Abs(share) > rounding
	}
	return slices.DeleteFunc(slices.Clone(flows), func(f problem.Flow) bool { return differs[f.Origin] })
}

// fillsLike reports whether, under assignment by capacity, the run's plan overfills
// only shelters that the best one fills, and none by much more than its fullest.
// The cost does not tell: a shortage costs the same wherever it is heaped.
func (r *run) fillsLike(best *problem.Result) bool {
	const rounding, leeway = 1e-6, 1.05
	if r.instance.Assignment != problem.Capacity {
		return true
	}
	over := func(result *problem.Result, j int) float64 {
		if capacity := r.instance.Shelters[j].Capacity; capacity > 0 {
			return result.HighArrivals[j]/capacity - 1
		}
		return -1
	}
	most := 0.0
	for _, j := range best.Plan.Open {
		most = max(most, over(best, j))
	}
	return !slices.ContainsFunc(best.Plan.Open, func(j int) bool {
		return over(r.result, j) > rounding && (over(best, j) < -rounding || over(r.result, j) > leeway*most+rounding)
	})
}

// floorUnder returns a search's lower bound, unless it is not proven or does not
// apply: saved routes may be cheaper by overfilling a shelter, which the search may not.
func floorUnder(plan, search *problem.Result) *float64 {
	if search.Status == problem.Unproven || search.Lower > plan.Upper*(1+1e-9) {
		return nil
	}
	return &search.Lower
}

// narrow gives a plan's bracket the bounds of the search that found it.
func (r *run) narrow(search *problem.Result) {
	r.result.Status = worse(r.result.Status, search.Status)
	r.warnIfCrossed(model.Intersect(r.result, search.Lower, search.Upper))
}

// splice returns a plan with these flows in place of those of their origins.
func splice(plan problem.Plan, flows []problem.Flow) problem.Plan {
	replaced := map[int]bool{}
	for _, f := range flows {
		replaced[f.Origin] = true
	}
	plan.Flows = append(slices.DeleteFunc(slices.Clone(plan.Flows), func(f problem.Flow) bool { return replaced[f.Origin] }), flows...)
	slices.SortStableFunc(plan.Flows, func(a, b problem.Flow) int { return a.Origin - b.Origin })
	return plan
}
