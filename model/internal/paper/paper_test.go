package paper_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"evacgis/internal/fault"
	"evacgis/internal/highs/highstest"
	"evacgis/model"
	"evacgis/model/internal/modeltest"
	"evacgis/model/internal/paper"
	"evacgis/model/problem"
)

// rounds runs a method up to a number of partitions.
func rounds(t *testing.T, in *problem.Instance, opt paper.Options, partitions int) []paper.Round {
	t.Helper()
	var all []paper.Round
	err := paper.Run(t.Context(), in, opt, func(r paper.Round) bool {
		all = append(all, r)
		return r.Piecewise.Partitions > partitions
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestBoundsBracketTheBruteForceOptimum(t *testing.T) {
	cases, tight := 0, 0
	paper.EachCase(t, 20, func(t *testing.T, in *problem.Instance, opt paper.Options) {
		optimum := modeltest.Optimum(in)
		last := paper.Round{Piecewise: problem.Piecewise{Upper: math.Inf(1)}}
		for _, r := range rounds(t, in, opt, 3) {
			paper.AtMost(t, "lower bound <= brute-force optimum", r.Lower, optimum)
			paper.AtMost(t, "a lower bound that never falls", last.Lower, r.Lower)
			paper.AtMost(t, "piecewise lower <= piecewise upper", r.Piecewise.Lower, r.Piecewise.Upper)
			if r.Plan != nil {
				if err := model.Check(in, *r.Plan); err != nil {
					t.Fatal(err)
				}
			}
			if r.Piecewise.Upper < last.Piecewise.Upper {
				worst, _ := modeltest.WorstCase(in, *r.Plan)
				paper.AtMost(t, "brute-force worst case <= piecewise upper", worst, r.Piecewise.Upper)
			}
			last = r
		}
		if cases++; problem.Gap(optimum, last.Lower) < 0.05 {
			tight++
		}
	})
	if 2*tight < cases {
		t.Errorf("the lower bound came within 5%% in only %d of %d cases", tight, cases)
	}
}

// twoTowns has two origins of 10 people, each at its own shelter, and one trailer
// of three pallets of ten kits that serves both.
func twoTowns() *problem.Instance {
	in := &problem.Instance{
		Shelters: make([]problem.Shelter, 2), Sites: []problem.Site{{Serves: []int{0, 1}}},
		Routes: func(int, int) []problem.Route { return []problem.Route{{}} },
		Open:   2, Trailers: 1, PalletsPerTrailer: 3, KitsPerPallet: 10, Budget: 1, Routing: problem.CSO, Supply: problem.Adaptive,
	}
	for j := range 2 {
		in.Origins = append(in.Origins, problem.Origin{Nominal: 10, Deviation: 0.3, Reach: []problem.Pair{{Shelter: j}}})
	}
	return in
}

// One shipment for all scenarios leaves 3 people short. With one for each side of
// the bisector, the worst is the midpoint, where each town has 11.5 people.
func TestOneSplitFindsAWorstCaseThatIsNoVertex(t *testing.T) {
	highstest.Need(t)
	var uppers []float64
	for _, r := range rounds(t, twoTowns(), paper.Options{Gap: 0.01}, 2) {
		if r.Plan != nil {
			uppers = append(uppers, math.Round(r.Piecewise.Upper*1000)/1000)
		}
	}
	if !slices.Equal(uppers, []float64{3, 1.5}) {
		t.Errorf("upper bounds %v, want 3 and then 1.5", uppers)
	}
}

func TestAnEndedContextIsNoError(t *testing.T) {
	highstest.Need(t)
	for reports := range 4 {
		ctx, cancel := context.WithCancel(t.Context())
		if reports == 0 {
			cancel()
		}
		seen := 0
		err := paper.Run(ctx, twoTowns(), paper.Options{}, func(r paper.Round) bool {
			paper.AtMost(t, "lower bound <= optimum", r.Lower, 1.5)
			if seen++; seen == reports {
				cancel()
			}
			return false
		})
		cancel()
		if err != nil || seen != max(reports, 1) {
			t.Errorf("cancelled after %d reports: got %d and %v", reports, seen, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	steep := twoTowns()
	steep.Routing, steep.LogitScale = problem.URC, 10
	steep.Origins[0].Reach[0].Limit = 5
	steep.Routes = func(int, int) []problem.Route { return []problem.Route{{Length: 0}, {Length: 5}} }
	large := twoTowns()
	large.Origins, large.Routes = slices.Repeat(large.Origins, 6000), nil
	for want, err := range map[string]error{
		"--routing cso only": paper.Check(steep, paper.Options{DualScenarios: true}),
		"--logit-scale":      paper.Check(steep, paper.Options{}),
		"12000 pairs":        paper.Check(large, paper.Options{}),
		"--breakpoints":      paper.Check(twoTowns(), paper.Options{Breakpoints: 5000}),
	} {
		if fault.ExitCode(err) != fault.ExitInput || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a refusal with %q", err, want)
		}
	}
}
