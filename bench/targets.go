package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"time"
)

// target is a job that must reach its gap within its time limit.
type target struct {
	job
	// firstPlan and peakMB are further limits, where above 0.
	firstPlan, peakMB float64
}

func (t target) String() string {
	text := fmt.Sprintf("gap %.0f%% in %.0f s", 100*t.gap, t.limit.Seconds())
	if t.firstPlan > 0 {
		text = fmt.Sprintf("first plan in %.0f s; %s", t.firstPlan, text)
	}
	if t.peakMB > 0 {
		text += fmt.Sprintf(", under %.0f GB", t.peakMB/1000)
	}
	return text
}

func (t target) met(m measured) bool {
	return m.Gap <= t.gap && m.wall <= t.limit.Seconds() &&
		(t.firstPlan == 0 || m.firstPlan <= t.firstPlan) && (t.peakMB == 0 || m.peakMB < t.peakMB)
}

func (b *bench) targets(ctx context.Context) error {
	header("Case", "Target", "Wall (s)", "First plan (s)", "Gap", "Peak (MB)", "Result", "Peer")
	b.columbusStart(ctx)
	list := []target{
		{job: b.mild(), firstPlan: 10, peakMB: 2000},
		{job: b.heavy(), firstPlan: 10},
		{job: b.mild().with("Columbus, mild, URC", "--routing urc").until(0.1, 5*time.Minute), firstPlan: 60},
	}
	for _, j := range b.places() {
		list = append(list, target{job: j})
	}
	if b.only.MatchString(countyName(countyArcs)) {
		j, err := b.county(ctx, countyArcs)
		if err != nil {
			return err
		}
		list = append(list, target{job: j, peakMB: 6000})
	}
	for _, t := range list {
		if !b.only.MatchString(t.name) {
			continue
		}
		if m, ok := b.try(ctx, t.job); ok {
			targetRow(t.name, t.String(), m, verdict(t.met(m)), "")
		}
	}
	for _, name := range pmedNames {
		if b.only.MatchString(name) {
			if err := b.pmedTarget(ctx, name); err != nil {
				b.fail(name, err)
			}
		}
	}
	return nil
}

func targetRow(name, goal string, m measured, result, peer string) {
	gap := pick(m.Open == nil, absent, percent(m.Gap))
	row(name, goal, seconds(m.wall), seconds(m.firstPlan), gap, megabytes(m.peakMB), result, peer)
}

// columbusStart times the stages before the model, and OSMnx on the same files.
func (b *bench) columbusStart(ctx context.Context) {
	const limit = 3
	if j := b.mild().with("Columbus, ingest", ""); b.only.MatchString(j.name) {
		j.stopAt = "routes"
		if m, ok := b.try(ctx, j); ok {
			targetRow(j.name, absent, m, absent, b.osmnx(ctx, filepath.Join(b.data, "columbus-oh")))
		}
	}
	if j := b.mild().with("Columbus, ingest and routes", ""); b.only.MatchString(j.name) {
		j.stopAt = "model"
		if m, ok := b.try(ctx, j); ok {
			targetRow(j.name, fmt.Sprint(limit, " s"), m, verdict(m.wall <= limit), "")
		}
	}
}

// osmnx returns the peer's cell for reading a folder's roads and snapping its
// points. It is handed the drivable ways alone, as XML, since it reads no PBF.
func (b *bench) osmnx(ctx context.Context, dir string) string {
	xml := filepath.Join(b.dir, "drivable.osm")
	p, err := runPeer(ctx, "drivable", filepath.Join(dir, "roads.osm.pbf"), xml)
	if err == nil {
		p, err = runPeer(ctx, "osmnx", xml, filepath.Join(dir, "population_bg_covered.csv"), filepath.Join(dir, "shelters_nss.csv"))
	}
	if err != nil {
		b.failures = append(b.failures, err)
		return "OSMnx **failed**"
	}
	return p.String()
}

func (b *bench) pmedTarget(ctx context.Context, name string) error {
	p, err := b.pmed(name)
	if err != nil {
		return err
	}
	m, err := b.measure(ctx, p.job)
	if err != nil {
		return err
	}
	if m.Lower > p.optimum+0.01 || m.Upper < p.optimum-0.01 {
		return fmt.Errorf("the bounds %v and %v leave out the published optimum %v", m.Lower, m.Upper, p.optimum)
	}
	peer, err := runPeer(ctx, "spopt", p.source)
	if err != nil {
		return err
	}
	proven := math.Round(m.Upper) == p.optimum && m.Lower > p.optimum-1
	targetRow(name, fmt.Sprintf("%v, proven, before spopt", p.optimum), m,
		fmt.Sprintf("%.0f, %s", m.Upper, verdict(proven && m.wall < peer.Seconds)), fmt.Sprintf("%v, cost %.0f", peer, peer.Objective))
	return nil
}
