package crs

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

var (
	geographicKeywords = []string{"GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"}
	projectedKeywords  = []string{"PROJCS", "PROJCRS", "PROJECTEDCRS"}
)

// wktMethods maps the keys of projection names in all three dialects to methods.
var wktMethods = map[string]string{
	"transversemercator": "tmerc", "gausskruger": "tmerc",
	"lambertconformalconic": "lcc", "lambertconformalconic1sp": "lcc", "lambertconformalconic2sp": "lcc",
	"lambertconicconformal1sp": "lcc", "lambertconicconformal2sp": "lcc",
	"albers": "aea", "albersconicequalarea": "aea", "albersequalarea": "aea",
	"mercator": "merc", "mercator1sp": "merc", "mercator2sp": "merc", "mercatorvarianta": "merc", "mercatorvariantb": "merc",
	"mercatorauxiliarysphere": "web", "popularvisualisationpseudomercator": "web",
	"hotineobliquemercator": "omerc", "hotineobliquemercatorvarianta": "omerc",
	"hotineobliquemercatorazimuthnaturalorigin": "omerc", "rectifiedskeworthomorphicnaturalorigin": "omerc",
	"hotineobliquemercatorazimuthcenter": "omerc-centre", "hotineobliquemercatorvariantb": "omerc-centre",
}

func fromWKT(text string) (*System, error) {
	root, err := parseWKT(text)
	if err != nil {
		return nil, err
	}
	n := horizontal(root)
	if n == nil {
		return nil, &UnsupportedError{Name: root.children[0].name(), Cause: "it is not tied to the Earth by a map projection"}
	}
	base := n
	if slices.Contains(projectedKeywords, n.keyword) {
		base = n.child(geographicKeywords...)
	}
	if cause := datumFault(base); cause != "" {
		return nil, &UnsupportedError{Name: n.name(), Cause: cause, Projected: base != n}
	}
	if base == n {
		return &System{Name: n.name()}, nil
	}
	g, cause := readGrid(n, datumOf(base).child("SPHEROID", "ELLIPSOID"))
	if cause != "" {
		return nil, &UnsupportedError{Name: n.name(), Cause: cause, Projected: base != n}
	}
	return g.system(n.name())
}

// horizontal finds the map part of a compound or bound system.
func horizontal(n *node) *node {
	for ; n != nil; n = n.child("COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS") {
		if found := n.child(slices.Concat(projectedKeywords, geographicKeywords)...); found != nil {
			return found
		}
	}
	return nil
}

func datumOf(base *node) *node { return base.child("DATUM", "ENSEMBLE", "GEODETICDATUM", "TRF") }

// datumFault says why a geographic system cannot pass for WGS 84, if it cannot.
func datumFault(base *node) string {
	datum := datumOf(base)
	switch meridian := base.child("PRIMEM", "PRIMEMERIDIAN"); {
	case datum == nil:
		return "it names no datum"
	case !isModernDatum(datum.name()) && !isUnnamedModernDatum(datum):
		return fmt.Sprintf("its datum, %.80q, needs a shift to WGS 84", datum.name())
	case meridian != nil && meridian.number(1) != 0:
		return "its prime meridian is not Greenwich"
	case !isDegree(base.unit(degree)), base.child("DERIVINGCONVERSION") != nil:
		return "its coordinates are not plain degrees"
	}
	return ""
}

func isDegree(radians float64) bool { return math.Abs(radians/degree-1) < 1e-6 }

// isUnnamedModernDatum accepts what GDAL writes for a system that was defined
// by the GRS 80 or WGS 84 ellipsoid alone.
func isUnnamedModernDatum(datum *node) bool {
	name, shape := datumKey(datum.name()), datum.child("SPHEROID", "ELLIPSOID")
	if shift := datum.child("TOWGS84"); shift != nil && math.Hypot(math.Hypot(shift.number(0), shift.number(1)), shift.number(2)) > 2.5 {
		return false
	}
	unnamed := strings.HasPrefix(name, "unknown") && !strings.Contains(name, "using") || strings.HasPrefix(name, "grs")
	return unnamed && shape.number(1) == earthRadius && math.Abs(shape.number(2)-earthInvFlattening) < 1e-3
}

