package crs

import (
	_ "embed"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// generate.py writes both tables.
var (
	// systemTable has a line for each code: the code, the name and, if the
	// system is supported, the fields of a grid in order, blank for zero.
	//go:embed systems.tsv
	systemTable string
	// datumTable has a line for each name of a datum that counts as WGS 84.
	//go:embed datums.txt
	datumTable string
)

const (
	earthRadius        = 6378137
	earthInvFlattening = 298.257222101
)

// webMercatorCodes are the retired and unofficial codes for EPSG:3857.
var webMercatorCodes = map[string]bool{"3785": true, "900913": true, "102100": true, "102113": true}

func fromCode(code string) (*System, error) {
	if webMercatorCodes[code] {
		code = "3857"
	}
	_, rest, found := strings.Cut(systemTable, "\n"+code+"\t")
	if !found {
		return nil, &UnsupportedError{Name: label(code), Cause: "the code is not known", Projected: len(code) == 6}
	}
	line, _, _ := strings.Cut(rest, "\n")
	cells := append(strings.Split(strings.TrimSpace(line), "\t"), "")
	name := fmt.Sprintf("%s (%s)", cells[0], label(code))
	g := grid{method: cells[1]}
	if g.method == "longlat" {
		return &System{Name: name}, nil
	}
	fields := []*float64{&g.unit, &g.lat0, &g.lon0, &g.scale, &g.x0, &g.y0, &g.lat1, &g.lat2, &g.azimuth, &g.angle, &g.radius, &g.invFlattening}
	for i, cell := range cells[2:min(len(cells), 2+len(fields))] {
		*fields[i], _ = strconv.ParseFloat(cell, 64) // blank is zero
	}
	if g.radius == 0 {
		g.radius, g.invFlattening = earthRadius, earthInvFlattening
	}
	return g.system(name)
}

// label puts a code's authority before it.
func label(code string) string {
	if len(code) == 6 {
		return "ESRI:" + code
	}
	return "EPSG:" + code
}

// key reduces a name to its letters and digits in lower case.
func key(name string) string {
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return strings.ToLower(strings.Join(words, ""))
}

func datumKey(name string) string {
	return strings.TrimSuffix(key(strings.TrimPrefix(strings.ToLower(name), "d_")), "ensemble")
}

// isModernDatum reports whether a datum of this name counts as WGS 84.
func isModernDatum(name string) bool {
	name = datumKey(name)
	for _, family := range []string{
		"nad83", "nad1983", "northamerican1983", "northamericandatum1983", "northamericandatumof1983",
		"wgs84", "wgs1984", "worldgeodeticsystem1984", "itrf", "internationalterrestrialreferenceframe",
	} {
		if strings.HasPrefix(name, family) {
			return true
		}
	}
	for line := range strings.Lines(datumTable) {
		if datumKey(line) == name {
			return true
		}
	}
	return false
}
