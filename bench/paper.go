package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"evacgis/model/problem"
)

// experiment is one of the paper's studies, as a choice among the known cases.
type experiment struct {
	title string
	holds func(known) bool
}

var experiments = []experiment{
	{"The trade-off between unmet kits and time", func(k known) bool { return k.base() && k.budget == 0.5 }},
	{"The four models", func(k known) bool { return k.budget == 0.5 && k.weight == 0.1 }},
	{"PB against RP", func(k known) bool {
		return k.base() && k.routing == "cso" &&
			slices.Contains([]float64{0.1, 0.2, 0.5, 1}, k.budget) && slices.Contains([]float64{0.1, 0.3}, k.weight)
	}},
}

// base reports whether a case has the settings from which the paper varies one or two.
func (k known) base() bool {
	return k.supply == "adaptive" && k.open == 4 && k.trailers == 2 && k.coverage == 0.95
}

// race holds one case's runs by method. A method is missing if its run failed,
// and rp is missing under URC.
type race map[string]measured

func (b *bench) paper(ctx context.Context) error {
	cases, err := b.optima()
	if err != nil {
		return err
	}
	fmt.Printf("\nThe default method runs to 1%%; pb and rp then get %v times its wall time. Their cells give the proven gap for the "+
		"exact curve, then their own piecewise-linear gap and their partitions. The paper's draw of lengths and capacities is "+
		"unpublished, so its figures are comparable in kind only.\n", b.factor)
	races := map[string]race{}
	for _, e := range experiments {
		fmt.Printf("\n### %s\n", e.title)
		header("Case", "Upper bound", "Unmet kits", "Person-hours", "auto: time (s)", "auto: gap", "pb", "rp")
		for _, k := range cases {
			if !e.holds(k) {
				continue
			}
			if races[k.name] == nil {
				races[k.name] = b.race(ctx, k)
			}
			if r := races[k.name]; len(r) > 0 {
				m := r["auto"]
				row(k.name, whole(m.Upper), whole(m.WorstCase.UnmetKits), whole(m.WorstCase.PersonHours),
					seconds(m.wall), percent(m.Gap), r.cell("pb"), r.cell("rp"))
			}
		}
	}
	sumUp(races)
	return nil
}

func (b *bench) race(ctx context.Context, k known) race {
	ours, ok := b.tryKnown(ctx, k, k.job)
	if !ok {
		return race{}
	}
	r := race{"auto": ours}
	limit := time.Duration(b.factor * ours.wall * float64(time.Second)).Round(time.Millisecond)
	for _, method := range []string{"pb", "rp"} {
		if method == "rp" && k.routing != "cso" {
			continue
		}
		if m, ok := b.tryKnown(ctx, k, k.with(k.name+" "+method, "--method "+method).until(k.gap, limit)); ok {
			r[method] = m
		}
	}
	return r
}

func (r race) cell(method string) string {
	m, ok := r[method]
	if !ok {
		return absent
	}
	if m.PiecewiseUpper == 0 {
		return fmt.Sprintf("%s; no round finished", percent(m.Gap))
	}
	return fmt.Sprintf("%s; %s, %d", percent(m.Gap), percent(problem.Gap(m.PiecewiseUpper, m.PiecewiseLower)), m.Partitions)
}

func sumUp(races map[string]race) {
	fmt.Println("\n### All cases")
	header("Method", "Cases", "Within 1%", "Median gap", "Largest gap", "Median time (s)", "Longest time (s)")
	for _, method := range []string{"auto", "pb", "rp"} {
		var gaps, walls []float64
		closed := 0
		for _, r := range races {
			if m, ok := r[method]; ok {
				gaps, walls = append(gaps, m.Gap), append(walls, m.wall)
				if m.Gap <= 0.01 {
					closed++
				}
			}
		}
		if len(gaps) > 0 {
			row(method, fmt.Sprint(len(gaps)), fmt.Sprint(closed), percent(median(gaps)), percent(slices.Max(gaps)),
				seconds(median(walls)), seconds(slices.Max(walls)))
		}
	}
}
