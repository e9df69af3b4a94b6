package dual

import (
	"math"

	"evacgis/model/internal/work"
)

// Median is the p-median problem that is left when every price is fixed but the
// origins' own, and each delay is replaced by its tangent. A plan that opens a set S
// costs at least
//
//	Constant + Σ_{j ∈ S} (Opening_j − Conjugate_j) + Σ_i min_{j ∈ S} Serving_ji
//
// and in any scenario ξ its travel alone costs at least
//
//	Shared − Σ_{j ∈ S} Conjugate_j + Σ_ij ξ_i y_ij Travel_ji
type Median struct {
	// Counts, at which the hinges are taken, and Prices are by origin.
	Counts, Prices   []float64
	Constant, Shared float64
	// Opening and Conjugate are by shelter. Conjugate may be left out for a shelter to
	// which nobody goes.
	Opening, Conjugate []float64
	// HingePrices holds what Serving and Opening charge for each of Table.Hinges.
	HingePrices [][]float64
	// These are by shelter, then origin. Serving is +Inf where there is no route. Delay is
	// the least part of a person's cost, on any of the pair's routes, that is not linear.
	Serving, Travel, Delay [][]float64
}

// Median returns that problem at the present prices. It is not for capacity assignment.
func (d *Bound) Median() *Median {
	m := &Median{}
	everyone := 0.0
	for i := range d.origins {
		o := &d.origins[i]
		m.Counts, m.Prices = append(m.Counts, o.count), append(m.Prices, o.price)
		m.Constant, everyone = m.Constant-o.ruleSums[o.known], everyone+o.count
	}
	for _, shared := range d.sharedArcs {
		shared.price = shared.Slope(shared.load)
		m.Shared -= shared.price*shared.load - shared.At(shared.load)
	}
	if m.Constant += m.Shared; d.t.Relief() {
		m.Constant += mixedShortage(d.probability(), everyone-d.stock)
	}
	for j := range d.shelters {
		d.shelters[j].addTo(d, m)
	}
	for i := range d.origins {
		o := &d.origins[i]
		for _, p := range o.ranked[o.known:] {
			m.Travel[p.Shelter][i] = d.t.TimeWeight * p.MinHours
			m.Serving[p.Shelter][i] = o.count*m.Travel[p.Shelter][i] + d.shelters[p.Shelter].charge(o)
		}
		d.Work += work.ServeCustomer * len(o.ranked)
	}
	return m
}

// addTo appends the shelter to a p-median problem, with the customers that it knows.
func (s *shelter) addTo(d *Bound, m *Median) {
	if s.stale {
		s.rebuild(d)
	}
	opening, prices := 0.0, []float64{}
	for _, h := range s.hinges {
		opening, prices = opening-h.price*h.Level, append(prices, h.price)
	}
	conjugate := s.tangents()
	serving, travel, delay := make([]float64, len(d.origins)), make([]float64, len(d.origins)), make([]float64, len(d.origins))
	for i := range serving {
		serving[i] = math.Inf(1)
	}
	for _, c := range s.customers {
		o, i := c.origin, c.origin.index
		opening += o.openingPrice(c.rank)
		travel[i], delay[i] = math.Inf(1), math.Inf(1)
		for k := range c.options {
			option := &c.options[k]
			slope := s.slopeOf(option)
			travel[i], delay[i] = min(travel[i], option.linear+slope), min(delay[i], slope)
			serving[i] = min(serving[i], o.count*s.perPerson(option)+s.charge(o)+o.surcharge(option))
			d.Work += 2 * (work.Option + work.RouteSegment*len(option.segments))
		}
	}
	m.Opening, m.Conjugate, m.HingePrices = append(m.Opening, opening), append(m.Conjugate, conjugate), append(m.HingePrices, prices)
	m.Serving, m.Travel, m.Delay = append(m.Serving, serving), append(m.Travel, travel), append(m.Delay, delay)
}
