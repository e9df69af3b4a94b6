package model_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"testing"
	"time"

	"evacgis/internal/highs/highstest"
	"evacgis/model"
	"evacgis/model/internal/modeltest"
	"evacgis/model/problem"
)

var seeds = flag.Uint64("seeds", 120, "random instances for each model")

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
	atMost(t, "no error in the worst case's cost", math.Abs(modeltest.Cost(in, r.Plan, delta)-r.Worst.Objective), 0)
}

func TestBoundsBracketTheBruteForceOptimum(t *testing.T) {
	const gap = 0.005
	eachModel(t, *seeds, func(t *testing.T, in *problem.Instance) {
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		r, err := model.Solve(ctx, in, model.Options{Gap: gap})
		if err != nil {
			t.Fatal(err)
		}
		checkResult(t, in, r)
		atMost(t, "lower bound <= brute-force optimum", r.Lower, modeltest.Optimum(in))
		if r.Status != problem.Optimal || problem.Gap(r.Upper, r.Lower) > gap {
			t.Errorf("status %s with bounds %v and %v", r.Status, r.Lower, r.Upper)
		}
	})
}
