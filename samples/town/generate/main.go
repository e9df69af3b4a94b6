// Command generate draws Port Alder, the fictional town in samples/town, and
// writes its files into the folder that it is given:
//
//	go run ./samples/town/generate samples/town
package main

import (
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: generate FOLDER")
	}
	for name, content := range files() {
		if err := os.WriteFile(filepath.Join(os.Args[1], name), content, 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// town is the map being drawn, in metres east and north of its corner.
type town struct {
	random *rand.Rand
	// avenues holds the main roads, which the neighbourhoods grow up to.
	avenues []*road
	roads   []*road
	corners []corner
	names   int
}

type road struct {
	name, class string
	line        []xy
	oneWay      bool
	tags        []string
}

// corner is a street corner and the people who live around it.
type corner struct {
	at     xy
	people float64
}

func files() map[string][]byte {
	t := &town{random: rand.New(rand.NewPCG(7, 11))}
	t.layAvenues()
	for _, n := range neighbourhoods {
		t.grow(n)
	}
	return map[string][]byte{
		"roads.osm":               t.osm(),
		"population.csv":          t.census(),
		"shelters.csv":            t.shelterList(),
		"evacuation_zone.geojson": zones(),
		"flood.geojson":           flood(),
	}
}
