package crs

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"evacgis/ingest/internal/gdaltest"
)

const toleranceMetres = 2

func TestAgainstGDAL(t *testing.T) {
	for code, centre := range map[string]orb.Point{
		"EPSG:2249":   {-71.1, 42.4},  // Lambert, US feet
		"EPSG:26986":  {-71.1, 42.4},  // Lambert, metres
		"EPSG:2223":   {-112, 33.4},   // Transverse Mercator, international feet
		"EPSG:2881":   {-81.1, 29.1},  // HARN
		"EPSG:3735":   {-83, 40},      // Ohio South
		"EPSG:3498":   {-118.2, 34},   // NSRS2007
		"EPSG:6588":   {-94.1, 30},    // 2011
		"EPSG:6794":   {-121.2, 44.2}, // Lambert with one parallel
		"EPSG:26931":  {-134.4, 58.3}, // Alaska zone 1
		"EPSG:26940":  {179.3, 51.5},  // across the antimeridian
		"EPSG:3078":   {-84.5, 42.7},  // Michigan GeoRef
		"EPSG:8065":   {-111, 32.2},   // oblique, from the centre
		"EPSG:26917":  {-77, 39},      // UTM, outside its zone
		"EPSG:32723":  {-46.6, -23.5}, // UTM south
		"EPSG:5070":   {-122, 47},     // Albers
		"EPSG:3577":   {151, -33.9},   // Albers south
		"EPSG:3112":   {151, -33.9},   // Lambert south
		"EPSG:3204":   {-66, -62},     // Lambert with its origin at the pole
		"EPSG:3857":   {-71.1, 42.4},  // Web Mercator
		"EPSG:3395":   {-71.1, 42.4},  // true Mercator
		"ESRI:102686": {-71.1, 42.4},
	} {
		t.Run(code, func(t *testing.T) {
			t.Parallel()
			texts := []string{code}
			for _, dialect := range []string{"wkt_esri", "wkt1", "wkt2"} {
				texts = append(texts, gdaltest.Run(t, "", "gdalsrsinfo", "-o", dialect, code))
			}
			compare(t, code, centre, texts...)
		})
	}
}

// compare has GDAL project points around centre, and takes them back with each
// spelling of the system.
func compare(t *testing.T, code string, centre orb.Point, spellings ...string) {
	t.Helper()
	var points []orb.Point
	var input strings.Builder
	for _, step := range []orb.Point{{0, 0}, {-0.9, -0.6}, {0.9, -0.6}, {-0.9, 0.6}, {0.9, 0.6}} {
		p := orb.Point{math.Remainder(centre[0]+step[0], 360), centre[1] + step[1]}
		points = append(points, p)
		fmt.Fprintln(&input, p[0], p[1])
	}
	output := gdaltest.Run(t, input.String(), "gdaltransform", "-s_srs", "EPSG:4326", "-t_srs", code, "-output_xy")
	for _, text := range spellings {
		s, err := Parse(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		projected := strings.NewReader(output)
		for _, want := range points {
			var x, y float64
			if _, err := fmt.Fscan(projected, &x, &y); err != nil {
				t.Fatalf("gdaltransform printed %q: %v", output, err)
			}
			lon, lat, ok := s.LonLat(x, y)
			if off := geo.Distance(orb.Point{lon, lat}, want); !ok || !(off <= toleranceMetres) {
				t.Fatalf("%s is %.2f m off at %v, read from %.40s", s.Name, off, want, text)
			}
		}
	}
}
