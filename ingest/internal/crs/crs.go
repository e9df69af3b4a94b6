// Package crs turns the coordinates of the systems that counties use into
// WGS 84 longitude and latitude.
//
// It shifts no datum. It accepts those that lie within about two metres of
// WGS 84, such as every realisation of NAD83, and refuses the rest.
package crs

import (
	"fmt"
	"math"
	"regexp"
	"strings"
)

// System is a coordinate system whose x runs east and whose y runs north.
type System struct {
	Name string
	// inverse is nil for a system in degrees.
	inverse inverse
	grid    grid
}

// WGS84 is longitude and latitude in degrees.
var WGS84 = &System{Name: "WGS 84"}

// UnsupportedError reports a well-formed system that cannot be converted.
type UnsupportedError struct {
	Name string
	// Cause names the datum or projection at fault, if it is known.
	Cause string
	// Projected is true if the system is known not to be in degrees.
	Projected bool
}

func (e *UnsupportedError) Error() string {
	if e.Cause == "" {
		return fmt.Sprintf("the coordinate system %.120q is not supported", e.Name)
	}
	return fmt.Sprintf("the coordinate system %.120q is not supported (%s)", e.Name, e.Cause)
}

var (
	// codePattern matches EPSG:2249, its URN and URL forms, a bare number, and
	// any of them followed by a vertical system.
	codePattern   = regexp.MustCompile(`(?i)^(?:(?:.*[:/])?(?:epsg|esri)(?:[:/][\d.]*[:/]|\.xml#|[:/ ]*))?(\d{4,6})(?:\+\d+|/[a-z0-9]*/?)?$`)
	lonLatPattern = regexp.MustCompile(`(?i)(?:^|[:/])(?:crs:?8[34]h?|wgs[ _]?(?:19)?84)$`)
)

// Parse reads a code such as "EPSG:2249", or WKT in the Esri, OGC 1 or OGC 2 dialect.
func Parse(text string) (*System, error) {
	text = strings.TrimSpace(text)
	if strings.HasSuffix(text, "]") || strings.HasSuffix(text, ")") {
		return fromWKT(text)
	}
	if lonLatPattern.MatchString(text) {
		return WGS84, nil
	}
	if match := codePattern.FindStringSubmatch(text); match != nil {
		return fromCode(match[1])
	}
	return nil, fmt.Errorf("%.80q is neither a code such as EPSG:2249 nor complete WKT", text)
}

// Geographic reports whether coordinates are degrees.
func (s *System) Geographic() bool { return s.inverse == nil }

// LonLat converts a point. It reports false for one that is nowhere on Earth.
func (s *System) LonLat(x, y float64) (lon, lat float64, ok bool) {
	if s.Geographic() {
		return x, y, math.Abs(x) <= 180 && math.Abs(y) <= 90
	}
	east, phi := s.inverse(x*s.grid.unit-s.grid.x0, y*s.grid.unit-s.grid.y0)
	ok = math.Abs(east) <= math.Pi+1e-9 && math.Abs(phi) < math.Pi/2
	return math.Remainder(east/degree+s.grid.lon0, 360), phi / degree, ok
}

// grid holds a projection's parameters, in degrees and metres.
type grid struct {
	method string
	// unit is the length of one unit of x and y.
	unit           float64
	lat0, lon0     float64
	scale          float64
	x0, y0         float64
	lat1, lat2     float64
	azimuth, angle float64
	// radius and invFlattening give the ellipsoid; the latter is 0 for a sphere.
	radius, invFlattening float64
}

func (g grid) system(name string) (*System, error) {
	build, known := methods[g.method]
	if !known {
		// EPSG names a projected system "base / projection".
		return nil, &UnsupportedError{Name: name, Projected: strings.Contains(name, " / ")}
	}
	s := &System{Name: name, grid: g, inverse: build(g, newEllipsoid(g.radius, g.invFlattening))}
	if east, phi := s.inverse(0, 0); math.IsNaN(east+phi) || !(g.unit > 0 && g.scale > 0) {
		return nil, fmt.Errorf("the parameters of %.120q describe no map", name)
	}
	return s, nil
}
