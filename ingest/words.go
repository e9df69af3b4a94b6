package ingest

import (
	"fmt"
	"maps"
	"slices"

	"github.com/paulmach/orb"

	"evacgis/internal/words"
)

// examples is how many cases a warning names.
const examples = 5

func quoted(s string) string { return fmt.Sprintf("%.60q", s) }

func describe(b orb.Bound) string {
	return fmt.Sprintf("longitude %.3f to %.3f, latitude %.3f to %.3f", b.Min[0], b.Max[0], b.Min[1], b.Max[1])
}

// distinct lists up to n different values, sorted and quoted.
func distinct(values []string, n int) string {
	seen := map[string]bool{}
	for _, v := range values {
		seen[quoted(v)] = true
	}
	return words.List(slices.Sorted(maps.Keys(seen)), n)
}

// tally gathers the places that one warning is about.
type tally struct {
	ids     []string
	persons float64
}

func (t *tally) add(id string, persons float64) {
	t.ids, t.persons = append(t.ids, id), t.persons+persons
}

func (t tally) people(noun string) string {
	return fmt.Sprintf("%s with %s (%s)", words.Of(len(t.ids), noun), words.Of(t.persons, "person"), words.List(t.ids, examples))
}
