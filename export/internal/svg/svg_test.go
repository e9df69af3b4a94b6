package svg

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"
)

func TestSymbolsAndLabelsNeverOverlap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	s := &Sheet{Canvas: Canvas{W: 400, H: 300}}
	labelled := 0
	for range 60 {
		at, seated := s.Seat(orb.Point{400 * random.Float64(), 300 * random.Float64()}, 14, 14, 0)
		if seated && s.Label(at, 7, "Northside High School", Font{Size: 9}) {
			labelled++
		}
	}
	if labelled < 20 {
		t.Errorf("only %d labels were placed", labelled)
	}
	for i, box := range s.taken {
		for _, other := range s.taken[:i] {
			if box.Intersects(other) {
				t.Fatalf("%v overlaps %v", box, other)
			}
		}
	}
}

func TestAMapIsTrueToScaleInBothDirections(t *testing.T) {
	centre := orb.Point{-150, 61}
	m := NewMap(Around(centre, 0.4, 0.1), 700, 300, 500, "")
	for _, bearing := range []float64{0, 90, 225} {
		px := planar.Distance(m.At(centre), m.At(geo.PointAtBearingAndDistance(centre, bearing, 1000)))
		if pxPerKm := m.scale[1] / kmPerDegree; math.Abs(px/pxPerKm-1) > 0.001 {
			t.Errorf("a kilometre at %v° is %v pixels, and %v on the scale bar", bearing, px, pxPerKm)
		}
	}
	// The picture's y runs down, so the right of an eastbound line is below it.
	if got := offset(orb.LineString{{0, 0}, {10, 0}}, 2); !got.Equal(orb.LineString{{0, 2}, {10, 2}}) {
		t.Errorf("the offset line is %v", got)
	}
}

func TestAnAxisCoversItsValuesWithFewTicks(t *testing.T) {
	for _, values := range [][]float64{{0, 0}, {7, 7}, {0, 0.003}, {2899, 16000}, {1e6, 1e6 + 30}, {0, 14}} {
		a := Covering("", 0, values...)
		if a.From > values[0] || a.To < values[1] || len(a.Ticks) < 2 || len(a.Ticks) > 8 || a.Ticks[0].Label == a.Ticks[1].Label {
			t.Errorf("the axis for %v is %+v", values, a)
		}
	}
}
