package master

import (
	"math"
	"slices"

	"evacgis/model/problem"
)

const (
	// priceTol is the reduced cost, in the LP's unit, that counts as zero.
	priceTol = 1e-6
	// mostOffers limits the ways that one origin gains in a step.
	mostOffers = 4
)

// tariff is what the duals charge one person: for the linear cost of a route,
// for arriving at each shelter, and for each link and slot.
type tariff struct {
	time                 float64
	shelter, shared, own []float64
}

// bill is a tariff and the number of an origin's persons who pay it.
type bill struct {
	*tariff
	persons float64
}

// fee is what one origin pays in all for going to some shelters.
type fee struct {
	shelters []bool
	amount   float64
}

func (m *Master) newTariff(time float64) *tariff {
	m.Work += m.roads.links + m.roads.slots
	return &tariff{time, make([]float64, len(m.t.Shelters)), make([]float64, m.roads.links), make([]float64, m.roads.slots)}
}

func (t *tariff) addCut(g *group, c *cut) {
	for _, l := range g.links[:len(c.shared)] {
		t.shared[l.id] += c.dual * c.shared[l.place]
		for _, s := range l.slots {
			if s.place < len(c.own) {
				t.own[s.id] += c.dual * c.own[s.place]
			}
		}
	}
}

// tariffs returns the tariff for nominal counts, and for each scenario that
// weighs on the solution the one for its rise.
func (m *Master) tariffs() (*tariff, map[*scenario]*tariff) {
	nominal, rises := m.newTariff(1), map[*scenario]*tariff{}
	for j, r := range m.arrived {
		if r != nil {
			nominal.shelter[j] = r.dual
		}
	}
	of := func(s *scenario) *tariff {
		if rises[s] == nil {
			rises[s] = m.newTariff(s.row.dual)
		}
		return rises[s]
	}
	for _, s := range m.scenarios {
		if s.row.dual > 0 {
			of(s)
		}
		for _, d := range s.demands {
			if d.dual <= 0 {
				continue
			}
			for _, i := range d.origins {
				o := &m.origins[i]
				o.fees = append(o.fees, fee{d.shelters, d.dual * d.persons(s, o)})
			}
			for j, counted := range d.shelters {
				of(s).shelter[j] += d.dual * indicator(counted && d.origins == nil)
			}
		}
	}
	for _, g := range m.roads.groups {
		for _, c := range g.cuts {
			if c.dual <= 0 {
				continue
			}
			nominal.addCut(g, c)
			if c.scenario != nil {
				of(c.scenario).addCut(g, c)
			}
		}
	}
	return nominal, rises
}

// pricer finds one origin's cheapest way.
type pricer struct {
	m     *Master
	o     *origin
	bills []bill
	// time is the whole charge for a unit of linear cost.
	time float64
	// barred[k] is the charge for keeping the ranks below k closed. It ends at
	// the first rank that must be open.
	barred []float64
	// best is the lowest price of a way found, at first the origin's own dual;
	// floor is at most the price of any way that was passed over.
	best, floor float64
	// offers holds the cheapest ways below the origin's dual, cheapest first.
	offers []offer
	// bar is the price that a way must beat to join them.
	bar float64
}

type offer struct {
	price float64
	way   func() *way
}

func (p *pricer) offer(price float64, way func() *way) {
	at := slices.IndexFunc(p.offers, func(o offer) bool { return o.price > price })
	if at < 0 {
		at = len(p.offers)
	}
	p.offers = slices.Insert(p.offers, at, offer{price, way})
	if p.best = min(p.best, price); len(p.offers) >= mostOffers {
		p.offers = p.offers[:mostOffers]
		p.bar = p.offers[mostOffers-1].price
	}
}

// price finds the ways with a negative reduced cost. Since each origin's ways
// add up to 1, the sum of the lowest such costs, which it returns in the LP's
// unit, is all that the missing columns could take off the objective.
func (m *Master) price(threshold float64) (found []*way, deficit float64) {
	nominal, rises := m.tariffs()
	p := &pricer{m: m}
	for i := range m.origins {
		o := &m.origins[i]
		p.bills = append(p.bills[:0], bill{nominal, o.nominal})
		for _, s := range m.scenarios {
			if s.rise[i] > 0 && rises[s] != nil {
				p.bills = append(p.bills, bill{rises[s], s.rise[i]})
			}
		}
		p.start(o)
		if m.t.Routing == problem.URC {
			p.patterns()
		} else {
			p.routes()
		}
		o.fees = o.fees[:0]
		deficit += o.leaves.dual - min(p.best, p.floor)
		for _, offer := range p.offers {
			if offer.price < o.leaves.dual-max(threshold, priceTol) {
				found = append(found, offer.way())
			}
		}
	}
	return found, deficit
}

func (p *pricer) start(o *origin) {
	p.o, p.best, p.floor, p.time = o, o.leaves.dual, math.Inf(1), 0
	p.offers, p.bar = p.offers[:0], p.best
	for _, b := range p.bills {
		p.time += b.persons * b.time
	}
	p.barred = append(p.barred[:0], 0)
	for rank := range o.pairs {
		if p.m.shelter(o.pairs[rank].Shelter).lo == 1 {
			break
		}
		p.barred = append(p.barred, p.barred[rank]+dualOf(o.pairs[rank].bars))
	}
	p.m.Work += 20 * len(o.pairs)
}

func dualOf(r *row) float64 {
	if r == nil {
		return 0
	}
	return r.dual
}

func (p *pricer) arrival(shelter int) (total float64) {
	for _, b := range p.bills {
		total += b.persons * b.shelter[shelter]
	}
	for _, f := range p.o.fees {
		total += f.amount * indicator(f.shelters[shelter])
	}
	return total
}

// delay returns what the delay cuts charge for a route to a shelter.
func (p *pricer) delay(route problem.Route, shelter int) (total float64) {
	if p.m.roads.links == 0 {
		return 0
	}
	p.m.Work += 15 * len(route.Arcs)
	for _, arc := range route.Arcs {
		l := p.m.roads.byArc[arc]
		if l == nil {
			continue
		}
		s := l.slotFor(shelter)
		for _, b := range p.bills {
			total += b.persons * b.shared[l.id]
			if s != nil {
				total += b.persons * b.own[s.id]
			}
		}
	}
	return total
}

// routes offers the cheapest route of each pair, listing only the pairs that
// could clear the bar.
func (p *pricer) routes() {
	o := p.o
	for rank := range o.pairs {
		pair := &o.pairs[rank]
		if p.m.shelter(pair.Shelter).hi == 0 || p.time*pair.least >= p.bar {
			continue
		}
		fixed := p.arrival(pair.Shelter) + dualOf(pair.needs)
		if from := o.exceeded(pair.Shortest); from >= len(p.barred) || p.time*pair.least+fixed+p.barred[from] >= p.bar {
			continue
		}
		p.m.list(o, pair)
		best, least := -1, p.bar
		for k, route := range pair.routes {
			from := o.exceeded(route.Length)
			if from >= len(p.barred) {
				break
			}
			price := p.time*pair.linear[k] + fixed + p.barred[from]
			if price < least {
				price += p.delay(route, pair.Shelter)
			}
			if price < least {
				best, least = k, price
			}
		}
		if best >= 0 && least < o.leaves.dual-priceTol {
			p.offer(least, func() *way { return o.routeWay(rank, pair.routes[best]) })
		} else {
			p.best = min(p.best, least)
		}
	}
}
