// Package dual is a Lagrangian bound that is cheap enough for a whole county.
//
// It looks at one scenario, and relaxes the model until it falls apart by shelter:
//
//   - Delay is charged to each shelter's traffic as if it were alone on the road.
//     That is no more than the true delay, which is convex and 0 at 0. Arcs on
//     which this loses much are priced on their total load instead.
//   - Kits are pooled: only a shortage in total, or at a shelter that no site
//     reaches, is counted.
//   - Under user choice, the routes to one shelter keep their logit proportions,
//     but the shares of the shelters are free.
//   - Origin i pays φ_i to leave, in place of Σ y = 1, and ζ_ik for a route that
//     shelter k would make unacceptable, in place of that rule.
//
// What is left is to open the N shelters that earn most from those prices. A
// shelter's earnings are bounded by the tangents to its delay at any loads, so
// every choice of prices and loads gives a proven bound. Good ones come from an
// augmented Lagrangian method that improves one shelter at a time: its degree of
// opening b_j, and the shares w that it would serve if fully open.
package dual

import (
	"cmp"
	"math"
	"slices"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/master"
	"evacgis/model/internal/work"
	"evacgis/model/internal/worst"
	"evacgis/model/problem"
)

const (
	// penaltyShare is the penalty on an origin's imbalance, as a share of its price,
	// and countPenaltyShare that on the number of shelters, of one shelter's takings.
	penaltyShare, countPenaltyShare = 0.5, 0.05
	// These are the shares of the penalty by which φ, ζ and the multipliers of the
	// logit mixes move.
	priceStep, ruleStep, coverStep = 0.5, 0.1, 0.02
	// openingStep is the change in opening over which a shared arc's curvature is measured.
	openingStep = 0.25
)

type origin struct {
	index int
	// count is its evacuees in the scenario, which has it up by the share delta.
	count, delta float64
	// persons holds that count again, and those of the other turnouts.
	persons byTurnout
	// ranked holds all its pairs, of which the shelters know the first known.
	ranked []problem.Pair
	known  int
	// byHours says that they are also in order of MinHours.
	byHours bool
	// allowed is the first rank that must be open: no route may exceed its limit.
	allowed int

	price, penalty float64
	// unserved is 1 less the shares that the shelters serve.
	unserved float64
	// rules holds ζ by rank, and ruleSums[k] the sum of those below k.
	rules, ruleSums []float64
	// beyond[k] is the share on routes that exceed exactly k limits.
	beyond []float64
	// covers[k] is the multiplier on the need for an open shelter among the first k,
	// coverSums[k] the sum of those from k on, and cutShort[k] the share with that need.
	covers, coverSums, cutShort []float64
	// marginal is what one more person would cost.
	marginal float64
}

func (o *origin) augmentedPrice() float64 { return o.price + o.penalty*o.unserved }

// Bound is the state of the method. One goroutine may use it at a time.
type Bound struct {
	t        *cost.Table
	origins  []origin
	shelters []shelter
	// sharedByArc is indexed by arc, and sharedArcs lists those that are set.
	sharedByArc, sharedArcs []*sharedArc
	// countPrice is the price of opening a shelter, and excess is Σ b − N.
	countPrice, excess, countPenalty float64
	stock                            float64
	// unavoidable is the part of the hinges' prices that every shelter charges.
	unavoidable byTurnout
	// held says that the hinges' prices do not move.
	held bool
	// picked is the number of shelters that the mixed strategy picks, or 0 for one
	// scenario, and moved says that their scenarios have been set.
	picked int
	moved  bool
	// Work estimates the effort so far, on the scale of the search's clocks.
	Work int
}

