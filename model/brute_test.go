package model_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"evacgis/internal/fault"
	"evacgis/internal/highs/highstest"
	"evacgis/model"
	"evacgis/model/internal/modeltest"
	"evacgis/model/problem"
)

var seeds = flag.Uint64("seeds", 200, "random instances for each model")

// tolerance allows for the solver's own.
const tolerance = 1e-6

func atMost(t *testing.T, what string, a, b float64) {
	t.Helper()
	if !(a <= b+tolerance*(1+math.Abs(b))) {
		t.Errorf("want %s, got %.9g and %.9g", what, a, b)
	}
}

func eachModel(t *testing.T, seeds uint64, test func(t *testing.T, in *problem.Instance)) {
	highstest.Need(t)
	for _, routing := range []problem.Routing{problem.CSO, problem.URC} {
		for _, supply := range []problem.Supply{problem.Adaptive, problem.Fixed} {
			for seed := range seeds {
				t.Run(fmt.Sprintf("%s-%s-%d", routing, supply, seed), func(t *testing.T) {
					test(t, modeltest.Random(seed, routing, supply))
				})
			}
		}
	}
}

// checkResult tests a result's plan and upper bound against brute force.
func checkResult(t *testing.T, in *problem.Instance, r *problem.Result) {
	t.Helper()
	if err := model.Check(in, r.Plan); err != nil {
		t.Fatal(err)
	}
	found, proven := modeltest.WorstCase(in, r.Plan)
	atMost(t, "brute-force worst case <= upper bound", found, r.Upper)
	atMost(t, "reported worst case <= brute-force bound", r.Worst.Objective, proven)
	atMost(t, "lower bound <= brute-force bound", r.Lower, proven)
	for _, s := range model.Sample(in, r.Plan, 30, 1) {
		atMost(t, "sample <= upper bound", s.Objective, r.Upper)
	}
	delta, spent := make([]float64, len(in.Origins)), 0.0
	for i, o := range in.Origins {
		if o.Deviation > 0 {
			delta[i] = (r.Worst.Counts[i]/o.Nominal - 1) / o.Deviation
		}
		spent += math.Abs(delta[i])
		atMost(t, "deviation <= 1", math.Abs(delta[i]), 1)
	}
	atMost(t, "deviations <= budget", spent, in.Budget)
	cost := modeltest.Cost(in, r.Plan, delta)
	atMost(t, "reported cost <= the scenario's", r.Worst.Objective, cost)
	atMost(t, "the scenario's cost <= reported", cost, r.Worst.Objective)
}

func checkOptimum(t *testing.T, in *problem.Instance) {
	const gap = 0.005
	r := solve(t, in, model.Options{Gap: gap})
	checkResult(t, in, r)
	atMost(t, "lower bound <= brute-force optimum", r.Lower, modeltest.Optimum(in))
	// A cost of under a ten-thousandth of a kit a person is beyond the solver's precision.
	if tiny := r.Upper > 0 && r.Upper < 1e-4*in.PeakEvacuees(); !tiny && (r.Status != problem.Optimal || problem.Gap(r.Upper, r.Lower) > gap) {
		t.Errorf("status %s with bounds %v and %v", r.Status, r.Lower, r.Upper)
	}
}

func TestBoundsBracketTheBruteForceOptimum(t *testing.T) {
	eachModel(t, *seeds, checkOptimum)
}

func TestBoundsHoldAtExtremeScales(t *testing.T) {
	eachModel(t, *seeds/2, func(t *testing.T, in *problem.Instance) {
		rng := rand.New(rand.NewPCG(5, math.Float64bits(in.Origins[0].Nominal)))
		pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
		crowd, roads := pick(1, 1e4), pick(1, 0.03)
		in.KitsPerPallet *= int(crowd)
		in.TimeWeight *= pick(1e-4, 1, 1e4)
		in.OverflowWeight *= pick(1, 1e4)
		for a := range in.Arcs {
			in.Arcs[a].Capacity *= crowd * roads
			in.Arcs[a].Background *= crowd * roads
		}
		for i := range in.Origins {
			in.Origins[i].Nominal *= crowd * pick(1, 1, 1e-3)
		}
		for j := range in.Shelters {
			in.Shelters[j].Capacity *= crowd
		}
		checkOptimum(t, in)
	})
}

func TestEvaluateBracketsTheBruteForceWorstCase(t *testing.T) {
	eachModel(t, *seeds/2, func(t *testing.T, in *problem.Instance) {
		made := solve(t, in, model.Options{Gap: 0.5})
		// The plan meets other demand than it was made for.
		in.Budget = 1.25
		for i := range in.Origins {
			in.Origins[i].Deviation = 0.2 * float64(i+1)
		}
		r, err := model.Evaluate(t.Context(), in, made.Plan, model.Options{Gap: 1e-4})
		if err != nil {
			t.Fatal(err)
		}
		checkResult(t, in, r)
		if !reflect.DeepEqual(r.Plan, made.Plan) || r.Status != problem.Optimal || math.Abs(r.Lower-r.Worst.Objective) > tolerance {
			t.Errorf("status %s, bounds %v and %v, worst case %v, or the plan changed", r.Status, r.Lower, r.Upper, r.Worst.Objective)
		}
	})
}

func TestPublishedMethodsBracketTheBruteForceOptimum(t *testing.T) {
	eachModel(t, 4, func(t *testing.T, in *problem.Instance) {
		for _, method := range []string{"pb", "rp"} {
			if method == "rp" && in.Routing == problem.URC {
				if _, err := model.Solve(t.Context(), in, model.Options{Method: method}); fault.ExitCode(err) != fault.ExitInput {
					t.Errorf("rp under user choice gave %v, want a refusal", err)
				}
				continue
			}
			r := solve(t, in, model.Options{Method: method, Gap: 0.2})
			checkResult(t, in, r)
			atMost(t, "lower bound <= brute-force optimum", r.Lower, modeltest.Optimum(in))
			if r.Piecewise == nil || r.Piecewise.Partitions < 1 {
				t.Errorf("%s has no bounds of its own: %+v", method, r.Piecewise)
			}
		}
	})
}

// These are large enough for the tree to branch on the Lagrangian bound, as it
// does at county size, and their routes are forced, so listing the sets of
// shelters gives the exact optimum.
func TestTownsReachTheOptimumOfAllShelterSets(t *testing.T) {
	highstest.Need(t)
	for seed := range *seeds / 20 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			in := modeltest.Town(seed)
			optimum := modeltest.TownOptimum(in)
			for _, gap := range []float64{0.02, 2e-3} {
				r := solve(t, in, model.Options{Gap: gap})
				atMost(t, "lower bound <= optimum", r.Lower, optimum)
				atMost(t, "optimum <= upper bound", optimum, r.Upper)
				atMost(t, "gap", problem.Gap(r.Upper, r.Lower), gap)
			}
		})
	}
}
