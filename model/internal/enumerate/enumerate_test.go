package enumerate

import (
	"flag"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/dual"
	"evacgis/model/internal/modeltest"
	"evacgis/model/problem"
)

var districts = flag.Uint64("districts", 60, "the number of seeded districts")

var routings = []problem.Routing{problem.URC, problem.URC, problem.CSO}

// start returns an enumerator on the prices after some sweeps. Any prices must do.
func start(in *problem.Instance, sweeps int) *Enumerator {
	t := cost.NewTable(in)
	return startFrom(t, dual.New(t, problem.Plan{}, nil), sweeps)
}

func startFrom(t *cost.Table, d *dual.Bound, sweeps int) *Enumerator {
	for sweep := range sweeps {
		d.Sweep()
		if d.Adapt(); sweep%20 == 10 {
			d.ShareArcs(0)
			d.MoveScenario(0.5)
		}
	}
	return New(t, d.Median(), 0)
}

// listed returns all that an enumerator lists on its way to a cutoff.
func listed(t *testing.T, e *Enumerator, cutoff float64) (all [][]int) {
	t.Helper()
	for e.Proven() < cutoff {
		sets, err := e.Step(t.Context(), cutoff)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, sets...)
	}
	return all
}

// inUse returns the open shelters to which someone may go.
func inUse(in *problem.Instance, open []int) []int {
	return slices.DeleteFunc(slices.Clone(open), func(j int) bool {
		return !slices.ContainsFunc(in.Origins, func(o problem.Origin) bool {
			own := slices.IndexFunc(o.Reach, func(p problem.Pair) bool { return p.Shelter == j })
			return own >= 0 && !slices.ContainsFunc(o.Reach, func(p problem.Pair) bool {
				return slices.Contains(open, p.Shelter) && p.Limit < o.Reach[own].Shortest
			})
		})
	})
}

// missesNone checks an enumerator against the costs of all sets, up to that of the nth.
func missesNone(t *testing.T, seed uint64, in *problem.Instance, e *Enumerator, costs []modeltest.SetCost, n int) {
	t.Helper()
	screen := e.NewScreen()
	for _, set := range costs {
		if !screen.Passes(set.Open, set.Cost+1e-6) {
			t.Errorf("seed %d: %v has a plan of %v, but does not pass", seed, set.Open, set.Cost)
		}
	}
	found := listed(t, e, costs[n].Cost+1e-6)
	for _, set := range costs[:n+1] {
		if !slices.ContainsFunc(found, func(open []int) bool {
			return len(open) == in.Open && slices.Equal(inUse(in, open), inUse(in, set.Open))
		}) {
			t.Errorf("seed %d: %v has a plan of %v, but is not listed", seed, set.Open, set.Cost)
		}
	}
}

func TestNoSetUnderTheCutoffIsMissed(t *testing.T) {
	mixed := 0
	for seed := range *districts {
		in := modeltest.District(seed, routings[seed%3])
		costs := modeltest.DistrictCosts(in)
		n := len(costs) * int(seed%5) / 8
		missesNone(t, seed, in, start(in, []int{0, 3, 15, 100}[seed%4]), costs, n)

		table, plan := cost.NewTable(in), problem.Plan{Open: costs[0].Open}
		for i := range in.Origins {
			plan.Flows = cost.Choices(plan.Flows, in, i, cost.Marks(plan.Open, len(in.Shelters)))
		}
		if d := dual.NewMixed(table, plan, math.Inf(-1)); d != nil {
			missesNone(t, seed, in, startFrom(table, d, 60), costs, n)
			mixed++
		}
	}
	if mixed == 0 {
		t.Error("the prices of the mixed strategy were never tried")
	}
}

func TestFewSetsPassThatHaveNoPlanUnderTheLevel(t *testing.T) {
	sets, passed := 0, 0
	for seed := range uint64(20) {
		in := modeltest.District(seed, problem.URC)
		screen := start(in, 100).NewScreen()
		for _, set := range modeltest.DistrictCosts(in) {
			if sets++; screen.Passes(set.Open, 0.97*set.Cost) {
				passed++
			}
		}
	}
	if passed > sets/20 {
		t.Errorf("%d of %d sets pass 3%% under their optimum", passed, sets)
	}
}

// These have trailers that share out whole pallets, parked trailers and odd weights.
func TestTheOptimumOfATinyInstanceIsListed(t *testing.T) {
	for seed := range uint64(200) {
		in := modeltest.Random(seed/2, routings[seed%3], []problem.Supply{problem.Adaptive, problem.Fixed}[seed%2])
		if seed%5 == 0 && in.Trailers > 0 {
			in.Parked, in.Shelters[0].MustOpen = make([]int, len(in.Sites)), true
			in.Parked[0] = in.Trailers
		}
		if optimum := modeltest.Optimum(in); len(listed(t, start(in, int(seed%40)), optimum+1e-6)) == 0 {
			t.Errorf("seed %d: nothing is listed up to the optimum, %v", seed, optimum)
		}
	}
}

// Villages of 100 lie at either of two shelters with 165 kits each, and a third lies
// between them. Any one may be 130. In no one scenario need kits run out, but at best the
// third is split evenly, and then a shelter gets 180.
func TestSharesAreChosenBeforeTheScenario(t *testing.T) {
	in := &problem.Instance{
		Routing: problem.CSO, Supply: problem.Fixed, Open: 2, Trailers: 2, PalletsPerTrailer: 33, KitsPerPallet: 5, Budget: 1,
		Shelters: make([]problem.Shelter, 2), Sites: []problem.Site{{Serves: []int{0}}, {Serves: []int{1}}},
		Routes: func(int, int) []problem.Route { return []problem.Route{{}} },
	}
	for _, reach := range [][]problem.Pair{{{Shelter: 0}}, {{Shelter: 1}}, {{Shelter: 0}, {Shelter: 1}}} {
		in.Origins = append(in.Origins, problem.Origin{Nominal: 100, Deviation: 0.3, Reach: reach})
	}
	if bound := start(in, 0).NewScreen().Bound([]int{0, 1}, 0, 16); math.Abs(bound-15) > 0.6 || bound > 15+1e-9 {
		t.Errorf("bound %v, want just under 15", bound)
	}
}

func TestASearchThatIsCutIntoStepsListsTheSameOnAnyCores(t *testing.T) {
	in := modeltest.Town(1)
	in.Open, in.Shelters[0].MustOpen = 6, false
	const cutoff = 1e9
	several := listed(t, start(in, 30), cutoff)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if one := listed(t, start(in, 30), cutoff); !reflect.DeepEqual(one, several) {
		t.Errorf("%d sets on one core, %d on several, or in another order", len(one), len(several))
	}
	slices.SortFunc(several, slices.Compare)
	// Each of the 12 candidates is the nearest to someone, so none is ever spare.
	if distinct := len(slices.CompactFunc(several, slices.Equal)); distinct != 924 {
		t.Errorf("%d sets of 6 in 12, want 924", distinct)
	}
}
