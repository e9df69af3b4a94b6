package dual

import (
	"maps"
	"slices"

	"evacgis/model/internal/cost"
)

// pool is an arc on which the traffic to several shelters meets. Its delay is
// charged on their total load, at one price for all.
type pool struct {
	*cost.Curve
	load float64
	// price is the slope that the last proof used.
	price float64
}

// Pool turns into pools the arcs whose delay is most understated by charging each
// shelter as if it were alone, until no more than tol of that is left.
func (d *Bound) Pool(tol float64) {
	// leftOver is the share of the understatement that may be left in any case.
	const leftOver = 0.05
	total, alone := map[int32]float64{}, map[int32]float64{}
	for j := range d.shelters {
		s := &d.shelters[j]
		for arc, load := range s.arcLoads() {
			total[arc] += s.open * load
			alone[arc] += s.open * d.t.Curves[arc].At(load)
			d.Work += 30
		}
	}
	var missed []cost.Part
	left := 0.0
	for _, arc := range slices.Sorted(maps.Keys(total)) {
		if amount := d.t.Curves[arc].At(total[arc]) - alone[arc]; amount > 0 && d.pools[arc] == nil {
			missed, left = append(missed, cost.Part{Origin: int(arc), Amount: amount}), left+amount
		}
	}
	if left <= 2*tol {
		return
	}
	cost.SortParts(missed)
	for enough := max(tol, leftOver*left); left > enough && len(missed) > 0; missed = missed[1:] {
		p := &pool{Curve: &d.t.Curves[missed[0].Origin]}
		d.pools[int32(missed[0].Origin)], d.pooled, left = p, append(d.pooled, p), left-missed[0].Amount
	}
	for j := range d.shelters {
		d.shelters[j].stale = true
	}
	d.reload()
}

// arcLoads returns the loads that a shelter that is at least partly open would
// put on the arcs if it were fully so.
func (s *shelter) arcLoads() map[int32]float64 {
	loads := map[int32]float64{}
	for _, c := range s.customers {
		for _, o := range c.options {
			if o.share > 0 && s.open > 0 {
				for _, arc := range o.route.Arcs {
					loads[arc] += o.share * c.origin.count
				}
			}
		}
	}
	return loads
}

// reload works out all loads anew.
func (d *Bound) reload() {
	for _, p := range d.pooled {
		p.load = 0
	}
	for j := range d.shelters {
		s := &d.shelters[j]
		if s.stale {
			s.rebuild(d)
		}
		s.reload(d)
		s.addToPools(s.open)
	}
}

func (s *shelter) addToPools(open float64) {
	for _, k := range s.pooled {
		s.segments[k].pool.load += open * s.segments[k].load
	}
}

// readPools brings the slopes of a shelter's pooled segments up to date.
func (s *shelter) readPools() {
	for _, k := range s.pooled {
		g := &s.segments[k]
		g.slope = g.pool.Slope(g.pool.load)
	}
}

// slopeAfter returns a segment's slope once its shelter, which is open by that
// much, has put more load on it.
func (g *segment) slopeAfter(more, open float64) float64 {
	if g.pool != nil {
		return g.pool.Slope(g.pool.load + open*more)
	}
	return g.Slope(g.load + more)
}
