package master

import (
	"cmp"
	"context"
	"math"
	"slices"

	"evacgis/internal/highs"
	"evacgis/model/internal/cost"
	"evacgis/model/internal/worst"
)

const (
	// shareTol is the share of an origin below which a way counts as unused.
	shareTol = 1e-7
	// mendedAtOnce and addedAtOnce limit the scenarios cut and added in one step.
	mendedAtOnce, addedAtOnce = 6, 3
)

// point is the last solution, with what follows from it at nominal counts.
type point struct {
	// ways lists, by origin, those in use.
	ways [][]*way
	// open is b, raised where a missing linking row lets more flow through.
	open     []float64
	arrivals []float64
	linear   float64
	// staying is the number of origins that the ways leave at home.
	staying float64

	// shares caches sharesTo.
	shares map[int][]cost.Part

	stamp   int
	scratch []*slot
}

// Round is the result of one step. Its figures are in kits.
type Round struct {
	// Bound is at most the cost of every plan within the ranges in force.
	Bound float64
	// Objective is the LP's value, and Value what its solution really costs in
	// the worst scenario known.
	Objective, Value float64
	// Linked says that the solution routes everyone as the shelters allow.
	Linked bool
	// Settled says that nothing was found to add.
	Settled bool
}

// Effort says how hard a step looks for a worse scenario.
type Effort int

// The efforts, rising.
const (
	Known    Effort = iota // only among the scenarios in use
	Quick                  // also near them, and among those that were dropped
	Thorough               // also around each shelter
)

// Step solves the LP, and adds the columns and rows that change its value by
// more than tol. If the bound reaches cutoff it adds nothing. It returns the
// context's error if that ends first.
func (m *Master) Step(ctx context.Context, cutoff, tol float64, effort Effort) (Round, error) {
	m.tidy()
	solution, err := m.lp.Solve(ctx)
	m.Work += (solution.Iterations+30)*(12*m.lp.Rows()+6*m.lp.Cols()) + 100_000
	switch {
	case err != nil:
		return Round{}, err
	case solution.Status == highs.Infeasible:
		m.steps = 0
		return Round{Bound: math.Inf(1), Settled: true}, nil
	case solution.Status == highs.Stopped:
		<-ctx.Done()
		return Round{}, ctx.Err()
	}
	m.read(solution)
	// Ways are left out while all of them together gain a fraction of tol.
	ways, deficit := m.price(tol / m.unit / float64(4*len(m.origins)))
	r := Round{Objective: solution.Objective * m.unit, Bound: (solution.Objective - deficit) * m.unit}
	r.Bound -= m.doubt()
	for _, kept := range m.kept {
		r.Objective += m.reward * valueOf(kept) * m.unit
	}
	if r.Bound >= cutoff {
		return r, nil
	}
	m.load()
	broken := m.link() + m.limitPallets()
	r.Linked = broken == 0 && m.at.staying < linkTol
	var cuts int
	r.Value, cuts = m.separate(r.Objective, tol, effort)
	added := 0
	for _, w := range ways {
		if !slices.ContainsFunc(w.origin.ways, w.same) {
			m.addWay(w)
			added++
		}
	}
	r.Settled = broken+cuts+added == 0 && !m.raisePenalties()
	return r, nil
}

func (m *Master) read(s highs.Solution) {
	m.steps++
	for k, v := range m.vars {
		v.value, v.reducedCost = s.Values[k], s.ReducedCosts[k]
		if v.idle++; v.value > shareTol {
			v.idle = 0
		}
	}
	for k, r := range m.rows {
		r.dual = s.Duals[k]
		if r.idle++; math.Abs(r.dual) > negligible {
			r.idle = 0
		}
	}
}

