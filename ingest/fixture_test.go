package ingest

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"evacgis/ingest/graph"
	"evacgis/internal/fault"
)

// at returns the point x metres east and y metres north of 10 E, 45 N.
func at(x, y float64) orb.Point { return orb.Point{10 + x/78846.8, 45 + y/111131.8} }

func coordinates(xy []float64) string {
	var pairs []string
	for i := 0; i < len(xy); i += 2 {
		p := at(xy[i], xy[i+1])
		pairs = append(pairs, fmt.Sprintf("[%.9f,%.9f]", p[0], p[1]))
	}
	return strings.Join(pairs, ",")
}

func feature(properties, kind, coordinates string) string {
	return fmt.Sprintf(`{"type":"Feature","properties":{%s},"geometry":{"type":%q,"coordinates":%s}}`, properties, kind, coordinates)
}

func point(properties string, x, y float64) string {
	return feature(properties, "Point", coordinates([]float64{x, y}))
}

func line(properties string, xy ...float64) string {
	return feature(properties, "LineString", "["+coordinates(xy)+"]")
}

func box(properties string, x0, y0, x1, y1 float64) string {
	return feature(properties, "Polygon", "[["+coordinates([]float64{x0, y0, x1, y0, x1, y1, x0, y1, x0, y0})+"]]")
}

func person(x, y float64) string { return point(`"population":10`, x, y) }

func write(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		tb.Fatal(err)
	}
	return path
}

func geojson(tb testing.TB, features ...string) File {
	tb.Helper()
	return File{Path: write(tb, "layer.geojson", `{"type":"FeatureCollection","features":[`+strings.Join(features, ",")+"]}")}
}

// onRoads returns options with the given roads, ten people at 0,0 and a shelter at 1000,0.
func onRoads(tb testing.TB, roads ...string) Options {
	tb.Helper()
	opt := DefaultOptions()
	opt.Roads, opt.Population, opt.Shelters = geojson(tb, roads...), geojson(tb, person(0, 0)), geojson(tb, point("", 1000, 0))
	return opt
}

func onOneRoad(tb testing.TB) Options { return onRoads(tb, line("", 0, 0, 1000, 0)) }

// load loads a study and checks what later stages rely on.
func load(tb testing.TB, opt Options) *graph.Study {
	tb.Helper()
	s, err := Load(tb.Context(), opt)
	if err != nil {
		tb.Fatal(err)
	}
	for i, arc := range s.Arcs {
		road := s.Roads[arc.Road]
		from, to := road.Geometry[0], road.Geometry[len(road.Geometry)-1]
		if arc.Reversed {
			from, to = to, from
		}
		if road.Closed || s.Nodes[arc.From] != from || s.Nodes[arc.To] != to || !(arc.CapacityVPH > 0 && arc.FreeFlowHours >= 0 && arc.LengthKm >= 0) {
			tb.Fatalf("arc %d is %+v on %+v", i, arc, road)
		}
	}
	for _, all := range [][]*graph.Place{(&loader{study: s}).origins(), places(s.Shelters), places(s.TrailerSites)} {
		seen := map[string]bool{"": true}
		for _, p := range all {
			if seen[p.ID] || (p.Node >= 0) != (p.Excluded == "") {
				tb.Fatalf("place is %+v", p)
			}
			seen[p.ID] = true
		}
	}
	return s
}

func refused(t *testing.T, opt Options, wants ...string) {
	t.Helper()
	_, err := Load(t.Context(), opt)
	for _, want := range wants {
		if fault.ExitCode(err) != fault.ExitInput || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want an input error with %q", err, want)
		}
	}
}

func warned(t *testing.T, s *graph.Study, kind, want string) {
	t.Helper()
	if !slices.ContainsFunc(s.Warnings, func(w graph.Warning) bool { return w.Kind == kind && strings.Contains(w.Message, want) }) {
		t.Errorf("no %s warning with %q in %q", kind, want, s.Warnings)
	}
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// distances returns the kilometres from a node to every other, by Bellman-Ford.
func distances(s *graph.Study, from int32) []float64 {
	km := slices.Repeat([]float64{math.Inf(1)}, len(s.Nodes))
	km[from] = 0
	for changed := true; changed; {
		changed = false
		for _, arc := range s.Arcs {
			if d := km[arc.From] + arc.LengthKm; d < km[arc.To] {
				km[arc.To], changed = d, true
			}
		}
	}
	return km
}

// trip returns the kilometres from an origin to a shelter.
func trip(s *graph.Study, origin, shelter int) float64 {
	return distances(s, s.Origins[origin].Node)[s.Shelters[shelter].Node]
}

var noRoute = math.Inf(1)

func people(s *graph.Study, why graph.Exclusion) (sum float64) {
	for _, o := range s.Origins {
		if o.Excluded == why {
			sum += o.Population
		}
	}
	return sum
}

// around returns options with one road, one origin and one shelter at a place.
func around(tb testing.TB, lon, lat float64) Options {
	tb.Helper()
	place := fmt.Sprintf("[%f,%f]", lon, lat)
	opt := onRoads(tb, feature("", "LineString", fmt.Sprintf("[%s,[%f,%f]]", place, lon+0.001, lat)))
	opt.Population = geojson(tb, feature(`"population":1`, "Point", place))
	opt.Shelters = opt.Population
	return opt
}
