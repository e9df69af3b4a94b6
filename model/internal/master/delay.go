package master

import (
	"cmp"
	"slices"

	"evacgis/internal/highs"
	"evacgis/model/internal/cost"
	"evacgis/model/problem"
)

const (
	// fewArcs is the size of network up to which each arc has its own variable.
	fewArcs = 200
	// steepest is the delay on one arc, in multiples of the objective's scale,
	// beyond which tangents are not taken. That keeps the LP well scaled.
	steepest = 100
	// negligible is the coefficient below which a cut leaves a column out.
	negligible = 1e-7
)

// roads holds the arcs that the columns use. Their delay enters the LP by
// groups: an arc joins the group of the first route seen on it, and routes that
// enter the same shelter by the same arc share a group.
type roads struct {
	byArc        []*link
	links, slots int
	groups       []*group
	byEntrance   map[[2]int]*group
}

// link is an arc in use.
type link struct {
	// id counts all links, place those of its group.
	id, place int
	curve     *cost.Curve
	group     *group
	slots     []*slot
	// delay is its nominal delay at the last solution.
	delay float64
	stamp int
}

// slot is the flow on a link towards one shelter.
type slot struct {
	id, place, shelter int
	link               *link
	load               float64
}

type group struct {
	id    int
	links []*link
	slots int
	ways  []groupWay
	cuts  []*cut
	// variable is d_g, nil until the group has a cut; delay is its true value.
	variable *variable
	delay    float64
}

type groupWay struct {
	*way
	slots []slotShare
}

// cut bounds a group's delay from below, at nominal counts if scenario is nil.
type cut struct {
	*row
	scenario *scenario
	// shared holds the slope on each link, and own what each slot adds to that.
	shared, own []float64
}

func newRoads(arcs int) roads {
	return roads{byArc: make([]*link, arcs), byEntrance: map[[2]int]*group{}}
}

func (l *link) slotFor(shelter int) *slot {
	for _, s := range l.slots {
		if s.shelter == shelter {
			return s
		}
	}
	return nil
}

func (m *Master) slotOf(arc int32, f problem.Flow) *slot {
	r := &m.roads
	l := r.byArc[arc]
	if l == nil {
		key := [2]int{f.Shelter, int(f.Route.Arcs[len(f.Route.Arcs)-1])}
		if len(r.byArc) <= fewArcs {
			key = [2]int{-1, int(arc)}
		}
		g := r.byEntrance[key]
		if g == nil {
			g = &group{id: len(r.groups)}
			r.groups, r.byEntrance[key] = append(r.groups, g), g
		}
		l = &link{id: r.links, place: len(g.links), curve: &m.t.Curves[arc], group: g}
		r.byArc[arc], g.links = l, append(g.links, l)
		r.links++
	}
	s := l.slotFor(f.Shelter)
	if s == nil {
		s = &slot{id: r.slots, place: l.group.slots, shelter: f.Shelter, link: l}
		l.slots = append(l.slots, s)
		r.slots++
		l.group.slots++
	}
	return s
}

func (c *cut) coefficient(w *way, slots []slotShare) float64 {
	total := 0.0
	for _, s := range slots {
		if place := s.slot.link.place; place < len(c.shared) {
			total += s.share * c.shared[place]
		}
		if s.slot.place < len(c.own) {
			total += s.share * c.own[s.slot.place]
		}
	}
	persons := w.origin.nominal
	if c.scenario != nil {
		persons += c.scenario.rise[w.origin.index]
	}
	if total *= persons; total < negligible {
		return 0
	}
	return total
}

// carry adds to the slots' loads those of some persons on a way.
func carry(w *way, persons float64) {
	for _, use := range w.uses {
		for _, s := range use.slots {
			s.slot.load += persons * s.share
		}
	}
}

