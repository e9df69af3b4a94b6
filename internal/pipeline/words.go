package pipeline

import (
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize"
)

// mostNamed is how many items a message lists.
const mostNamed = 8

// whole rounds a count and groups its thousands.
func whole(v float64) string { return humanize.Commaf(math.Round(max(v, 0))) }

// figure keeps two decimals of a small number and none of a large one.
func figure(v float64) string {
	if math.Abs(v) >= 100 {
		return whole(v)
	}
	return humanize.Ftoa(math.Round(100*v) / 100)
}

// several returns "1 origin" or "2 origins".
func several(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return whole(float64(n)) + " " + noun
}

// some lists the first few items.
func some(items []string) string {
	if len(items) <= mostNamed {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:mostNamed], ", "), len(items)-mostNamed)
}

// label names a site, with the id that flags take.
func label(id, name string) string {
	if name == "" || name == id {
		return id
	}
	return fmt.Sprintf("%s (%s)", name, id)
}