// readGrid reads a projected system, or says what it cannot read.
func readGrid(n, shape *node) (g grid, cause string) {
	holder := n.child("CONVERSION")
	if holder == nil {
		holder = n
	}
	projection := holder.child("PROJECTION", "METHOD").name()
	unset := math.NaN()
	g = grid{
		method: wktMethods[key(projection)], unit: n.unit(unset), scale: 1, lat1: unset, lat2: unset, angle: unset,
		radius: shape.number(1) * shape.unit(1), invFlattening: shape.number(2),
	}
	if g.method == "" {
		return g, fmt.Sprintf("its projection is %.80q", projection)
	}
	for _, axis := range n.all("AXIS") {
		if direction := key(axis.value(1)); direction == "west" || direction == "south" {
			return g, "an axis runs " + direction
		}
	}
	for _, parameter := range holder.all("PARAMETER") {
		if !g.set(parameter) {
			return g, fmt.Sprintf("its parameter %.80q is %.40q", parameter.name(), parameter.value(1))
		}
	}
	if g.method == "web" || g.method == "merc" && isWebMercator(n) {
		g.method, g.invFlattening = "merc", 0
	}
	g.fillDefaults()
	return g, ""
}

// isWebMercator spots the OGC WKT1 for Web Mercator, which reads as the true
// Mercator but for its name or an extension.
func isWebMercator(n *node) bool {
	name := key(n.name())
	return strings.Contains(n.child("EXTENSION").value(1), "+b=6378137") || n.child("AUTHORITY").value(1) == "3857" ||
		slices.ContainsFunc([]string{"pseudo", "web", "google", "popular"}, func(word string) bool { return strings.Contains(name, word) })
}

// set stores a parameter, and reports whether it was understood.
func (g *grid) set(parameter *node) bool {
	v := parameter.number(1)
	angle, length := v, v*parameter.unit(g.unit)
	// WKT rounds the degree, which would take a latitude of 90 past the pole.
	if unit := parameter.unit(degree); !isDegree(unit) {
		angle *= unit / degree
	}
	switch name := strings.ReplaceAll(key(parameter.name()), "center", "centre"); name {
	case "falseeasting", "eastingatfalseorigin", "eastingatprojectioncentre":
		g.x0 = length
	case "falsenorthing", "northingatfalseorigin", "northingatprojectioncentre":
		g.y0 = length
	case "latitudeoforigin", "latitudeofcentre", "latitudeofnaturalorigin", "latitudeoffalseorigin", "latitudeofprojectioncentre":
		g.lat0 = angle
	case "centralmeridian", "longitudeoforigin", "longitudeofcentre", "longitudeofnaturalorigin", "longitudeoffalseorigin", "longitudeofprojectioncentre":
		g.lon0 = angle
	case "standardparallel1", "latitudeof1ststandardparallel":
		g.lat1 = angle
	case "standardparallel2", "latitudeof2ndstandardparallel":
		g.lat2 = angle
	case "scalefactor", "scalefactoratnaturalorigin", "scalefactoroninitialline", "scalefactoratprojectioncentre":
		g.scale = v
	case "azimuth", "azimuthofinitialline", "azimuthatprojectioncentre":
		g.azimuth = angle
	case "rectifiedgridangle", "anglefromrectifiedtoskewgrid", "xyplanerotation":
		g.angle = angle
		return strings.HasPrefix(g.method, "omerc") && !math.IsNaN(angle) || v == 0
	default:
		return name == "auxiliaryspheretype" && v == 0
	}
	return !math.IsNaN(angle + length)
}

func (g *grid) fillDefaults() {
	if math.IsNaN(g.lat1) {
		g.lat1 = g.lat0
	}
	if math.IsNaN(g.lat2) {
		g.lat2 = g.lat1
	}
	if math.IsNaN(g.angle) {
		g.angle = g.azimuth
	}
}
