package modeltest

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"evacgis/model/problem"
)

// Town returns an instance of 170 origins scattered around 12 candidates, with no
// trailers and a budget of 0 or 1. Everyone must go to the nearest open shelter,
// by one of its two entrances, and some over a bridge that all shelters share.
func Town(seed uint64) *problem.Instance {
	const origins, shelters = 170, 12
	rng := rand.New(rand.NewPCG(seed, 11))
	in := &problem.Instance{
		Routing: []problem.Routing{problem.CSO, problem.URC}[seed%2], Supply: problem.Adaptive, Open: 2 + rng.IntN(2),
		Budget: float64(rng.IntN(2)), TimeWeight: 1, OverflowWeight: 0.05, Alpha: 0.15, Beta: 4,
		Arcs: []problem.Arc{{FreeFlowHours: 0.01, Capacity: 3000, Background: 500}},
	}
	var places [][2]float64
	for j := range shelters {
		places = append(places, [2]float64{rng.Float64(), rng.Float64()})
		in.Shelters = append(in.Shelters, problem.Shelter{ID: fmt.Sprint("s", j), Row: j, Capacity: float64(rng.IntN(2)) * 6000})
		for range 2 {
			in.Arcs = append(in.Arcs, problem.Arc{FreeFlowHours: 0.01, Capacity: 1200 + 2000*rng.Float64()})
		}
	}
	in.Shelters[0].MustOpen = rng.IntN(4) == 0
	routes := map[[2]int][]problem.Route{}
	for i := range origins {
		o := problem.Origin{ID: fmt.Sprint("o", i), Row: i, Nominal: 20 + 160*rng.Float64(), Deviation: rng.Float64()}
		x, y := rng.Float64(), rng.Float64()
		for j, place := range places {
			length := math.Hypot(x-place[0], y-place[1])
			route := problem.Route{Length: length, Arcs: []int32{int32(len(in.Arcs)), int32(1 + 2*j + rng.IntN(2))}}
			if (x < 0.5) != (place[0] < 0.5) {
				route.Arcs = slices.Insert(route.Arcs, 1, 0)
			}
			in.Arcs = append(in.Arcs, problem.Arc{FreeFlowHours: length / 4, Capacity: 500})
			routes[[2]int{i, j}] = []problem.Route{route}
			o.Reach = append(o.Reach, problem.Pair{Shelter: j, Shortest: length, Limit: length, MinHours: length / 4})
		}
		slices.SortFunc(o.Reach, func(a, b problem.Pair) int { return cmp.Compare(a.Shortest, b.Shortest) })
		in.Origins = append(in.Origins, o)
	}
	in.Routes = func(origin, shelter int) []problem.Route { return routes[[2]int{origin, shelter}] }
	return in
}

// TownOptimum returns the optimum of a Town. With no pallets the cost is convex,
// so the worst case has at most one origin up.
func TownOptimum(in *problem.Instance) float64 {
	best := math.Inf(1)
	shelterSets(in, func(plan problem.Plan) {
		routings(in, plan.Open, 0, nil, func(flows []problem.Flow) {
			plan.Flows = flows
			delta := make([]float64, len(in.Origins))
			worst := Cost(in, plan, delta)
			for i := 0; i < len(delta) && worst < best; i++ {
				delta[i] = in.Budget
				worst, delta[i] = max(worst, Cost(in, plan, delta)), 0
			}
			best = min(best, worst)
		})
	})
	return best
}

// shelterSets visits a plan for every set of shelters that may open.
func shelterSets(in *problem.Instance, visit func(problem.Plan)) {
	for set := range 1 << len(in.Shelters) {
		var plan problem.Plan
		allowed := bits.OnesCount(uint(set)) == in.Open
		for j, s := range in.Shelters {
			if set>>j&1 == 1 {
				plan.Open = append(plan.Open, j)
			} else if s.MustOpen {
				allowed = false
			}
		}
		if allowed {
			visit(plan)
		}
	}
}
