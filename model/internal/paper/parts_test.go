package paper

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path"
	"slices"
	"testing"

	"evacgis/internal/highs"
	"evacgis/internal/highs/highstest"
	"evacgis/model/internal/modeltest"
	"evacgis/model/problem"
)

// EachCase runs a test on random instances of each model that PB and RP cover.
func EachCase(t *testing.T, seeds uint64, test func(t *testing.T, in *problem.Instance, opt Options)) {
	highstest.Need(t)
	for _, c := range []struct {
		routing problem.Routing
		dual    bool
	}{{problem.CSO, false}, {problem.URC, false}, {problem.CSO, true}} {
		for _, supply := range []problem.Supply{problem.Adaptive, problem.Fixed} {
			for seed := range seeds {
				opt := Options{DualScenarios: c.dual, Gap: 0.01, Breakpoints: []int{0, 1, 3, 12}[seed%4]}
				t.Run(fmt.Sprintf("%s-%s-%s-%d", opt.name(), c.routing, supply, seed), func(t *testing.T) {
					test(t, modeltest.Random(seed, c.routing, supply), opt)
				})
			}
		}
	}
}

// AtMost allows for the solver's tolerances.
func AtMost(t *testing.T, what string, a, b float64) {
	t.Helper()
	if !(a <= b+1e-5*(1+math.Abs(b))) {
		t.Errorf("want %s, got %.9g and %.9g", what, a, b)
	}
}

