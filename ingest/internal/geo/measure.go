// Package geo measures and indexes WGS 84 geometry. Distances are in metres on
// the ellipsoid, taken in the tangent plane, which is exact enough for anything
// as short as a road.
package geo

import (
	"math"

	"github.com/paulmach/orb"
)

const (
	equatorM      = 6378137.0
	eccentricity2 = 6.69437999014e-3
	radians       = math.Pi / 180
)

// Plane is the tangent plane at one point.
type Plane struct {
	origin orb.Point
	// kx and ky are the metres in a degree of longitude and of latitude.
	kx, ky float64
}

// PlaneAt returns the tangent plane at p.
func PlaneAt(p orb.Point) Plane {
	sin, cos := math.Sincos(p[1] * radians)
	w2 := 1 - eccentricity2*sin*sin
	k := equatorM * radians / math.Sqrt(w2)
	return Plane{p, k * max(cos, 1e-6), k * (1 - eccentricity2) / w2}
}

func (pl Plane) offset(p orb.Point) (x, y float64) {
	return (p[0] - pl.origin[0]) * pl.kx, (p[1] - pl.origin[1]) * pl.ky
}

// Foot returns how far along ab, from 0 to 1, lies the point nearest to the
// plane's origin, and how many metres away it is.
func (pl Plane) Foot(a, b orb.Point) (t, metres float64) {
	ax, ay := pl.offset(a)
	bx, by := pl.offset(b)
	dx, dy := bx-ax, by-ay
	if square := dx*dx + dy*dy; square > 0 {
		t = min(1, max(0, -(ax*dx+ay*dy)/square))
	}
	x, y := ax+t*dx, ay+t*dy
	return t, math.Sqrt(x*x + y*y)
}

func (pl Plane) toBound(b orb.Bound) float64 {
	x := max(b.Min[0]-pl.origin[0], pl.origin[0]-b.Max[0], 0) * pl.kx
	y := max(b.Min[1]-pl.origin[1], pl.origin[1]-b.Max[1], 0) * pl.ky
	return math.Sqrt(x*x + y*y)
}

// Metres returns the distance from a to b.
func Metres(a, b orb.Point) float64 {
	pl := PlaneAt(Along(a, b, 0.5))
	return math.Hypot(math.Remainder(b[0]-a[0], 360)*pl.kx, (b[1]-a[1])*pl.ky)
}

// Along returns the point that is the share t of the way from a to b.
func Along(a, b orb.Point, t float64) orb.Point {
	return orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])}
}

// Span returns the bound of the segment ab.
func Span(a, b orb.Point) orb.Bound {
	return orb.Bound{
		Min: orb.Point{min(a[0], b[0]), min(a[1], b[1])},
		Max: orb.Point{max(a[0], b[0]), max(a[1], b[1])},
	}
}

// Pad widens b by at least the given distance on every side.
func Pad(b orb.Bound, metres float64) orb.Bound {
	pl := PlaneAt(orb.Point{0, max(math.Abs(b.Min[1]), math.Abs(b.Max[1]))})
	dx, dy := metres/pl.kx, metres/pl.ky
	return orb.Bound{Min: orb.Point{b.Min[0] - dx, b.Min[1] - dy}, Max: orb.Point{b.Max[0] + dx, b.Max[1] + dy}}
}

// Nowhere returns a bound that holds nothing, for Grow to start from.
func Nowhere() orb.Bound {
	inf := math.Inf(1)
	return orb.Bound{Min: orb.Point{inf, inf}, Max: orb.Point{-inf, -inf}}
}

// Grow returns the least bound that holds both a and b.
func Grow(a, b orb.Bound) orb.Bound {
	return orb.Bound{
		Min: orb.Point{min(a.Min[0], b.Min[0]), min(a.Min[1], b.Min[1])},
		Max: orb.Point{max(a.Max[0], b.Max[0]), max(a.Max[1], b.Max[1])},
	}
}

// Valid reports whether p is a longitude and a latitude.
func Valid(p orb.Point) bool {
	return math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90
}

// Cross returns how far along ab and cd the two segments meet. Parallel
// segments never do.
func Cross(a, b, c, d orb.Point) (t, u float64, ok bool) {
	rx, ry, sx, sy := b[0]-a[0], b[1]-a[1], d[0]-c[0], d[1]-c[1]
	det := rx*sy - ry*sx
	if math.Abs(det) <= 1e-9*(math.Abs(rx*sy)+math.Abs(ry*sx)) {
		return 0, 0, false
	}
	qx, qy := c[0]-a[0], c[1]-a[1]
	t, u = (qx*sy-qy*sx)/det, (qx*ry-qy*rx)/det
	return t, u, t >= 0 && t <= 1 && u >= 0 && u <= 1
}
