package layer

import (
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
)

const utm19 = `PROJCS["NAD_1983_UTM_Zone_19N",GEOGCS["GCS_North_American_1983",DATUM["D_North_American_1983",SPHEROID["GRS_1980",6378137.0,298.257222101]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["Central_Meridian",-69.0],PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1.0]]`

// withCRS is a collection of one point, with a crs member after the features.
func withCRS(name, coordinates string) string {
	text := strings.TrimSuffix(collection(feature("", shape("Point", coordinates))), "}")
	return text + `,"crs":{"type":"name","properties":{"name":"` + name + `"}}}`
}

func TestWaysToGiveACoordinateSystem(t *testing.T) {
	// 45 degrees north on the central meridian of UTM zone 19.
	const grid = "x,y\n500000,4982950.4\n"
	for name, c := range map[string]struct{ path, crs string }{
		"code":            {write(t, "t.csv", grid), "EPSG:26919"},
		"WKT":             {write(t, "t.csv", grid), utm19},
		"path":            {write(t, "t.csv", grid), write(t, "zone.prj", "\ufeff"+utm19+"\r\n")},
		"sidecar":         {files{"t.csv": grid, "t.prj": utm19}.write(t, "t.csv"), ""},
		"grouped digits":  {write(t, "t.csv", "easting;northing\n500.000;4.982.950,4\n"), "26919"},
		"member":          {write(t, "f.json", withCRS("urn:ogc:def:crs:EPSG::26919", "[500000,4982950.4]")), ""},
		"the file's wins": {write(t, "f.json", withCRS("EPSG:26919", "[500000,4982950.4]")), "EPSG:2249"},
		"for other files": {write(t, "t.csv", "lon,lat\n-69,45\n"), "EPSG:2249"},
	} {
		got := mustRead(t, c.path, Options{CRS: c.crs}).Features[0].Geometry.Bound().Min
		if off := geo.Distance(got, orb.Point{-69, 45}); off > 0.1 {
			t.Errorf("%s: %v is %.1f m off", name, got, off)
		}
	}
}

func TestCoordinateSystemFaults(t *testing.T) {
	for text, phrases := range map[string][]string{
		withCRS("EPSG:4267", "[-71,42]"):       {"NAD27", "ogr2ogr -t_srs EPSG:4326"},
		withCRS("EPSG:2249", "[-71,42]"):       {"coordinates are degrees", "-a_srs EPSG:4326"},
		withCRS("CRS84", "[760000,2960000]"):   {"not degrees", "-a_srs"},
		withCRS("", "[760000,2960000]"):        {"not degrees", "--crs"},
		withCRS("EPSG:4326", "[39.1,-121.5]"):  {"swapped", "+axis=neu"},
		withCRS("EPSG:26919", "[500000,9e10]"): {"feature 1", "not a place"},
	} {
		wantRefusal(t, write(t, "f.json", text), Options{}, phrases...)
	}
	table := write(t, "t.csv", "x,y\n760000,460000\n")
	wantRefusal(t, table, Options{CRS: "EPSG:26786"}, "NAD27 / Massachusetts", `-s_srs "EPSG:26786"`, "X_POSSIBLE_NAMES=x")
	wantRefusal(t, table, Options{CRS: "state plane"}, "--crs", "EPSG code")
	wantRefusal(t, table, Options{CRS: "missing.prj"}, "no such file")
}
