package routes

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"evacgis/ingest/graph"
	"evacgis/internal/fault"
	"evacgis/internal/parallel"
	"evacgis/model/problem"
)

var usual = Options{Metric: Time, Detour: 0.2, MaxRoutes: 3}

func arcsOf(routes []problem.Route) [][]int32 {
	var arcs [][]int32
	for _, r := range routes {
		arcs = append(arcs, r.Arcs)
	}
	return arcs
}

func TestCappedRoutes(t *testing.T) {
	// From 0 to 1: a first half by arc 0 or 1, a second half by arc 2 or 3.
	halves := []road{{0, 2, 5}, {0, 2, 5.1}, {2, 1, 5}, {2, 1, 5.5}}
	for name, c := range map[string]struct {
		roads []road
		most  int
		want  [][]int32
	}{
		"parallel arcs":                {[]road{{0, 1, 11}, {0, 1, 10}, {0, 1, 10}}, 3, [][]int32{{1}, {2}, {0}}},
		"the detour is inclusive":      {[]road{{0, 1, 0.5}, {0, 2, 0.4}, {2, 1, 0.2}, {0, 1, 0.6001}}, 3, [][]int32{{0}, {1, 2}}},
		"two sides of a block":         {[]road{{0, 2, 1}, {2, 1, 1}, {0, 3, 1}, {3, 1, 1}}, 3, [][]int32{{0, 1}, {2, 3}}},
		"a small bypass is no route":   {[]road{{0, 2, 8}, {2, 1, 2}, {2, 1, 2.1}}, 3, [][]int32{{0, 1}}},
		"the last stretch comes first": {halves, 2, [][]int32{{0, 2}, {0, 3}}},
		"then the shortest other":      {halves, 3, [][]int32{{0, 2}, {1, 2}, {0, 3}}},
	} {
		opt := usual
		opt.MaxRoutes = c.most
		got := arcsOf(mustList(t, studyOf(c.roads, []int32{0}, []int32{1}), opt).Routes(0, 0))
		if !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestExcludedRowsTakeNoPart(t *testing.T) {
	s := studyOf([]road{{0, 1, 1}, {1, 0, 1}}, []int32{0, 0, 0}, []int32{1, 1, 1})
	s.Origins[0].Excluded = graph.OutsideZone
	s.Origins[1].Excluded, s.Origins[1].Node = graph.FarFromRoads, -1
	s.Shelters[0].Excluded = graph.InsideZone
	s.Shelters[1].Excluded, s.Shelters[1].Node = graph.NoGeometry, -1
	s.TrailerSites[2].Excluded = graph.InsideClosure
	for _, most := range []int{0, 3} {
		set := mustList(t, s, Options{Metric: Time, MaxRoutes: most})
		if len(set.Reach(0))+len(set.Reach(1))+len(set.Routes(0, 2))+len(set.Routes(2, 0))+len(set.Routes(2, 1)) > 0 {
			t.Error("an excluded row has routes")
		}
		if reach := set.Reach(2); len(reach) != 1 || reach[0].Shelter != 2 || set.Count() != 1 {
			t.Errorf("reach %v and %d routes, want the last shelter alone", reach, set.Count())
		}
		if got, err := set.Serves(t.Context(), 5); err != nil || !reflect.DeepEqual(got, [][]int{{2}, {2}, nil}) {
			t.Errorf("serves %v, %v", got, err)
		}
	}
}

// gridStudy is a square of two-way streets whose lengths vary by the given share.
func gridStudy(side, origins, shelters int32, vary float64) *graph.Study {
	rng := rand.New(rand.NewPCG(7, 7))
	var roads []road
	join := func(a, b int32) {
		km := 1 + vary*rng.Float64()
		roads = append(roads, road{a, b, km}, road{b, a, km})
	}
	for a := range side {
		for b := range side - 1 {
			join(a*side+b, a*side+b+1)
			join(b*side+a, (b+1)*side+a)
		}
	}
	nodes := make([]int32, origins+shelters)
	for k := range nodes {
		nodes[k] = rng.Int32N(side * side)
	}
	return studyOf(roads, nodes[:origins], nodes[origins:])
}

func TestRoutesDoNotDependOnWhenTheyAreListed(t *testing.T) {
	for _, vary := range []float64{0, 0.5} {
		s := gridStudy(50, 210, 40, vary)
		opt := usual
		opt.Nearest = 5
		eager, lazy := mustList(t, s, opt), mustList(t, s, usual)
		lazy.trees[3] = tree{}
		err := parallel.For(t.Context(), 60, func(k int) {
			for j := range s.Shelters {
				if i := k / 2; !reflect.DeepEqual(eager.Routes(i, j), lazy.Routes(i, j)) {
					t.Errorf("the routes from %d to %d differ", i, j)
				}
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestCountIgnoresWhatWasAskedFor(t *testing.T) {
	s := gridStudy(50, 210, 40, 0.5)
	opt := usual
	opt.Nearest = 2
	set := mustList(t, s, opt)
	upFront := 0
	for i := range s.Origins {
		for _, p := range set.Reach(i)[:2] {
			upFront += len(set.Routes(i, p.Shelter))
		}
	}
	nearest, farthest := [2]int{0, set.Reach(0)[0].Shelter}, [2]int{0, set.Reach(0)[39].Shelter}
	further := len(set.Routes(0, farthest[1]))
	if with := set.Count(nearest, farthest, farthest); with != upFront+further || set.Count() != upFront {
		t.Errorf("counts %d and %d, want %d and %d", with, set.Count(), upFront+further, upFront)
	}
	opt.Hurry = time.Unix(0, 0)
	if hurried := mustList(t, s, opt); hurried.Count() != 0 || hurried.Count(farthest) != further {
		t.Errorf("in a hurry, counts %d and %d, want 0 and %d", hurried.Count(), hurried.Count(farthest), further)
	}
}

func TestTooManyRoutesAreRefused(t *testing.T) {
	// A clique that leads nowhere but back gives endless search and no routes.
	trap := []road{{0, 1, 1000}}
	for a := range int32(16) {
		for b := range int32(16) {
			if a != 1 && b != 1 {
				trap = append(trap, road{a, b, 1})
			}
		}
	}
	for name, s := range map[string]*graph.Study{"grid": gridStudy(40, 5, 5, 0.5), "trap": studyOf(trap, []int32{0}, []int32{1})} {
		_, err := List(t.Context(), s, Options{Metric: Time, Detour: 0.2})
		if fault.ExitCode(err) != fault.ExitInput || !strings.Contains(err.Error(), "--max-routes 3") {
			t.Errorf("%s: got %v, want a refusal that names the way out", name, err)
		}
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for _, opt := range []Options{{}, {Metric: Time, Detour: -1}, {Metric: Time, Detour: math.NaN()}, {Metric: Time, MaxRoutes: -1}} {
		if _, err := List(t.Context(), gridStudy(2, 1, 1, 0), opt); fault.ExitCode(err) != fault.ExitInput {
			t.Errorf("%+v: got %v", opt, err)
		}
	}
}

func TestAnEndedContextStopsTheWork(t *testing.T) {
	s := gridStudy(5, 2, 2, 0)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, listErr := List(ctx, s, usual)
	_, servesErr := mustList(t, s, usual).Serves(ctx, 1)
	if slices.ContainsFunc([]error{listErr, servesErr}, func(err error) bool { return !errors.Is(err, context.Canceled) }) {
		t.Errorf("got %v and %v", listErr, servesErr)
	}
}
