package geo

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// touchM is how near two shapes must come to touch. It absorbs the rounding of
// a change of coordinate system.
const touchM = 0.05

// Parts holds a geometry's single parts, by dimension.
type Parts struct {
	Points   []orb.Point
	Lines    []orb.LineString
	Polygons []orb.Polygon
}

// Split breaks geometries into their parts, leaving out the empty ones.
func Split(geometries ...orb.Geometry) Parts {
	var p Parts
	for _, g := range geometries {
		p.add(g)
	}
	return p
}

func (p *Parts) add(g orb.Geometry) {
	switch g := g.(type) {
	case orb.Point:
		p.Points = append(p.Points, g)
	case orb.MultiPoint:
		p.Points = append(p.Points, g...)
	case orb.LineString:
		if len(g) > 1 {
			p.Lines = append(p.Lines, g)
		}
	case orb.Polygon:
		if len(g) > 0 && len(g[0]) > 2 {
			p.Polygons = append(p.Polygons, g)
		}
	case orb.MultiLineString:
		addEach(p, g)
	case orb.MultiPolygon:
		addEach(p, g)
	case orb.Collection:
		addEach(p, g)
	}
}

func addEach[G orb.Geometry](p *Parts, parts []G) {
	for _, g := range parts {
		p.add(g)
	}
}

// Centre returns one point that stands for the polygons, or else the points:
// their centroid, moved inside the largest polygon if it lies in none.
func (p Parts) Centre() (orb.Point, bool) {
	if len(p.Polygons) == 0 {
		if len(p.Points) == 0 {
			return orb.Point{}, false
		}
		c, _ := planar.CentroidArea(orb.MultiPoint(p.Points))
		return c, true
	}
	c, area := planar.CentroidArea(orb.MultiPolygon(p.Polygons))
	if area <= 0 || !Valid(c) {
		return p.Polygons[0][0][0], true
	}
	largest, most := p.Polygons[0], 0.0
	for _, polygon := range p.Polygons {
		if planar.RingContains(polygon[0], c) && !inHole(polygon, c) {
			return c, true
		}
		if a := planar.Area(polygon); a > most {
			largest, most = polygon, a
		}
	}
	return interior(largest), true
}

func inHole(polygon orb.Polygon, p orb.Point) bool {
	return slices.ContainsFunc(polygon[1:], func(r orb.Ring) bool { return len(r) > 2 && planar.RingContains(r, p) })
}

// interior returns the middle of the widest stretch of a polygon at half its height.
func interior(polygon orb.Polygon) orb.Point {
	y := polygon.Bound().Center()[1]
	var xs []float64
	for _, ring := range polygon {
		for i, a := range ring {
			if x, ok := atLatitude(a, ring[(i+1)%len(ring)], y); ok {
				xs = append(xs, x)
			}
		}
	}
	slices.Sort(xs)
	best, width := polygon[0][0], 0.0
	for i := 0; i+1 < len(xs); i += 2 {
		if w := xs[i+1] - xs[i]; w > width {
			best, width = orb.Point{xs[i] + w/2, y}, w
		}
	}
	return best
}

// atLatitude returns where ab passes latitude y, counting its lower end only.
func atLatitude(a, b orb.Point, y float64) (x float64, ok bool) {
	if (a[1] > y) == (b[1] > y) {
		return 0, false
	}
	return a[0] + (y-a[1])/(b[1]-a[1])*(b[0]-a[0]), true
}

// Region is the union of some polygons and lines, indexed by their edges.
type Region struct {
	Bound orb.Bound
	edges []edge
	index *Index
}

type edge struct {
	a, b orb.Point
	// polygon numbers the polygon that the edge bounds; it is -1 on a line.
	polygon int
}

// NewRegion indexes the polygons and lines of p.
func NewRegion(p Parts) *Region {
	r := &Region{Bound: Nowhere()}
	for n, polygon := range p.Polygons {
		for _, ring := range polygon {
			for i, a := range ring {
				r.edges = append(r.edges, edge{a, ring[(i+1)%len(ring)], n})
			}
		}
	}
	for _, line := range p.Lines {
		for i, b := range line[1:] {
			r.edges = append(r.edges, edge{line[i], b, -1})
		}
	}
	for _, e := range r.edges {
		r.Bound = Grow(r.Bound, e.a.Bound())
		r.Bound = Grow(r.Bound, e.b.Bound())
	}
	r.index = NewIndex(len(r.edges), func(i int) orb.Bound { return Span(r.edges[i].a, r.edges[i].b) })
	return r
}

// Contains reports whether p lies in one of the polygons, or on its edge.
func (r *Region) Contains(p orb.Point) bool {
	near := Pad(p.Bound(), touchM)
	if !near.Intersects(r.Bound) {
		return false
	}
	ray, plane := near, PlaneAt(p)
	ray.Max[0] = max(ray.Max[0], r.Bound.Max[0])
	onEdge := false
	var odd []int // the polygons whose edges the ray has crossed an odd number of times
	r.index.Search(ray, func(i int) {
		e := r.edges[i]
		if e.polygon < 0 {
			return
		}
		if _, d := plane.Foot(e.a, e.b); d <= touchM {
			onEdge = true
		}
		if x, ok := atLatitude(e.a, e.b, p[1]); !ok || x <= p[0] {
			return
		}
		if k := slices.Index(odd, e.polygon); k >= 0 {
			odd = slices.Delete(odd, k, k+1)
		} else {
			odd = append(odd, e.polygon)
		}
	})
	return onEdge || len(odd) > 0
}

// Touches reports whether any part of line lies in or on the region.
func (r *Region) Touches(line orb.LineString) bool {
	for i, b := range line[1:] {
		a, touches := line[i], false
		r.index.Search(Pad(Span(a, b), touchM), func(k int) {
			touches = touches || segmentsTouch(a, b, r.edges[k].a, r.edges[k].b)
		})
		if touches {
			return true
		}
	}
	return r.Contains(line[0])
}

func segmentsTouch(a, b, c, d orb.Point) bool {
	near := func(p, from, to orb.Point) bool {
		_, metres := PlaneAt(p).Foot(from, to)
		return metres <= touchM
	}
	_, _, cross := Cross(a, b, c, d)
	return cross || near(a, c, d) || near(b, c, d) || near(c, a, b) || near(d, a, b)
}
