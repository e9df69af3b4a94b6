package search

import (
	"errors"
	"math/rand/v2"
	"testing"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/dual"
	"evacgis/model/internal/modeltest"
	"evacgis/model/problem"
)

// alone returns an incumbent with a first plan, and an enumeration that has no tree beside it.
func alone(t *testing.T, in *problem.Instance) (*incumbent, *enumeration) {
	t.Helper()
	table, first := firstPlan(t, in)
	j := newIncumbent(table, 0.001, func(Proven) {})
	j.adopt(first)
	d := dual.New(table, first.Plan, first.Worst.Scenario)
	for range 20 {
		d.Sweep()
	}
	return &j, newEnumeration(table, d.Median(), table.Floor(), 0)
}

func TestTheEnumerationAloneClosesTheGapAroundTheOptimum(t *testing.T) {
	for seed := range uint64(30) {
		in := modeltest.District(seed, []problem.Routing{problem.URC, problem.URC, problem.CSO}[seed%3])
		j, e := alone(t, in)
		for e.lower < min(j.cutoff(), e.floor) {
			if err := e.advance(t.Context(), j); err != nil {
				t.Fatal(err)
			}
		}
		// Under central routing, brute force gives only a good plan.
		best := modeltest.DistrictCosts(in)[0].Cost
		if e.lower > best+1e-6 || e.lower < j.cutoff() || in.Routing == problem.URC && j.upper() < best-1e-6 {
			t.Errorf("seed %d: bounds %v and %v, brute force %v", seed, e.lower, j.upper(), best)
		}
	}
}

func TestAPlanThatTheScreenWouldRuleOutIsAnError(t *testing.T) {
	j, e := alone(t, modeltest.District(1, problem.URC))
	j.best.Upper *= 0.8
	if err := e.advance(t.Context(), j); !errors.Is(err, cost.ErrCrossed) {
		t.Errorf("got %v, want crossed bounds", err)
	}
}

func TestNeighbourhoodsLeadToTheOptimum(t *testing.T) {
	improved := 0
	for seed := range uint64(10) {
		in := modeltest.District(seed, problem.URC)
		j, e := alone(t, in)
		first := j.upper()
		s := &heuristic{incumbent: j, rng: rand.New(rand.NewPCG(seed, 1)), near: newNeighbourhoods(e.screen)}
		if err := s.searchNear(t.Context(), neighbourhoodWork/2); err != nil {
			t.Fatal(err)
		}
		if optimum := modeltest.DistrictCosts(in)[0].Cost; problem.Gap(j.upper(), optimum) > 0.002 {
			t.Errorf("seed %d: plan of %v, optimum %v", seed, j.upper(), optimum)
		}
		if j.upper() < 0.99*first {
			improved++
		}
	}
	if improved < 3 {
		t.Errorf("only %d first plans needed improving", improved)
	}
}
