package search

import (
	"math"
	"testing"

	"evacgis/model/internal/cost"
	"evacgis/model/problem"
)

// Two trailers hold 100 kits each for 200 people, who live at a shelter for 150. Beside it
// stands one for 60, or a farther one for 100. Only the second has room for a trailer's worth.
func TestKitsCountOnlyAsFarAsTheirShelterHasRoom(t *testing.T) {
	in := &problem.Instance{
		Routing: problem.CSO, Supply: problem.Fixed, Assignment: problem.Capacity, Open: 2, Trailers: 2, PalletsPerTrailer: 10, KitsPerPallet: 10,
		TimeWeight: 1, OverflowWeight: 10, Beta: 4, Shelters: []problem.Shelter{{Capacity: 150}, {Capacity: 60}, {Capacity: 100}},
		Origins: []problem.Origin{{Nominal: 200}},
		Routes:  func(_, shelter int) []problem.Route { return []problem.Route{{Arcs: []int32{int32(shelter)}}} },
	}
	for j := range in.Shelters {
		hours := 0.001 * float64(1+j)
		in.Arcs, in.Sites = append(in.Arcs, problem.Arc{FreeFlowHours: hours, Capacity: 1000}), append(in.Sites, problem.Site{Serves: []int{j}})
		in.Origins[0].Reach = append(in.Origins[0].Reach, problem.Pair{Shelter: j, MinHours: hours})
	}
	table := cost.NewTable(in)
	table.SetCeilings([]bool{true, false, true})
	for second, want := range map[int]float64{1: 40, 2: 0} {
		s := newLocalSearch(table)
		s.reset(cost.Marks([]int{0, second}, 3))
		if math.Abs(s.unmet-want) > 1 {
			t.Errorf("with shelter %d: %v unmet, want about %v", second, s.unmet, want)
		}
	}
}
