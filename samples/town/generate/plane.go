package main

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// xy is a place in metres: east is the real part and north the imaginary.
type xy = complex128

func scale(p xy, k float64) xy { return p * complex(k, 0) }

func distance(a, b xy) float64 { return cmplx.Abs(a - b) }

func heading(degrees float64) xy { return cmplx.Rect(1, degrees*math.Pi/180) }

// lonLat puts the town in the open Atlantic, where no base map contradicts it.
func lonLat(p xy) orb.Point {
	round := func(v float64) float64 { return math.Round(v*1e6) / 1e6 }
	return orb.Point{round(-75.6 + real(p)/93_450), round(33 + imag(p)/110_900)}
}

// curve returns a Catmull-Rom spline through the points, in steps of about step metres.
func curve(step float64, points ...xy) []xy {
	var line []xy
	for i := range len(points) - 1 {
		a, b, c, d := points[max(i-1, 0)], points[i], points[i+1], points[min(i+2, len(points)-1)]
		n := math.Ceil(distance(b, c) / step)
		for k := 0.0; k < n; k++ {
			t := complex(k/n, 0)
			line = append(line, b+t*(c-a+t*(2*a-5*b+4*c-d+t*(3*(b-c)+d-a)))/2)
		}
	}
	return append(line, points[len(points)-1])
}

// beside returns a line moved to its left by a distance that may vary with the
// share of the way along it.
func beside(line []xy, metres func(share float64) float64) []xy {
	moved := make([]xy, len(line))
	for i, p := range line {
		along := line[min(i+1, len(line)-1)] - line[max(i-1, 0)]
		moved[i] = p + scale(along*1i, metres(float64(i)/float64(len(line)-1))/cmplx.Abs(along))
	}
	return moved
}

func by(metres float64) func(float64) float64 { return func(float64) float64 { return metres } }

func reversed(line []xy) []xy {
	line = slices.Clone(line)
	slices.Reverse(line)
	return line
}

// ring joins lines into a closed one.
func ring(lines ...[]xy) []xy { return append(slices.Concat(lines...), lines[0][0]) }

// band returns the ring that reaches the given distance to each side of a line.
func band(line []xy, metres func(share float64) float64) []xy {
	return ring(beside(line, func(s float64) float64 { return -metres(s) }), reversed(beside(line, metres)))
}

func onEarth(line []xy) orb.Ring {
	r := make(orb.Ring, len(line))
	for i, p := range line {
		r[i] = lonLat(p)
	}
	return r
}

func inside(area orb.Ring, p xy) bool { return planar.RingContains(area, lonLat(p)) }

// crossing returns where ab crosses cd.
func crossing(a, b, c, d xy) (xy, bool) {
	cross := func(p, q xy) float64 { return imag(cmplx.Conj(p) * q) }
	t, u := cross(c-a, d-c)/cross(b-a, d-c), cross(c-a, b-a)/cross(b-a, d-c)
	return a + scale(b-a, t), t >= 0 && t <= 1 && u >= 0 && u <= 1
}

// nearest returns the index of the point nearest to p.
func nearest(points []xy, p xy) (best int) {
	for i, q := range points {
		if distance(p, q) < distance(p, points[best]) {
			best = i
		}
	}
	return best
}

func near(points []xy, p xy, metres float64) bool {
	return slices.ContainsFunc(points, func(q xy) bool {
		d := p - q
		return real(d)*real(d)+imag(d)*imag(d) < metres*metres
	})
}
