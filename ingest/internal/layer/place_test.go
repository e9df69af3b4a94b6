package layer

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"evacgis/ingest/internal/gdaltest"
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
		"code":              {write(t, "t.csv", grid), "EPSG:26919"},
		"WKT":               {write(t, "t.csv", grid), utm19},
		"path":              {write(t, "t.csv", grid), write(t, "zone.prj", "\ufeff"+utm19+"\r\n")},
		"sidecar":           {files{"t.csv": grid, "t.prj": utm19}.write(t, "t.csv"), ""},
		"grouped digits":    {write(t, "t.csv", "easting;northing\n500.000;4.982.950,4\n"), "26919"},
		"member":            {write(t, "f.json", withCRS("urn:ogc:def:crs:EPSG::26919", "[500000,4982950.4]")), ""},
		"the file's wins":   {write(t, "f.json", withCRS("EPSG:26919", "[500000,4982950.4]")), "EPSG:2249"},
		"NAD27, for others": {write(t, "t.csv", "lon,lat\n-69,45\n"), "EPSG:26719"},
		"for other files":   {write(t, "t.csv", "lon,lat\n-69,45\n"), "EPSG:2249"},
	} {
		got := mustRead(t, c.path, Options{CRS: c.crs}).Features[0].Geometry.Bound().Min
		if off := geo.Distance(got, orb.Point{-69, 45}); off > 0.1 {
			t.Errorf("%s: %v is %.1f m off", name, got, off)
		}
	}
}

func TestOverruledSystemIsAnnounced(t *testing.T) {
	path := write(t, "f.json", withCRS("EPSG:26919", "[500000,4982950.4]"))
	wantWarning(t, mustRead(t, path, Options{CRS: "EPSG:26918"}), "not in that of --crs")
	if l := mustRead(t, path, Options{CRS: utm19}); len(l.Warnings) > 0 {
		t.Errorf("warnings %q for the same system", l.Warnings)
	}
}

func TestCoordinateSystemFaults(t *testing.T) {
	for text, phrases := range map[string][]string{
		withCRS("EPSG:4267", "[-71,42]"):       {"NAD27", "ogr2ogr -t_srs EPSG:4326"},
		withCRS("EPSG:2249", "[-71,42]"):       {"coordinates are degrees", "-a_srs EPSG:4326"},
		withCRS("CRS84", "[760000,2960000]"):   {"not degrees", "-a_srs"},
		withCRS("", "[760000,2960000]"):        {"not degrees", "--crs"},
		withCRS("EPSG:4326", "[39.1,-121.5]"):  {"swapped", "axisswap"},
		withCRS("EPSG:26919", "[500000,9e10]"): {"feature 1", "not a place"},
	} {
		wantRefusal(t, write(t, "f.json", text), Options{}, phrases...)
	}
	table := write(t, "t.csv", "x,y\n760000,460000\n")
	wantRefusal(t, table, Options{CRS: "EPSG:26786"}, "NAD27 / Massachusetts", `-s_srs "EPSG:26786"`, "X_POSSIBLE_NAMES=x")
	wantRefusal(t, write(t, "t.csv", "lon,lat\n-69,45\n"), Options{CRS: "EPSG:4267"}, "NAD27")
	wantRefusal(t, table, Options{CRS: "state plane"}, "--crs", "EPSG code")
	wantRefusal(t, table, Options{CRS: "missing.prj"}, "no such file")
}

func TestSuggestedCommandsMendTheFile(t *testing.T) {
	for _, c := range []struct {
		path, crs string
		want      orb.Point
	}{
		{write(t, "f.geojson", withCRS("CRS84", "[39,-121]")), "", orb.Point{-121, 39}},
		{write(t, "f.geojson", withCRS("EPSG:2249", "[-71,42]")), "", orb.Point{-71, 42}},
		{write(t, "t.csv", "x,y\n500000,4982733\n"), "EPSG:26719", orb.Point{-69, 45}},
	} {
		_, err := Read(c.path, Options{CRS: c.crs})
		if err == nil {
			t.Fatalf("%s was not refused", c.path)
		}
		_, command, _ := strings.Cut(err.Error(), "ogr2ogr ")
		args := regexp.MustCompile(`"[^"]*"|\S+`).FindAllString(command, -1)
		for i := range args {
			args[i] = strings.Trim(args[i], `"`)
		}
		output := filepath.Join(t.TempDir(), args[len(args)-2])
		args[len(args)-2] = output
		gdaltest.Run(t, "", "ogr2ogr", args...)
		// The shift from NAD27 is some 40 m here.
		if got := mustRead(t, output, Options{}).Features[0].Geometry.Bound().Min; geo.Distance(got, c.want) > 100 {
			t.Errorf("ogr2ogr %s gave %v, want %v", command, got, c.want)
		}
	}
}
