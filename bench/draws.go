package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"time"
)

// draw returns one seeded mix of place and settings. Every twenty in a row hold each
// place under each of the four models.
func (b *bench) draw(k int) job {
	rng := rand.New(rand.NewPCG(uint64(k), 1))
	one := func(values ...string) string { return values[rng.IntN(len(values))] }
	place := []struct {
		name        string
		least, most int
		zone        string
	}{
		{"Yuba", 3, 12, "yuba-county-ca/zone_low_ground.geojson"},
		{"Baltimore", 4, 15, ""},
		{"Cambridge", 5, 14, ""},
		{"Jefferson", 6, 25, "jefferson-county-tx/zone_south.geojson"},
		{"Columbus", 10, 60, ""},
	}[k%5]
	open := place.least + rng.IntN(place.most-place.least+1)
	capacities := rng.IntN(2) == 0 && (place.name == "Jefferson" || place.name == "Columbus")
	flags := fmt.Sprintf("--open %d --routing %s --supply %s --coverage %s --window-hours %s", open,
		[]string{"cso", "urc"}[k%2], []string{"adaptive", "fixed"}[k/2%2], one("0.9", "1", "1.1", "1.3"), one("1", "2", "4"))
	if radius := one("5", "10", "15", "25"); k/2%2 == 0 {
		flags += " --supply-radius-km " + radius
	}
	if rng.IntN(3) == 0 {
		flags += fmt.Sprint(" --trailers ", open+rng.IntN(open+1))
	}
	if capacities || place.name == "Cambridge" {
		flags += " --shelter-rate " + one("0.02", "0.04", "0.06")
	}
	j, name := b.place(place.name, capacities), place.name+pick(capacities, " with capacities", "")
	if place.zone != "" && rng.IntN(2) == 0 {
		j, name = j.inZone(b.data, filepath.FromSlash(place.zone)), name+", zone"
	}
	return j.with(fmt.Sprintf("Draw %02d: %s, %s", k+1, name, flags), flags).until(0.01, 40*time.Second)
}

// draws shows how often an analyst's own settings end in a proven plan.
func (b *bench) draws(ctx context.Context) error { return b.runDraws(ctx, 0, 60) }

// otherDraws does so on draws that the method was not developed on.
func (b *bench) otherDraws(ctx context.Context) error { return b.runDraws(ctx, 60, 90) }

func (b *bench) runDraws(ctx context.Context, from, to int) error {
	const closed, open, wanted = 0.01, 0.05, 0.8
	header("Case", "Wall (s)", "Gap")
	var gaps []float64
	within, above := 0, 0
	for k := from; k < to; k++ {
		j := b.draw(k)
		if !b.only.MatchString(j.name) {
			continue
		}
		m, ok := b.try(ctx, j)
		if !ok {
			continue
		}
		row(j.name, seconds(m.wall), percent(m.Gap))
		if gaps = append(gaps, m.Gap); m.Gap <= closed {
			within++
		} else if m.Gap > open {
			above++
		}
	}
	if len(gaps) > 0 {
		header("Draws", "Target", "Within 1%", "Above 5%", "Median gap", "Result")
		row(fmt.Sprint(len(gaps)), "80% within 1% in 40 s; none above 5%", fmt.Sprint(within), fmt.Sprint(above), percent(median(gaps)),
			verdict(float64(within) >= wanted*float64(len(gaps)) && above == 0))
	}
	return nil
}