// envelope splits a link's slots for the convex envelope of its delay f, given
// that flow towards shelter j vanishes unless b_j = 1. Think of b_j as the
// chance that j is open. The slots with the most load per chance, x_j/b_j, are
// each given chances of their own, and the rest are pooled on what remains:
//
//	Σ_alone b_j f(x_j/b_j) + chance · f(pooled)
//
// With whole b this is f of the total load. alone is valid until the next call.
func (m *Master) envelope(l *link) (alone []*slot, pooled, chance float64) {
	// chanceTol keeps some chance for the pool, and loadTol is no load at all.
	const chanceTol, loadTol = 1e-6, 1e-9
	open, alone := m.at.open, m.at.scratch[:0]
	for _, s := range l.slots {
		if s.load > loadTol {
			pooled += s.load
			if open[s.shelter] < 1-chanceTol {
				alone = append(alone, s)
			}
		}
	}
	m.at.scratch = alone
	if len(alone) > 1 {
		slices.SortStableFunc(alone, func(a, b *slot) int {
			return cmp.Compare(b.load*open[a.shelter], a.load*open[b.shelter])
		})
	}
	chance = 1
	for k, s := range alone {
		b := open[s.shelter]
		if chance-b < chanceTol || s.load*chance <= pooled*b {
			alone = alone[:k]
			break
		}
		chance, pooled = chance-b, pooled-s.load
	}
	return alone, max(pooled, 0) / chance, chance
}

func (m *Master) delay(l *link) float64 {
	m.Work += 40
	alone, pooled, chance := m.envelope(l)
	total := chance * l.curve.At(pooled)
	for _, s := range alone {
		b := m.at.open[s.shelter]
		total += b * l.curve.At(s.load/b)
	}
	return total
}

// tangent returns the slope σ of a link's delay at a load, and its intercept f*(σ).
func (m *Master) tangent(l *link, load float64) (slope, intercept float64) {
	for l.curve.At(load) > steepest*m.scale {
		load *= 0.9
	}
	slope = l.curve.Slope(load)
	return slope, slope*load - l.curve.At(load)
}

// cutDelay adds, for the present loads on each link of a group, the plane
//
//	f ≥ Σ_j σ_j x_j − f*(σ_0) − Σ_alone (f*(σ_j) − f*(σ_0)) b_j
//
// where the pooled slots have the slope σ_0. It holds for every plan, since the
// right side is then at most the tangent with the steepest slope that is in use.
func (m *Master) cutDelay(g *group, s *scenario) {
	c := &cut{scenario: s, shared: make([]float64, len(g.links)), own: make([]float64, g.slots)}
	constant, perShelter := 0.0, make([]float64, len(m.t.Shelters))
	for _, l := range g.links {
		alone, pooled, _ := m.envelope(l)
		slope, intercept := m.tangent(l, pooled)
		c.shared[l.place] = slope
		constant += intercept
		for _, slot := range alone {
			if steeper, higher := m.tangent(l, slot.load/m.at.open[slot.shelter]); steeper > slope {
				c.own[slot.place] = steeper - slope
				perShelter[slot.shelter] += (higher - intercept) / m.unit
			}
		}
	}
	if g.variable == nil {
		g.variable = m.addVariable(1, 0, highs.Inf)
	}
	entries := []highs.Entry{g.variable.times(1)}
	if s != nil {
		entries = append(entries, m.costOf(s, s.delays, g.id, 1).times(1))
	}
	for j, coefficient := range perShelter {
		if coefficient > negligible {
			entries = append(entries, m.shelter(j).times(coefficient))
		} else {
			constant += max(coefficient, 0) * m.unit
		}
	}
	for _, w := range g.ways {
		m.Work += 4 * len(w.slots)
		if coefficient := c.coefficient(w.way, w.slots); coefficient > 0 {
			entries = append(entries, w.times(-coefficient))
		}
	}
	c.row = m.addLazyRow(-constant/m.unit, entries...)
	g.cuts = append(g.cuts, c)
}
