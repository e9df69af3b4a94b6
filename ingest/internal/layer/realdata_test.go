package layer

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/project"

	"evacgis/ingest/internal/gdaltest"
	"evacgis/internal/shareddata"
)

func TestPublishedFiles(t *testing.T) {
	for _, c := range []struct {
		file, field string
		rows        int
		sum         float64
		// corner is the west and south edge.
		corner orb.Point
	}{
		{file: "../jefferson-county-tx/tl_2025_48245_roads.shp", field: "MTFCC", rows: 8363, corner: orb.Point{-94.4451, 29.6308}},
		{file: "stateplane-feet-streets/streets.shp", field: "Length", rows: 293},
		{file: "stateplane-feet-streets/schools.shp", field: "POLYID", rows: 8},
		{file: "tiger-edges-tallahassee/Tallahassee-FL-2010.shp", field: "TLID", rows: 567},
		{"census_blocks_leon_fl_2010.zip", "POP100", 6198, 275487, orb.Point{-84.7066, 30.2741}},
		{file: "sao_paulo_hexgrid_EPSG32723.gpkg", field: "population", rows: 323, sum: 517570},
		{file: "arcgis_hub_winchester_fire_stations.geojson", field: "OBJECTID", rows: 4, corner: orb.Point{-78.1807, 39.1609}},
		{file: "ACSDT5Y2020.B01003-Data.csv", field: "B01003_001E", rows: 4002, sum: 5169517},
		{file: "fema_nss_shelters_ct.csv", field: "evacuation", rows: 791, corner: orb.Point{-73.7096, 41.0161}},
		{file: "volusia_evac_zones.zip", field: "EvacZone", rows: 10},
	} {
		t.Run(filepath.Base(c.file), func(t *testing.T) {
			l := mustRead(t, shareddata.Path(t, "formats", c.file), Options{TableOnly: c.rows == 4002})
			if len(l.Features) != c.rows || l.Field(c.field) < 0 || l.Warnings != nil {
				t.Fatalf("got %d rows, fields %q and warnings %q", len(l.Features), l.Fields, l.Warnings)
			}
			numbers, err := l.Numbers(l.Field(c.field))
			sum, corner := 0.0, orb.Point{180, 90}
			for i, n := range numbers {
				sum += n.Value
				for _, p := range vertices(l.Features[i].Geometry) {
					corner = orb.Point{min(corner[0], p[0]), min(corner[1], p[1])}
				}
			}
			if err != nil || c.sum != 0 && sum != c.sum {
				t.Errorf("%s sums to %v (%v), want %v", c.field, sum, err, c.sum)
			}
			if c.corner != (orb.Point{}) && geo.Distance(corner, c.corner) > 10 {
				t.Errorf("the south-west corner is %v, want %v", corner, c.corner)
			}
		})
	}
}

func vertices(g orb.Geometry) (points []orb.Point) {
	project.Geometry(g, func(p orb.Point) orb.Point {
		points = append(points, p)
		return p
	})
	return points
}

// convert has ogr2ogr write the source under a new name.
func convert(t *testing.T, source, name string, options ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	gdaltest.Run(t, "", "ogr2ogr", append(options, path, source)...)
	return path
}

// wantSameShapes allows two metres, and any order of rings and vertices.
func wantSameShapes(t *testing.T, got, want *Layer) {
	t.Helper()
	if len(got.Features) != len(want.Features) {
		t.Fatalf("got %d features, want %d", len(got.Features), len(want.Features))
	}
	for i, f := range got.Features {
		a, b := f.Geometry, want.Features[i].Geometry
		off := max(geo.Distance(a.Bound().Min, b.Bound().Min), geo.Distance(a.Bound().Max, b.Bound().Max))
		if off > 2 || a.GeoJSONType() != b.GeoJSONType() || len(vertices(a)) != len(vertices(b)) || math.Abs(geo.Area(a)-geo.Area(b)) > 1+1e-4*geo.Area(b) {
			t.Fatalf("%s: a %s of %v m², %.1f m from a %s of %v m²", f.Record, a.GeoJSONType(), geo.Area(a), off, b.GeoJSONType(), geo.Area(b))
		}
	}
}

func TestProjectedFilesAgreeWithGDAL(t *testing.T) {
	for _, file := range []string{
		"stateplane-feet-streets/streets.shp", "tiger-edges-tallahassee/Tallahassee-FL-2010.shp",
		"sao_paulo_hexgrid_EPSG32723.gpkg", "volusia_evac_zones.zip",
	} {
		t.Run(filepath.Base(file), func(t *testing.T) {
			path := shareddata.Path(t, "formats", file)
			source := path
			if ext(path) == ".zip" {
				source = "/vsizip/" + path
			}
			wantSameShapes(t, mustRead(t, path, Options{}), mustRead(t, convert(t, source, "l.geojson", "-t_srs", "EPSG:4326"), Options{}))
		})
	}
}

func TestFormatsThatGDALWritesReadTheSame(t *testing.T) {
	for file, field := range map[string]string{"centerlines": "Street", "flood_100yr": "fld_zone", "shelters": "Capacity"} {
		source := shareddata.Path(t, "cambridge-ma", "cambridge_"+file+".geojson")
		want := mustRead(t, source, Options{})
		formats := map[string][]string{
			"feet.shp": {"-t_srs", "EPSG:2249", "-dim", "XYZM"},
			"utm.gpkg": {"-t_srs", "EPSG:32619", "-dim", "XYZM", "-nlt", "PROMOTE_TO_MULTI"},
			"wkt.csv":  {"-t_srs", "EPSG:3857", "-lco", "GEOMETRY=AS_WKT", "-lco", "CREATE_CSVT=YES", "-lco", "SEPARATOR=SEMICOLON"},
		}
		if file == "shelters" {
			formats["xy.xlsx"] = []string{"-dialect", "sqlite", "-sql", "select Capacity, ST_X(geometry) x, ST_Y(geometry) y from cambridge_shelters"}
		}
		for name, options := range formats {
			t.Run(file+"/"+stem(name), func(t *testing.T) {
				got := mustRead(t, convert(t, source, name, options...), Options{})
				wantSameShapes(t, got, want)
				if !slices.EqualFunc(got.Features, want.Features, func(a, b Feature) bool {
					return a.Values[got.Field(field)] == b.Values[want.Field(field)]
				}) {
					t.Errorf("the values of %s differ", field)
				}
			})
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, file := range []string{"cambridge-ma/cambridge_centerlines.geojson", "jefferson-county-tx/tl_2025_48245_roads.shp", "formats/fema_nss_shelters_ct.csv"} {
		b.Run(filepath.Base(file), func(b *testing.B) {
			for path := shareddata.Path(b, file); b.Loop(); {
				mustRead(b, path, Options{})
			}
		})
	}
}