func same(t *testing.T, what string, a, b float64) {
	t.Helper()
	AtMost(t, what, a, b)
	AtMost(t, what, b, a)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// grown keeps the runs of eachTree, by case, for the next test.
var grown = map[string]*run{}

// eachTree runs a test on the leaves that a few iterations make.
func eachTree(t *testing.T, seeds uint64, test func(t *testing.T, r *run)) {
	cases, splits := 0, 0
	EachCase(t, seeds, func(t *testing.T, in *problem.Instance, opt Options) {
		name := path.Base(t.Name())
		if grown[name] == nil {
			r := newRun(must(newSetting(in, opt)), func(Round) bool { return false })
			for k := 0; k < 4 && !r.done; k++ {
				if err := r.iterate(t.Context()); err != nil {
					t.Fatal(err)
				}
			}
			grown[name] = r
		}
		cases, splits = cases+1, splits+len(grown[name].leaves)-1
		test(t, grown[name])
	})
	if 2*splits < cases {
		t.Errorf("only %d splits in %d cases", splits, cases)
	}
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

func (l leaf) holds(x scenario, tolerance float64) bool {
	return !slices.ContainsFunc(l.cuts, func(c cut) bool { return dot(c.g, x) > c.d+tolerance })
}

// draw returns a scenario of the set, often on its boundary.
func (s *setting) draw(rng *rand.Rand) scenario {
	x := make(scenario, len(s.Origins))
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return s.admit(x)
}

func TestLeavesCoverTheSet(t *testing.T) {
	eachTree(t, 11, func(t *testing.T, r *run) {
		rng := rand.New(rand.NewPCG(1, 1))
		for range 300 {
			x, holding, inside := r.draw(rng), 0, 0
			for _, l := range r.leaves {
				if l.holds(x, 0) {
					holding++
				}
				if l.holds(x, -1e-9) {
					inside++
				}
			}
			if holding == 0 || inside > 1 {
				t.Fatalf("%v is in %d leaves, and inside %d", x, holding, inside)
			}
		}
		for _, l := range r.leaves {
			spent := 0.0
			for _, z := range l.scenario {
				spent += math.Abs(z)
				AtMost(t, "deviation <= 1", math.Abs(z), 1)
			}
			AtMost(t, "deviations <= budget", spent, r.Budget)
			if !l.holds(l.scenario, 1e-6) {
				t.Errorf("a leaf does not hold its own scenario %v", l.scenario)
			}
		}
	})
}

func TestASplitBisectsTheCounts(t *testing.T) {
	s := &setting{Instance: &problem.Instance{Budget: 1, Origins: []problem.Origin{{Nominal: 100, Deviation: 0.3}, {Nominal: 20, Deviation: 0.5}}}}
	halves := s.split(leaf{}, scenario{1, 0}, scenario{0, 1})
	rng := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		x := s.draw(rng)
		a, b := 100+30*x[0], 20+10*x[1]
		lead := math.Hypot(a-100, b-30) - math.Hypot(a-130, b-20)
		if math.Abs(lead) > 1e-9 && (halves[0].holds(x, 0) != (lead > 0) || halves[1].holds(x, 0) != (lead < 0)) {
			t.Fatalf("the counts %v, %v are on the wrong side", a, b)
		}
	}
}

func TestTheCounterpartEqualsTheSupportFunction(t *testing.T) {
	eachTree(t, 11, func(t *testing.T, r *run) {
		rng := rand.New(rand.NewPCG(3, 3))
		for _, l := range r.leaves {
			// One share for each origin, fixed; about one origin in four is not in the stream.
			p := &program{Model: must(highs.New()), setting: r.setting}
			var st stream
			nominal, direction := 0.0, make([]float64, len(r.Origins))
			for i, o := range r.Origins {
				psi := rng.Float64()
				p.shares = append(p.shares, p.AddCol(0, psi, psi))
				if rng.IntN(4) > 0 {
					st = st.with(i, i)
					nominal, direction[i] = nominal+psi*o.Nominal, psi*o.Nominal*o.Deviation
				}
			}
			const unit = 7
			p.parts = []part{{counterparts: []counterpart{p.addCounterpart(l, st, unit, []int{p.AddCol(unit, 0, highs.Inf)})}}}
			dual := must(p.Solve(t.Context()))
			p.Close()

			primal := nominal + dot(direction, must(r.farthestAlong(t.Context(), l, direction)))
			same(t, "dual counterpart = primal support", dual.Objective, primal)
			for range 100 {
				if x := r.draw(rng); l.holds(x, 0) {
					AtMost(t, "load in the leaf <= support", nominal+dot(direction, x), dual.Objective)
				}
			}
			if len(st) > 0 {
				x := p.dualScenarios(dual.Duals)[0][0]
				same(t, "load in the dual scenario = support", nominal+dot(direction, x), primal)
				if !l.holds(x, 1e-6) {
					t.Errorf("the dual scenario %v is outside its leaf", x)
				}
			}
		}
	})
}

func TestBranchAndBoundAgreesWithTheMIPSolver(t *testing.T) {
	eachTree(t, 6, func(t *testing.T, r *run) {
		for _, robust := range []bool{false, true} {
			b := bounding{leaves: r.leaves, curves: r.chords, robust: robust}
			ours := must(r.solve(t.Context(), b, &r.upperStart))
			p := must(r.build(b, whole))
			theirs := must(p.Solve(t.Context()))
			p.Close()
			AtMost(t, "our bound <= their solution", ours.Bound, theirs.Objective)
			AtMost(t, "their bound <= our solution", theirs.Bound, ours.Objective)
			AtMost(t, "our gap closed", ours.Objective*(1-roundingAllowance*r.solveGap()), ours.Bound)

			// The plan's shares are worked out afresh under URC, so this tests the McCormick form.
			var solved, planned float64
			for k, route := range r.routes {
				solved += ours.Values[p.shares[k]] * route.Length
			}
			for _, f := range ours.plan.Flows {
				planned += f.Share * f.Route.Length
			}
			same(t, "solved shares = planned shares", solved, planned)
		}
	})
}

func TestTheCutsetGivesItsFarthestPair(t *testing.T) {
	s := &setting{Instance: &problem.Instance{Origins: []problem.Origin{{Nominal: 10, Deviation: 1}}}}
	at := func(z float64) [][]scenario { return [][]scenario{{{1}}, {{z}}} }
	found := solution{Solution: highs.Solution{Objective: 100}, nodes: []node{
		{0, 50, false, at(-1)},     // above the cutset
		{50, 120, false, at(-0.5)}, // in it
		{120, 130, true, at(1)},    // below it
		{50, 110, false, at(0.1)},
		{50, 99, true, at(0.4)},
	}}
	if got := fmt.Sprint(s.farthestDuals(found, 1)); got != "[[-0.5] [0.4]]" {
		t.Errorf("got %s", got)
	}
}

func TestChordsLieAboveTheCurveAndTangentsBelow(t *testing.T) {
	for seed := range uint64(200) {
		in := modeltest.Random(seed, problem.CSO, problem.Adaptive)
		s := must(newSetting(in, Options{Breakpoints: int(seed % 7)}))
		for a, r := range s.roads {
			peak := 0.0
			for _, b := range r.stream {
				o := in.Origins[b.origin]
				peak = max(peak, o.Nominal*(1+o.Deviation*min(in.Budget, 1)))
			}
			for k := range 51 {
				x := peak * float64(k) / 50
				exact := in.TimeWeight * r.FreeFlowHours * x * (1 + in.Alpha*math.Pow((x+r.Background)/r.Capacity, in.Beta))
				AtMost(t, "tangents <= curve", s.tangents[a].at(x/r.Capacity), exact)
				AtMost(t, "curve <= chords", exact, s.chords[a].at(x/r.Capacity))
				AtMost(t, "chords <= overstatement x curve", s.chords[a].at(x/r.Capacity), s.overstatement*exact)
			}
		}
	}
}
