package main

import (
	"context"
	"fmt"
	"strings"
	"time"
)

// studyLimit ends the runs that ask for a narrower gap than they may reach.
const studyLimit = 30 * time.Second

// ingest times the first stage alone, on counties each ten times the one before.
func (b *bench) ingest(ctx context.Context) error {
	header("Case", "Wall (s)", "Peak (MB)", "Time over the row above", "Memory over the row above")
	var smaller measured
	for _, arcs := range []int{countyArcs / 10, countyArcs, countyArcs * 10} {
		if !b.only.MatchString(countyName(arcs)) {
			continue
		}
		j, err := b.county(ctx, arcs)
		if err != nil {
			return err
		}
		j.stopAt = "routes"
		if m, ok := b.try(ctx, j); ok {
			row(j.name, seconds(m.wall), megabytes(m.peakMB), times(m.wall, smaller.wall), times(m.peakMB, smaller.peakMB))
			smaller = m
		}
	}
	return nil
}

func times(x, base float64) string {
	return pick(base == 0, absent, fmt.Sprintf("%.1f×", x/base))
}

// routeCap shows what a shorter list of routes costs. Each run's bounds are for
// its own list, so a difference smaller than the gaps proves nothing.
func (b *bench) routeCap(ctx context.Context) error {
	const gap = 0.002
	header("Case", "Routes listed", "Upper bound", "Lower bound", "Gap", "Upper bound over 6 routes", "Wall (s)")
	for _, base := range append([]job{b.mild(), b.heavy()}, b.places()...) {
		if !b.only.MatchString(base.name) {
			continue
		}
		var widest float64
		for k, most := range []int{6, 3, 1} {
			j := base.with(fmt.Sprintf("%s, at most %d", base.name, most), fmt.Sprint("--max-routes ", most)).until(gap, studyLimit)
			m, ok := b.try(ctx, j)
			if !ok {
				break
			}
			if k == 0 {
				widest = m.Upper
			}
			row(j.name, fmt.Sprint(m.Routes), whole(m.Upper), whole(m.Lower), percent(m.Gap), percent(m.Upper/widest-1), seconds(m.wall))
		}
	}
	return nil
}

// rival scores what a location-allocation tool gives: the p-median sites, with
// everyone on the shortest route to the nearest. It gets the best places for its
// trailers, and the saving compares its lower bound with our upper bound.
func (b *bench) rival(ctx context.Context) error {
	header("Plan", "Worst case, at least", "At most", "Unmet kits", "Person-hours", "Proven saving")
	sites := b.columbusFiles().with("Columbus, p-median sites", "--open 20 --shelter-rate 0.15 "+pMedianFlags)
	located, ok := b.try(ctx, sites.until(pMedianGap, sites.limit))
	if !ok {
		return nil
	}
	show := func(name string, m measured, saving string) {
		row(name, whole(m.Lower), whole(m.Upper), whole(m.WorstCase.UnmetKits), whole(m.WorstCase.PersonHours), saving)
	}
	for _, base := range []job{b.mild(), b.heavy()} {
		if !b.only.MatchString(base.name) {
			continue
		}
		j := base.with(base.name+", p-median", shortestFlags+" --must-open "+strings.Join(located.Open, ","))
		theirs, ok := b.try(ctx, j.until(0.001, studyLimit))
		if !ok {
			continue
		}
		show(j.name, theirs, absent)
		j = base.with(base.name+", evacgis", "").until(0.01, studyLimit)
		if ours, ok := b.try(ctx, j); ok {
			show(j.name, ours, pick(ours.Upper < theirs.Lower, percent(1-ours.Upper/theirs.Lower), "none"))
		}
	}
	fmt.Printf("\nThe p-median sites are within %s of that problem's optimum.\n", percent(located.Gap))
	return nil
}
