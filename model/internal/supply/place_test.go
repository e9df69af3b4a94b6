package supply

import (
	"fmt"
	"slices"
	"testing"

	"evacgis/model/problem"
)

// inRow returns shelters in a row, each with a site that reaches so many neighbours on either side.
func inRow(shelters, radius, trailers int) (in *problem.Instance, open []int) {
	in = &problem.Instance{Supply: problem.Fixed, Trailers: trailers, PalletsPerTrailer: 10, KitsPerPallet: 1}
	for j := range shelters {
		site := problem.Site{ID: fmt.Sprint(j)}
		for k := max(j-radius, 0); k <= min(j+radius, shelters-1); k++ {
			site.Serves = append(site.Serves, k)
		}
		in.Shelters, in.Sites, open = append(in.Shelters, problem.Shelter{ID: site.ID}), append(in.Sites, site), append(open, j)
	}
	return in, open
}

// Shelter j wants exactly j + 1 trailers, and there are just enough.
func TestManyTrailersArePlacedWithoutWaste(t *testing.T) {
	const shelters = 15
	for radius := range 3 {
		in, open := inRow(shelters, radius, shelters*(shelters+1)/2)
		demand := make([]float64, shelters)
		for j := range demand {
			demand[j] = float64(10 * (j + 1))
		}
		if placed := Place(in, open, []Case{{Demand: demand}}, nil); placed.Cost > 1e-9 || Unmet(in, open, placed.Trailers, demand) > 1e-9 {
			t.Errorf("radius %d: %v leaves %v unmet", radius, placed.Trailers, placed.Cost)
		}
	}
}

func TestAGroupDrawsOnAnyOfItsShelters(t *testing.T) {
	in, open := inRow(2, 0, 2)
	if placed := PlaceForGroups(in, open, [][]int{{0}, {1}, {0, 1}}, []Case{{Demand: []float64{4, 4, 12}}}, nil); placed.Cost > 1e-9 {
		t.Errorf("%v leaves %v unmet, want a trailer at each and none", placed.Trailers, placed.Cost)
	}
}

// With 100 kits on each of three trailers, the least unmet of 250, 90 and 30 is 50 + 30.
func TestFixedTrailersGoWhereMostIsLacking(t *testing.T) {
	in := &problem.Instance{Supply: problem.Fixed, Trailers: 3, PalletsPerTrailer: 10, KitsPerPallet: 10, Sites: make([]problem.Site, 4)}
	placed := Place(in, []int{0, 2, 3}, []Case{{Demand: []float64{250, 90, 30}, Other: 7}}, nil)
	if !slices.Equal(placed.Trailers, []int{2, 0, 1, 0}) || placed.Cost != 87 {
		t.Errorf("trailers %v at a cost of %v", placed.Trailers, placed.Cost)
	}
}
