package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
)

var pmedNames = []string{"pmed1", "pmed2", "pmed3", "pmed4", "pmed5"}

// pmedCase is an OR-Library p-median instance, converted to our inputs.
type pmedCase struct {
	job
	source  string
	optimum float64
}

// pmedGraph has its nodes numbered from 1.
type pmedGraph struct {
	nodes, medians int
	// edges holds the two ends, the lower first, and the cost.
	edges [][3]int
}

func (b *bench) pmed(name string) (pmedCase, error) {
	p := pmedCase{source: filepath.Join(b.data, "orlib-pmed", name+".txt")}
	g, err := readPmed(p.source)
	if err != nil {
		return p, fmt.Errorf("%s: %w", p.source, err)
	}
	if p.optimum, err = pmedOptimum(filepath.Join(b.data, "orlib-pmed", "pmedopt.txt"), name); err != nil {
		return p, err
	}
	dir := filepath.Join(b.dir, name)
	flags := fmt.Sprintf("--open %d --shelter-rate 1 %s", g.medians, pMedianFlags)
	p.job = files(dir, "roads.geojson", "nodes.csv", "nodes.csv").with(name, flags).until(pMedianGap, time.Minute)
	return p, g.write(dir)
}

// readPmed reads "nodes edges medians" and then "from to cost" for each edge.
// Where an edge repeats, the published optima count its last cost.
func readPmed(path string) (pmedGraph, error) {
	f, err := os.Open(path)
	if err != nil {
		return pmedGraph{}, err
	}
	defer f.Close()
	var g pmedGraph
	var count int
	_, err = fmt.Fscan(f, &g.nodes, &count, &g.medians)
	for ; err == nil && count > 0; count-- {
		var from, to, cost int
		_, err = fmt.Fscan(f, &from, &to, &cost)
		from, to = min(from, to), max(from, to)
		g.edges = slices.DeleteFunc(g.edges, func(e [3]int) bool { return e[0] == from && e[1] == to })
		if from != to {
			g.edges = append(g.edges, [3]int{from, to, cost})
		}
	}
	return g, err
}

func pmedOptimum(path, name string) (float64, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return 0, err
	}
	words := strings.Fields(string(text))
	at := slices.Index(words, name)
	if at < 0 || at+1 == len(words) {
		return 0, fmt.Errorf("%s has no optimum for %s", path, name)
	}
	return strconv.ParseFloat(words[at+1], 64)
}

// place puts the nodes on a circle. No edge, drawn as a chord, then comes near a
// third node, and chords that cross share no vertex, so no false junction arises.
func (g pmedGraph) place(node int) orb.Point {
	sin, cos := math.Sincos(2 * math.Pi * float64(node) / float64(g.nodes))
	return orb.Point{-98 + 0.5*cos, 36 + 0.4*sin}
}

// write makes each unit of cost a minute's drive and puts 60 people at each node,
// so that a plan's person-hours are its p-median cost.
func (g pmedGraph) write(dir string) error {
	roads := geojson.NewFeatureCollection()
	for _, e := range g.edges {
		road := geojson.NewFeature(orb.LineString{g.place(e[0]), g.place(e[1])})
		road.Properties = geojson.Properties{"length_km": e[2], "speed_kmh": 60, "capacity": 1000, "oneway": "no"}
		roads.Append(road)
	}
	text, err := roads.MarshalJSON()
	nodes := []byte("id,population,lon,lat\n")
	for node := 1; node <= g.nodes; node++ {
		nodes = fmt.Appendf(nodes, "%d,60,%v,%v\n", node, g.place(node).Lon(), g.place(node).Lat())
	}
	return errors.Join(
		err,
		os.MkdirAll(dir, 0o755),
		os.WriteFile(filepath.Join(dir, "roads.geojson"), text, 0o644),
		os.WriteFile(filepath.Join(dir, "nodes.csv"), nodes, 0o644),
	)
}