// New starts the method from a plan and the scenario that is worst for it.
func New(t *cost.Table, plan problem.Plan, scenario cost.Scenario) *Bound {
	d := &Bound{t: t, origins: make([]origin, len(t.Origins)), shelters: make([]shelter, len(t.Shelters))}
	d.sharedByArc = make([]*sharedArc, len(t.Arcs))
	d.stock = t.Stock()
	for j, hinges := range t.Hinges {
		d.shelters[j] = shelter{index: j, unsupplied: t.Relief()}
		for _, h := range slices.Concat(hinges, t.Reserves[j]) {
			d.shelters[j].hinges = append(d.shelters[j].hinges, hinge{Hinge: h})
		}
	}
	for l, site := range t.Sites {
		for _, j := range site.Serves {
			d.shelters[j].unsupplied = d.shelters[j].unsupplied && t.Parked != nil && t.Parked[l] == 0
		}
	}
	if t.PeakEvacuees() > d.stock {
		// The shortage in total is the better bound, and the two do not add up.
		for j := range d.shelters {
			d.shelters[j].unsupplied = false
		}
	}
	for _, j := range plan.Open {
		d.shelters[j].open = 1
	}
	for i, count := range cost.Counts(t.Instance, scenario) {
		o := &d.origins[i]
		o.index, o.count, o.unserved, o.ranked = i, count, 1, cost.Ranked(t.Origins[i].Reach)
		o.persons = byTurnout{cost.InScenario: count, cost.Expected: t.Origins[i].Nominal, cost.High: t.HighTurnout(i)}
		o.ruleSums, o.covers, o.coverSums = []float64{0}, []float64{0}, []float64{0}
		o.byHours = slices.IsSortedFunc(o.ranked, func(a, b problem.Pair) int { return cmp.Compare(a.MinHours, b.MinHours) })
		d.widen(i, len(FirstPairs(t, i)))
	}
	for _, up := range scenario {
		d.origins[up.Origin].delta = up.Amount
	}
	d.setPrices(plan)
	d.Confine(nil)
	d.Adapt()
	return d
}

// FirstPairs returns about the pairs of an origin whose routes New asks for.
func FirstPairs(t *cost.Table, origin int) []problem.Pair {
	reach := t.Origins[origin].Reach
	return reach[:min(len(reach), 2+3*len(t.Shelters)/(2*t.Open))]
}

// setPrices starts each origin's price somewhat above what it costs in a plan.
func (d *Bound) setPrices(plan problem.Plan) {
	const markup = 1.3
	// Where every shelter will be full, one more person costs the hinges' whole weight.
	_, d.unavoidable = d.t.HingeFloor()
	worth := make([]float64, len(d.shelters))
	for j := range d.shelters {
		s := &d.shelters[j]
		for k := range s.hinges {
			if h := &s.hinges[k]; !math.IsInf(h.Weight, 1) {
				h.multiplier = min(d.unavoidable[h.Turnout], h.Weight)
				h.price = h.multiplier
				s.hingePrices[h.Turnout] += h.price
				worth[j] += h.price * h.Level
			}
		}
	}
	_, d.countPrice = cost.TopValue(worth, float64(d.t.Open))
	for i := range d.origins {
		d.origins[i].price = d.unavoidable.dot(&d.origins[i].persons)
	}
	for _, f := range plan.Flows {
		o := &d.origins[f.Origin]
		o.price += markup * f.Share * o.count * d.t.Linear(f.Route)
	}
}

// widen makes more of an origin's pairs known to their shelters.
func (d *Bound) widen(i, more int) {
	o := &d.origins[i]
	for ; more > 0 && o.known < len(o.ranked); more-- {
		s := &d.shelters[o.ranked[o.known].Shelter]
		c := customer{origin: o, rank: o.known, options: d.options(o, s.index), least: math.Inf(1)}
		for _, option := range c.options {
			c.least = min(c.least, option.linear)
		}
		s.customers, s.stale = append(s.customers, c), true
		o.known++
		o.rules, o.ruleSums = append(o.rules, 0), append(o.ruleSums, o.ruleSums[len(o.ruleSums)-1])
		o.covers, o.coverSums = append(o.covers, 0), append(o.coverSums, 0)
	}
	o.beyond, o.cutShort = make([]float64, o.known+1), make([]float64, o.known+1)
}

