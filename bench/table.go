package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// absent fills a cell that has no figure.
const absent = "-"

// header starts a Markdown table. Rows follow as they are measured.
func header(columns ...string) {
	fmt.Println()
	row(columns...)
	fmt.Println("|" + strings.Repeat("---|", len(columns)))
}

func row(cells ...string) {
	fmt.Println("| " + strings.Join(cells, " | ") + " |")
}

// fail records a failure and shows it in the table.
func (b *bench) fail(name string, err error) {
	b.failures = append(b.failures, fmt.Errorf("%s: %w", name, err))
	row(name, "**failed**")
}

func pick(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

func seconds(s float64) string {
	if math.IsInf(s, 1) {
		return absent
	}
	return fmt.Sprintf(pick(s < 10, "%.2f", "%.1f"), s)
}

func percent(share float64) string {
	return fmt.Sprintf("%.2f%%", 100*share)
}

func whole(x float64) string {
	return fmt.Sprintf("%.0f", x)
}

func megabytes(mb float64) string {
	return pick(mb == 0, absent, whole(mb))
}

func verdict(met bool) string {
	return pick(met, "met", "**missed**")
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
