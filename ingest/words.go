package ingest

import (
	"fmt"
	"strings"

	"github.com/paulmach/orb"
	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// examples is how many cases a warning names.
const examples = 5

func some(items []string, n int) string {
	if len(items) <= n {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:n], ", "), len(items)-n)
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return whole(float64(n)) + " " + noun
}

func whole(v float64) string { return message.NewPrinter(language.English).Sprintf("%.0f", v) }

func quoted(s string) string { return fmt.Sprintf("%.60q", s) }

func describe(b orb.Bound) string {
	return fmt.Sprintf("longitude %.3f to %.3f, latitude %.3f to %.3f", b.Min[0], b.Max[0], b.Min[1], b.Max[1])
}
