package ingest

import (
	"fmt"
	"strings"
	"testing"
)

// grid returns a city of side by side junctions, as OSM XML or as GeoJSON, with
// an origin for every 25 junctions and a shelter for every 100.
func grid(b *testing.B, side int, asOSM bool) Options {
	const block = 150
	var nodes, ways strings.Builder
	var lines, origins, shelters []string
	for i := range side * side {
		column, row := i%side, i/side
		x, y := float64(column*block), float64(row*block)
		p := at(x, y)
		fmt.Fprintf(&nodes, `<node id="%d" lon="%.7f" lat="%.7f"/>`, i, p[0], p[1])
		if column > 0 && row > 0 {
			ways.WriteString(way(i, fmt.Sprint("highway=residential,name=Street ", row), i-1, i, i-side))
			lines = append(lines, line(fmt.Sprintf(`"name":"Street %d"`, row), x-block, y, x, y, x, y-block))
		}
		if i%25 == 0 {
			origins = append(origins, person(x+40, y+30))
		}
		if i%100 == 0 {
			shelters = append(shelters, point("", x+70, y+20))
		}
	}
	opt := onRoads(b, lines...)
	if asOSM {
		opt.Roads.Path = write(b, "grid.osm", "<osm>"+nodes.String()+ways.String()+"</osm>")
	}
	opt.Population, opt.Shelters = geojson(b, origins...), geojson(b, shelters...)
	return opt
}

func benchmarkLoad(b *testing.B, opt Options) {
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Load(b.Context(), opt); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkGrid loads about 40,000 arcs, and ten times as many.
func BenchmarkGrid(b *testing.B) {
	for _, format := range []string{"osm", "geojson"} {
		b.Run(format+"/1x", func(b *testing.B) { benchmarkLoad(b, grid(b, 100, format == "osm")) })
		b.Run(format+"/10x", func(b *testing.B) { benchmarkLoad(b, grid(b, 316, format == "osm")) })
	}
}

func BenchmarkColumbus(b *testing.B) { benchmarkLoad(b, columbus(b)) }
