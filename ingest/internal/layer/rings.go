package layer

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

type nestedRing struct {
	ring      orb.Ring
	bound     orb.Bound
	area      float64
	clockwise bool
	// polygon is the index of the polygon that the ring bounds, or -1 for a hole.
	polygon int
}

// nestRings sorts a shapefile's rings into polygons. The format has outer rings
// run clockwise, but some writers reverse them all. So a ring is a hole if the
// smallest ring around it is an outer one that runs the other way.
func nestRings(rings []orb.Ring) (polygons orb.MultiPolygon) {
	var sorted []nestedRing
	clockwise := 0
	for _, ring := range rings {
		if len(ring) < 3 {
			continue
		}
		area := planar.Area(ring)
		sorted = append(sorted, nestedRing{ring: ring, bound: ring.Bound(), area: math.Abs(area), clockwise: area < 0, polygon: -1})
		if area < 0 {
			clockwise++
		}
	}
	slices.SortStableFunc(sorted, func(a, b nestedRing) int { return cmp.Compare(b.area, a.area) })
	// A flood zone may have thousands of holes in one long ring.
	oneOuter := clockwise == 1 && sorted[0].clockwise
	for i := range sorted {
		inner := &sorted[i]
		var outer *nestedRing
		if oneOuter && i > 0 && sorted[0].boxes(inner) {
			outer = &sorted[0]
		}
		for j := i - 1; j >= 0 && outer == nil; j-- {
			if sorted[j].encloses(inner) {
				outer = &sorted[j]
			}
		}
		if outer != nil && outer.polygon >= 0 && outer.clockwise != inner.clockwise {
			polygons[outer.polygon] = append(polygons[outer.polygon], inner.ring)
		} else {
			inner.polygon, polygons = len(polygons), append(polygons, orb.Polygon{inner.ring})
		}
	}
	return polygons
}

func (n *nestedRing) boxes(inner *nestedRing) bool {
	return n.bound.Contains(inner.bound.Min) && n.bound.Contains(inner.bound.Max)
}

// encloses tries three vertices, as rings may touch at one.
func (n *nestedRing) encloses(inner *nestedRing) bool {
	if !n.boxes(inner) {
		return false
	}
	for third := range 3 {
		if !planar.RingContains(n.ring, inner.ring[third*len(inner.ring)/3]) {
			return false
		}
	}
	return true
}
