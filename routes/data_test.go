package routes

import (
	"path/filepath"
	"testing"

	"evacgis/ingest"
	"evacgis/ingest/graph"
	"evacgis/internal/shareddata"
)

func load(tb testing.TB, dir, roads, population, shelters string) *graph.Study {
	tb.Helper()
	opt := ingest.DefaultOptions()
	opt.Roads.Path = filepath.Join(dir, roads)
	opt.Population.Path = filepath.Join(dir, population)
	opt.Shelters.Path = filepath.Join(dir, shelters)
	study, err := ingest.Load(tb.Context(), opt)
	if err != nil {
		tb.Fatal(err)
	}
	return study
}

func TestSiouxFallsHasItsKnownRoutes(t *testing.T) {
	study := load(t, filepath.Join(shareddata.Root(t), "samples", "sioux-falls"), "roads.geojson", "population.geojson", "shelters.geojson")
	for _, metric := range []Metric{Distance, Time} {
		if n := mustList(t, study, Options{Metric: metric, Detour: 0.2}).Count(); n != 264 {
			t.Errorf("by %s: %d routes, want 264", metric, n)
		}
	}
}

func BenchmarkColumbus(b *testing.B) {
	study := load(b, shareddata.Path(b, "columbus-oh"), "roads.osm.pbf", "population_bg_covered.csv", "shelters_nss.csv")
	opt := usual
	opt.Nearest = 30
	for b.Loop() {
		mustList(b, study, opt)
	}
}
