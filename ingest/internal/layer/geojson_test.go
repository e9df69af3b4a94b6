package layer

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func feature(properties, geometry string) string {
	return `{"type":"Feature","properties":{` + properties + `},"geometry":` + geometry + `}`
}

func collection(features ...string) string {
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + `]}`
}

func shape(kind, coordinates string) string {
	return `{"type":"` + kind + `","coordinates":` + coordinates + `}`
}

func TestGeoJSONLayouts(t *testing.T) {
	a := feature(`"id":9007199254740993,"name":"Peña \"]\\"`, shape("Point", "[1, 2, 30]"))
	b := `{"geometry":{"coordinates":["3","4"],"type":"point"},"properties":{"more":{"a":[1]},"ID":7.0},"type":"Feature"}`
	for name, text := range map[string]string{
		"collection":   collection(a, "null", b),
		"marked":       "\ufeff\n" + collection(a, b),
		"UTF-16":       encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), collection(a, b)),
		"Windows-1252": encode(t, charmap.Windows1252, collection(a, b)),
		"lines":        a + "\r\n" + b + "\n",
		"sequence":     "\x1e" + a + "\n\x1e" + b + "\n",
		"array":        "[" + a + "," + b + "]",
	} {
		t.Run(name, func(t *testing.T) {
			wantRows(t, mustRead(t, write(t, "f.geojson", text), Options{}), "id name more",
				`9007199254740993|Peña "]\||POINT(1 2)`, `7||{"a":[1]}|POINT(3 4)`)
		})
	}
}

func TestFeatureIDIsExact(t *testing.T) {
	l := mustRead(t, write(t, "f.json", `{"type":"Feature","id":18446744073709551617,"geometry":null}`), Options{})
	if got := l.Features[0].ID; got != "18446744073709551617" {
		t.Errorf("got %s", got)
	}
}

func TestJSONNumbersKeepTheirPoint(t *testing.T) {
	l := mustRead(t, write(t, "f.json", collection(feature(`"v":1.234`, "null"), feature(`"v":"1.234"`, "null"))), Options{Decimal: ","})
	if got := column(t, l, "v"); got != "1.234 1234" {
		t.Errorf("got %s", got)
	}
}

func TestGeoJSONGeometries(t *testing.T) {
	for geometry, want := range map[string]string{
		"null":                                      "",
		"{}":                                        "",
		shape("Point", "[]"):                        "",
		shape("Point", "null"):                      "",
		shape("Point", "[null,null]"):               "",
		shape("Point", `["NaN","NaN"]`):             "",
		shape("Point", "[NaN,NaN]"):                 "",
		shape("LineString", "[[1,2]]"):              "",
		shape("MultiPolygon", "[[[]]]"):             "",
		shape("Polygon", "[[[0,0],[1,0],[1,1]]]"):   "POLYGON((0 0,1 0,1 1,0 0))",
		shape("MultiLineString", "[[[1,2],[3,4]]]"): "LINESTRING(1 2,3 4)",
		shape("MultiPoint", "[[1,2],[3,4]]"):        "MULTIPOINT((1 2),(3 4))",
		`{"type":"GeometryCollection","geometries":[` + shape("Point", "[1,2]") + "," + shape("Point", "[]") + "," +
			shape("LineString", "[[1,2],[3,4]]") + `]}`: "GEOMETRYCOLLECTION(POINT(1 2),LINESTRING(1 2,3 4))",
	} {
		wantRows(t, mustRead(t, write(t, "f.json", feature("", geometry)), Options{}), "", want)
	}
}

func TestBadCoordinatesAreListedTogether(t *testing.T) {
	var features []string
	for _, geometry := range []string{
		shape("Point", "[5]"), shape("Point", "[5,null]"), shape("Point", "[1e999,2]"), shape("Point", "[[1,2]]"),
		shape("LineString", "[[1,2],[null,null]]"), shape("Polygon", "[1,2]"), shape("Circle", "[1,2]"), `"POINT(1 2)"`,
	} {
		features = append(features, feature("", geometry))
	}
	wantRefusal(t, write(t, "f.json", collection(features...)), Options{}, "8 faults", "feature 1:", "feature 8:")
}

func TestJSONThatIsNoLayer(t *testing.T) {
	point := feature("", shape("Point", "[1,2]"))
	for text, phrase := range map[string]string{
		collection(point, point)[:150]:                                "cut short after feature 1",
		collection(point, "{'a'}"):                                    "not valid after feature 1",
		collection(point, feature(`"a":None`, "null")):                "not valid after feature 1",
		`{"name":"x"}`:                                                "not GeoJSON",
		`[["NAME","P1"],["a","1"]]`:                                   "not GeoJSON",
		`{"features":[{"attributes":{},"geometry":{"x":1}}]}`:         "Esri JSON",
		`{"type":"Topology","objects":{},"arcs":[]}`:                  "TopoJSON",
		`{"version":0.6,"elements":[]}`:                               "Overpass",
		`{"error":{"code":499,"message":"Token Required"}}`:           "Token Required",
		`<!DOCTYPE html><html>`:                                       "web page",
		"```json\n{}\n```":                                            "```",
		`{"features":[],"properties":{"exceededTransferLimit":true}}`: "only part",
	} {
		wantRefusal(t, write(t, "f.json", text), Options{}, phrase)
	}
}
