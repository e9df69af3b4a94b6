package geo

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

func TestMetresMatchesTheEllipsoid(t *testing.T) {
	// The wanted lengths are PROJ's geodesics.
	for _, c := range []struct {
		a, b orb.Point
		want float64
	}{
		{orb.Point{-71.1, 42.3}, orb.Point{-71.0, 42.4}, 13830.310},
		{orb.Point{-46.6, -23.5}, orb.Point{-46.61, -23.5}, 1021.410},
		{orb.Point{179.99, 52}, orb.Point{-179.99, 52}, 1373.560},
	} {
		if got := Metres(c.a, c.b); math.Abs(got-c.want) > 0.02 {
			t.Errorf("Metres(%v, %v) = %.3f, want %.3f", c.a, c.b, got, c.want)
		}
	}
}

func TestIndexAgreesWithAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	point := func() orb.Point { return orb.Point{10 + random.Float64()/10, 60 + random.Float64()/10} }
	for _, n := range []int{0, 1, 8, 9, 700} {
		segments := make([][2]orb.Point, n)
		for i := range segments {
			a := point()
			segments[i] = [2]orb.Point{a, Along(a, point(), 0.1)}
		}
		span := func(i int) orb.Bound { return Span(segments[i][0], segments[i][1]) }
		index := NewIndex(n, span)
		for range 100 {
			plane, box := PlaneAt(point()), Span(point(), point())
			distance := func(i int) float64 {
				_, metres := plane.Foot(segments[i][0], segments[i][1])
				return metres
			}
			nearest, least := -1, 3000.0
			var inBox, found []int
			for i := range segments {
				if d := distance(i); d < least {
					nearest, least = i, d
				}
				if span(i).Intersects(box) {
					inBox = append(inBox, i)
				}
			}
			if got, _ := index.Nearest(plane, 3000, distance); got != nearest {
				t.Fatalf("of %d, nearest is %d, want %d", n, got, nearest)
			}
			index.Search(box, func(i int) { found = append(found, i) })
			if slices.Sort(found); !slices.Equal(found, inBox) {
				t.Fatalf("of %d, found %v, want %v", n, found, inBox)
			}
		}
	}
}

func square(low, high float64) orb.Ring {
	return orb.Ring{{low, low}, {high, low}, {high, high}, {low, high}, {low, low}}
}

func TestRegionIsAUnion(t *testing.T) {
	r := NewRegion(Split(orb.Polygon{square(0, 4), square(1, 2)}, orb.Polygon{square(3, 5)}, orb.LineString{{7, 0}, {7, 9}}))
	for p, want := range map[orb.Point]bool{
		{0.5, 0.5}: true, {1.5, 1.5}: false, {3.5, 3.5}: true, {4, 1}: true, {6, 1}: false, {-1, 4}: false, {0.5, 1}: true,
	} {
		if r.Contains(p) != want {
			t.Errorf("Contains(%v) = %t", p, !want)
		}
	}
	for line, want := range map[[2]orb.Point]bool{
		{{-1, 3}, {6, 3}}: true, {{0.2, 0.2}, {0.3, 0.3}}: true, {{1.2, 1.2}, {1.8, 1.8}}: false,
		{{6, 1}, {8, 1}}: true, {{7, 2}, {7, 3}}: true, {{6, 0}, {6, 9}}: false,
	} {
		if r.Touches(line[:]) != want {
			t.Errorf("Touches(%v) = %t", line, !want)
		}
	}
}

func TestCentreStaysOutOfAHole(t *testing.T) {
	shape := Split(orb.Polygon{square(0, 3), square(1, 2)})
	if c, ok := shape.Centre(); !ok || !NewRegion(shape).Contains(c) {
		t.Errorf("centre %v is not in the ring", c)
	}
}