// ceiling returns the highest price at which no unknown pair would serve an origin.
func (d *Bound) ceiling(o *origin) float64 {
	limit, least := math.Inf(1), math.Inf(1)
	if o.allowed < len(o.ranked) && !d.t.ByCapacity() {
		limit = o.ranked[o.allowed].Limit
	}
	for _, p := range o.ranked[o.known:] {
		if d.Work += work.ScanPair; o.byHours && o.count*d.t.TimeWeight*p.MinHours >= least {
			break
		}
		if s := &d.shelters[p.Shelter]; s.hi > 0 && problem.Within(p.Shortest, limit) {
			least = min(least, o.count*d.t.TimeWeight*p.MinHours+s.charge(o))
		}
	}
	return least
}

// Confine fixes some shelters open or closed, and frees the others.
func (d *Bound) Confine(ranges []master.Range) {
	for j := range d.shelters {
		s := &d.shelters[j]
		if s.lo, s.hi = 0, 1; d.t.Shelters[j].MustOpen {
			s.lo = 1
		}
	}
	for _, r := range ranges {
		s := &d.shelters[r.Variable]
		s.lo, s.hi = max(s.lo, r.Lo), min(s.hi, r.Hi)
	}
	for i := range d.origins {
		o := &d.origins[i]
		o.allowed = slices.IndexFunc(o.ranked, func(p problem.Pair) bool { return d.shelters[p.Shelter].lo == 1 })
		if o.allowed < 0 {
			o.allowed = len(o.ranked)
		}
		d.Work += work.ConfinePair * o.allowed
	}
	d.excess = -float64(d.t.Open)
	for j := range d.shelters {
		s := &d.shelters[j]
		s.setOpen(min(max(s.open, s.lo), s.hi))
		d.excess += s.open
	}
}

// Point returns the present solution, with the flows to each origin's nearest
// shelters first. Routes that a closed shelter would use if open have no share.
func (d *Bound) Point() (p worst.Point) {
	var byRank [][]problem.Flow
	for _, s := range d.shelters {
		p.Open = append(p.Open, s.open)
		for _, c := range s.customers {
			for len(byRank) <= c.rank {
				byRank = append(byRank, nil)
			}
			for _, o := range c.options {
				if o.share > 0 && s.hi > 0 {
					flow := o.flows[0]
					flow.Share = s.open * o.share
					byRank[c.rank] = append(byRank[c.rank], flow)
				}
			}
		}
	}
	p.Flows = slices.Concat(byRank...)
	return p
}

// MoveScenario moves the scenario by a share of the way towards the one that is worst
// at the present marginal costs.
func (d *Bound) MoveScenario(share float64) {
	if d.picked > 0 {
		d.moveOwnScenarios(share)
		return
	}
	shortage := 0.0
	if d.t.Relief() && d.t.PeakEvacuees() > d.stock {
		shortage = 1
	}
	gain := make([]float64, len(d.origins))
	for i := range d.origins {
		o := &d.origins[i]
		o.marginal /= max(1-o.unserved, 0.1)
		gain[i] = d.t.Rise(i) * (o.marginal + shortage)
		o.delta *= 1 - share
	}
	for _, up := range cost.Top(gain, d.t.Budget) {
		d.origins[up.Origin].delta += share * up.Amount
	}
	for i := range d.origins {
		o := &d.origins[i]
		count := d.t.Origins[i].Nominal + o.delta*d.t.Rise(i)
		if o.count > 0 {
			fixed := d.unavoidable.dot(&o.persons) - d.unavoidable[cost.InScenario]*o.count
			o.price = fixed + (o.price-fixed)*count/o.count
		}
		o.count, o.persons[cost.InScenario] = count, count
	}
	d.reload()
}

// Scenario returns the scenario that the bound is for.
func (d *Bound) Scenario() (s cost.Scenario) {
	for i, o := range d.origins {
		if o.delta > 0 {
			s = append(s, cost.Part{Origin: i, Amount: o.delta})
		}
	}
	return s
}
