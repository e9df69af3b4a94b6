package facts

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"evacgis/export/internal/palette"
)

// colour gives each origin its main shelter and each open shelter a colour.
// When colours run out, a shelter takes the one whose nearest use is farthest away.
func (p *Plan) colour() {
	main := p.mainShelters()
	catchments := make([]orb.Bound, len(p.Open))
	for n, s := range p.Open {
		catchments[n] = s.Geometry.Bound()
	}
	for o, s := range main {
		catchments[s.Number-1] = catchments[s.Number-1].Extend(o.Geometry)
	}
	for n, s := range p.Open {
		farthest := -1.0
		for _, colour := range palette.Catchments {
			nearest := math.Inf(1)
			for m, other := range p.Open[:n] {
				if other.Colour == colour {
					nearest = min(nearest, apart(catchments[n], catchments[m]))
				}
			}
			if nearest > farthest {
				farthest, s.Colour = nearest, colour
			}
		}
	}
	for o, s := range main {
		o.ShelterID, o.ShelterName, o.Colour = s.ID, s.Label, s.Colour
	}
	for i := range p.Routes {
		p.Routes[i].Colour = p.Routes[i].Shelter.Colour
	}
}

// mainShelters returns the shelter that takes the largest share of each origin.
func (p *Plan) mainShelters() map[*Origin]*Shelter {
	type pair struct {
		*Origin
		*Shelter
	}
	shares := map[pair]float64{}
	main := map[*Origin]*Shelter{}
	for _, r := range p.Routes {
		shares[pair{r.Origin, r.Shelter}] += r.Share
		if shares[pair{r.Origin, r.Shelter}] > shares[pair{r.Origin, main[r.Origin]}] {
			main[r.Origin] = r.Shelter
		}
	}
	return main
}

// apart is the distance between two catchments' centres over the sum of their sizes.
func apart(a, b orb.Bound) float64 {
	const leastSizeM = 100
	return geo.Distance(a.Center(), b.Center()) / (geo.Distance(a.Min, a.Max) + geo.Distance(b.Min, b.Max) + leastSizeM)
}
