package modeltest

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"evacgis/model/problem"
)

// District returns an instance of 9 origins and 8 candidates in which the very set of
// shelters matters: it has fixed supply with few kits to spare, or tight capacities, or
// both. Some candidates lie so far out that they are spare, and some pairs have no route.
func District(seed uint64, routing problem.Routing) *problem.Instance {
	const origins, shelters = 9, 8
	rng := rand.New(rand.NewPCG(seed, 23))
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	in := &problem.Instance{
		Routing: routing, Supply: problem.Fixed, Open: 2 + rng.IntN(3), KitsPerPallet: 5, Budget: pick(0, 1, 1, 2),
		TimeWeight: pick(0.2, 1), OverflowWeight: pick(0.5, 10), Alpha: 0.15, Beta: 4, LogitScale: pick(0, 4),
		Arcs: []problem.Arc{{FreeFlowHours: 0.03, Capacity: 400, Background: 100}},
	}
	capacities := rng.IntN(2) == 0
	if !capacities || rng.IntN(2) == 0 {
		in.Trailers = in.Open - 1 + rng.IntN(3)
	}
	var places [][2]float64
	for j := range shelters {
		far := pick(1, 1, 1, 5)
		places = append(places, [2]float64{far * rng.Float64(), far * rng.Float64()})
		shelter := problem.Shelter{ID: fmt.Sprint("s", j), Row: j, MustOpen: j == 0 && rng.IntN(4) == 0}
		if capacities && rng.IntN(6) > 0 {
			shelter.Capacity = 100 + 400*rng.Float64()
		}
		in.Shelters, in.Sites = append(in.Shelters, shelter), append(in.Sites, problem.Site{ID: shelter.ID, Row: j, Serves: []int{j}})
		for range 2 {
			in.Arcs = append(in.Arcs, problem.Arc{FreeFlowHours: 0.02, Capacity: 100 + 200*rng.Float64()})
		}
	}
	routes := map[[2]int][]problem.Route{}
	for i := range origins {
		o := problem.Origin{ID: fmt.Sprint("o", i), Row: i, Nominal: 30 + 140*rng.Float64(), Deviation: pick(0.3, 0.6, 0)}
		x, y := rng.Float64(), rng.Float64()
		for j, place := range places {
			if j > 0 && rng.IntN(12) == 0 {
				continue
			}
			length := 0.1 + math.Hypot(x-place[0], y-place[1])
			o.Reach = append(o.Reach, problem.Pair{Shelter: j, Shortest: length, Limit: 1.2 * length, MinHours: length / 4})
			for k := range 1 + rng.IntN(2) {
				route := problem.Route{Length: length * (1 + 0.2*float64(k)*rng.Float64()), Arcs: []int32{int32(len(in.Arcs)), int32(1 + 2*j + k)}}
				if (x < 0.5) != (place[0] < 0.5) {
					route.Arcs = slices.Insert(route.Arcs, 1, 0)
				}
				in.Arcs = append(in.Arcs, problem.Arc{FreeFlowHours: route.Length / 4, Capacity: 200})
				routes[[2]int{i, j}] = append(routes[[2]int{i, j}], route)
			}
		}
		slices.SortFunc(o.Reach, func(a, b problem.Pair) int { return cmp.Compare(a.Shortest, b.Shortest) })
		in.Origins = append(in.Origins, o)
	}
	in.Routes = func(origin, shelter int) []problem.Route { return routes[[2]int{origin, shelter}] }
	in.PalletsPerTrailer = in.PalletsToCover(pick(0.9, 1, 1.15))
	return in
}

// SetCost is a set of shelters with the worst case of a good plan for it.
type SetCost struct {
	Open []int
	Cost float64
}

// DistrictCosts returns every set of a District that all can reach, the cheapest first.
// Under user choice each cost is the set's optimum. Under central routing it is that of
// the best routes in halves that changing one origin at a time comes to.
func DistrictCosts(in *problem.Instance) (sets []SetCost) {
	shelterSets(in, func(plan problem.Plan) {
		options := make([][]problem.Flow, len(in.Origins))
		for i := range options {
			if options[i] = acceptable(in, plan.Open, i); len(options[i]) == 0 {
				return
			}
		}
		best := bestTrailers(in, plan.Open, options)
		for i := 0; i < len(options) && in.Routing == problem.CSO; i++ {
			compositions(2, len(options[i]), func(halves []int) {
				kept := slices.Clone(options[i])
				for k, count := range halves {
					options[i][k].Share = float64(count) / 2
				}
				if cost := bestTrailers(in, plan.Open, options); cost < best {
					best = cost
				} else {
					options[i] = kept
				}
			})
		}
		sets = append(sets, SetCost{plan.Open, best})
	})
	slices.SortStableFunc(sets, func(a, b SetCost) int { return cmp.Compare(a.Cost, b.Cost) })
	return sets
}

// bestTrailers returns the least worst case of some flows over all placements. With fixed
// supply the cost is convex, so the worst case has whole origins up, here at most two.
func bestTrailers(in *problem.Instance, open []int, flows [][]problem.Flow) float64 {
	type scenario struct {
		other    float64
		arrivals []float64
	}
	var scenarios []scenario
	plan, noKits := problem.Plan{Open: open, Flows: slices.Concat(flows...)}, *in
	noKits.Trailers = 0
	for first := range in.Origins {
		for second := first; second == first || second < len(in.Origins) && in.Budget == 2; second++ {
			delta := make([]float64, len(in.Origins))
			delta[first], delta[second] = min(in.Budget, 1), min(in.Budget, 1)
			s := scenario{Cost(&noKits, plan, delta), make([]float64, len(open))}
			for _, f := range plan.Flows {
				o := in.Origins[f.Origin]
				s.arrivals[slices.Index(open, f.Shelter)] += f.Share * o.Nominal * (1 + o.Deviation*delta[f.Origin])
			}
			scenarios = append(scenarios, s)
		}
	}
	least := math.Inf(1)
	compositions(in.Trailers, len(open), func(trailers []int) {
		worst := 0.0
		for _, s := range scenarios {
			cost := s.other
			for k := 0; k < len(open) && in.Trailers > 0; k++ {
				cost += max(s.arrivals[k]-float64(trailers[k]*in.PalletsPerTrailer*in.KitsPerPallet), 0)
			}
			worst = max(worst, cost)
		}
		least = min(least, worst)
	})
	return least
}