// doubt returns what the duals that have the wrong sign, within the solver's
// tolerance, could hide.
func (m *Master) doubt() float64 {
	wrong := 0.0
	for _, r := range m.rows {
		if !r.equality {
			wrong += max(-r.dual, 0)
		}
	}
	for _, v := range m.vars {
		if v.hi == highs.Inf {
			wrong += max(-v.reducedCost, 0)
		}
	}
	return wrong * m.largest
}

// load works out the last solution's flows and delays at nominal counts.
func (m *Master) load() {
	at := &m.at
	at.shares = map[int][]cost.Part{}
	at.ways, at.linear, at.staying = make([][]*way, len(m.origins)), 0, 0
	at.open, at.arrivals = make([]float64, len(m.t.Shelters)), make([]float64, len(m.t.Shelters))
	for j := range at.open {
		at.open[j] = m.shelter(j).value
	}
	for _, g := range m.roads.groups {
		for _, l := range g.links {
			for _, s := range l.slots {
				s.load = 0
			}
		}
	}
	for i := range m.origins {
		o := &m.origins[i]
		at.staying += o.stays.value
		for _, w := range o.ways {
			if w.value <= shareTol {
				continue
			}
			at.ways[i] = append(at.ways[i], w)
			persons := w.value * o.nominal * m.unit
			at.linear += persons * w.linear
			carry(w, persons)
			for _, f := range w.flows {
				at.arrivals[f.Shelter] += persons * f.Share
				at.open[f.Shelter] = max(at.open[f.Shelter], w.value)
			}
		}
	}
	for _, g := range m.roads.groups {
		g.delay = 0
		for _, l := range g.links {
			l.delay = m.delay(l)
			g.delay += l.delay
		}
	}
}

// separate cuts off the last solution in the scenarios where it costs more than
// the LP says, and returns its highest cost.
func (m *Master) separate(objective, tol float64, effort Effort) (value float64, cuts int) {
	var audits []audit
	for _, s := range m.scenarios {
		audits = append(audits, m.audit(s))
		value = max(value, audits[len(audits)-1].cost)
	}
	if effort > Known {
		for _, s := range m.challenge(tol, effort) {
			m.Add(s)
			audits = append(audits, m.audit(m.find(s)))
			cuts++
		}
	}
	slices.SortStableFunc(audits, func(a, b audit) int { return cmp.Compare(b.cost, a.cost) })
	done := map[*group]bool{}
	for _, a := range audits[:min(len(audits), mendedAtOnce)] {
		if value = max(value, a.cost); a.cost > objective+tol {
			cuts += m.mend(a, tol, done)
		}
	}
	return value, cuts
}

// challenge returns scenarios that are worse for the last solution than those in use.
func (m *Master) challenge(tol float64, effort Effort) (worse []cost.Scenario) {
	// Climbs start from this many of the scenarios in use and of those dropped.
	const fromUsed, fromRetired = 3, 20
	if m.t.Budget == 0 {
		return nil
	}
	a := worst.New(m.t, m.Point())
	defer func() { m.Work += a.Work }()
	used := m.Scenarios()
	known := 0.0
	for _, s := range used {
		known = max(known, a.Relaxed(s))
	}
	starts := slices.Clip(used[:min(len(used), fromUsed)])
	for _, s := range m.retired[max(len(m.retired)-fromRetired, 0):] {
		if a.Relaxed(s) > known {
			starts = append(starts, s)
		}
	}
	for _, f := range a.Find(starts, effort == Thorough) {
		if f.Cost > known+tol && len(worse) < addedAtOnce {
			worse = append(worse, f.Scenario)
		}
	}
	return worse
}

// raisePenalties makes it dearer to stay for the origins that do, and reports
// whether there were any.
func (m *Master) raisePenalties() (raised bool) {
	const factor, highest = 10, 1e12
	for i := range m.origins {
		if o := &m.origins[i]; o.stays.value > shareTol && o.penalty < highest {
			o.penalty *= factor
			m.lp.SetCost(o.stays.index, o.penalty)
			raised = true
		}
	}
	return raised
}
