package search

import (
	"math"
	"slices"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/work"
	"evacgis/model/problem"
)

// portions is the number of equal parts in which an origin is routed (incremental assignment).
const portions = 4

// pricedPasses is the number of assignments in which the reserves find their prices.
const pricedPasses = 10

// localSearch is a plan for one typical scenario, cheap to change one shelter
// at a time. It guides the search for plans and supplies no bound.
type localSearch struct {
	t      *cost.Table
	counts []float64
	// peak is their sum, and high that at the high turnout.
	peak, high float64
	// short says that kits or room are what plans lack, and diverts that the trailers are
	// placed for people to be sent to them.
	short, diverts bool
	// peakFactor scales the arrivals that capacities and trailers are measured against.
	// mostPeakFactor is about how far one shelter can exceed the typical scenario.
	peakFactor, mostPeakFactor float64
	// shortest is indexed by shelter, then origin; +Inf where there is no route. It and
	// limits are in the route metric, or under capacity assignment in hours.
	shortest [][]float32

	open            []bool
	flows           [][]problem.Flow
	limits          []float64
	loads, arrivals []float64
	// travel includes the hinges, and unmet is that of the trailers.
	travel, unmet float64
	trailers      []int
	// reserves is by shelter.
	reserves [][]reserve

	// work is the effort since it was last collected, and spent that before.
	work, spent int
}

func newLocalSearch(t *cost.Table) *localSearch {
	n := len(t.Origins)
	s := &localSearch{t: t, peakFactor: 1, mostPeakFactor: 1, flows: make([][]problem.Flow, n), limits: make([]float64, n)}
	s.loads, s.arrivals = make([]float64, len(t.Arcs)), make([]float64, len(t.Shelters))
	nominal, rise := 0.0, 0.0
	for i, o := range t.Origins {
		nominal, rise, s.high = nominal+o.Nominal, rise+t.Rise(i), s.high+t.HighTurnout(i)
	}
	// The typical scenario spreads the largest total evenly.
	peak, share := t.PeakEvacuees(), 0.0
	if s.peak = peak; rise > 0 {
		share = (peak - nominal) / rise
		s.mostPeakFactor = (nominal + rise*min(share*float64(t.Open), 1)) / peak
	}
	for i, o := range t.Origins {
		s.counts = append(s.counts, o.Nominal+share*t.Rise(i))
	}
	s.addReserves()
	return s
}

// allowSwaps builds the table that opening and closing shelters needs.
func (s *localSearch) allowSwaps() {
	// down keeps rounding from making a route look longer than a limit that it meets.
	const down = 1 - 1e-6
	for range s.t.Shelters {
		s.shortest = append(s.shortest, slices.Repeat([]float32{float32(math.Inf(1))}, len(s.t.Origins)))
	}
	for i, o := range s.t.Origins {
		for _, p := range o.Reach {
			if s.shortest[p.Shelter][i] = float32(down * p.Shortest); s.t.ByCapacity() {
				s.shortest[p.Shelter][i] = float32(p.MinHours)
			}
		}
	}
}

func (s *localSearch) cost() float64 { return s.routing() + s.unmet }

// routing returns the cost apart from unmet kits.
func (s *localSearch) routing() float64 { return s.travel + s.reserveCost() }

// reset starts again from a set of shelters that everyone can reach.
func (s *localSearch) reset(open []bool) {
	s.open, s.travel = slices.Clone(open), 0
	clear(s.flows)
	clear(s.loads)
	clear(s.arrivals)
	passes := 2
	for _, reserves := range s.reserves {
		for k := range reserves {
			reserves[k].arrivals, reserves[k].multiplier, passes = 0, reserves[k].start, pricedPasses
		}
	}
	for range passes {
		s.reassign()
	}
	s.placeTrailers()
}

// reassign routes every origin anew, given the others.
func (s *localSearch) reassign() {
	s.reprice()
	for i := range s.flows {
		s.carry(i, -1)
		s.route(i)
	}
}

// carry puts an origin's flows on the roads, or with sign −1 takes them off.
func (s *localSearch) carry(i int, sign float64) {
	for _, f := range s.flows[i] {
		s.send(f, sign*f.Share)
	}
}

func (s *localSearch) send(f problem.Flow, share float64) {
	persons := share * s.counts[f.Origin]
	for k := range s.reserves[f.Shelter] {
		r := &s.reserves[f.Shelter][k]
		r.arrivals += share * cost.Persons(s.t.Instance, r.Turnout, f.Origin)
	}
	s.travel += persons*s.t.Linear(f.Route) + s.hingeCost(f.Shelter, persons)
	s.arrivals[f.Shelter] += persons
	for _, a := range f.Route.Arcs {
		c := &s.t.Curves[a]
		s.travel += c.At(s.loads[a]+persons) - c.At(s.loads[a])
		s.loads[a] += persons
	}
	s.work += work.SendArc*len(f.Route.Arcs) + work.Send
}

// hingeCost returns what more persons at a shelter add to its hinges.
func (s *localSearch) hingeCost(j int, persons float64) (total float64) {
	for _, h := range s.t.Hinges[j] {
		level := h.Level / s.peakFactor
		total += h.Weight * (max(s.arrivals[j]+persons-level, 0) - max(s.arrivals[j]-level, 0))
	}
	return total
}

// route gives flows to an origin that is off the roads, and puts it on them.
func (s *localSearch) route(i int) {
	if s.t.ByCapacity() {
		s.routeAnywhere(i)
		return
	}
	flows := cost.Choices(nil, s.t.Instance, i, s.open)
	s.flows[i], s.limits[i] = flows, cost.Limit(s.t.Origins[i], s.open)
	s.work += work.Origin + work.Choice*len(flows)
	if s.t.Routing == problem.URC || len(flows) == 1 {
		s.carry(i, 1)
		return
	}
	persons := s.counts[i] / portions
	linear := make([]float64, len(flows))
	for k := range flows {
		flows[k].Share, linear[k] = 0, persons*s.t.Linear(flows[k].Route)
	}
	for range portions {
		best, least := 0, math.Inf(1)
		for k, f := range flows {
			if price := s.priceOf(f.Route, persons, linear[k]+s.hingeCost(f.Shelter, persons), least); price < least {
				best, least = k, price
			}
		}
		flows[best].Share += 1.0 / portions
		s.send(flows[best], 1.0/portions)
	}
	s.flows[i] = slices.DeleteFunc(flows, func(f problem.Flow) bool { return f.Share == 0 })
}

// priceOf adds to a price the delay that some persons would cause on a route, unless
// it has reached enough already.
func (s *localSearch) priceOf(route problem.Route, persons, price, enough float64) float64 {
	if price >= enough {
		return price
	}
	for _, a := range route.Arcs {
		price += persons * s.t.Curves[a].Slope(s.loads[a]+persons/2)
	}
	s.work += work.SlopeArc * len(route.Arcs)
	return price
}

// change is what it takes to undo the opening or closing of a shelter.
type change struct {
	shelter int
	origins []int
	flows   [][]problem.Flow
	limits  []float64
	travel  float64
}

// toggle opens or closes a shelter and reroutes the origins that it concerns. It
// does nothing, and says so, if that would leave one with nowhere to go.
func (s *localSearch) toggle(j int) (change, bool) {
	c := change{shelter: j, travel: s.travel}
	s.open[j] = !s.open[j]
	for i, length := range s.shortest[j] {
		concerned := problem.Within(float64(length), s.limits[i])
		if s.t.ByCapacity() && !s.open[j] {
			concerned = slices.ContainsFunc(s.flows[i], func(f problem.Flow) bool { return f.Shelter == j })
		}
		if !concerned {
			continue
		}
		if !s.open[j] && math.IsInf(cost.Limit(s.t.Origins[i], s.open), 1) {
			s.open[j] = true
			return c, false
		}
		c.origins, c.flows, c.limits = append(c.origins, i), append(c.flows, s.flows[i]), append(c.limits, s.limits[i])
	}
	s.work += work.ScanOrigin * len(s.limits)
	for _, i := range c.origins {
		s.carry(i, -1)
	}
	for _, i := range c.origins {
		s.route(i)
	}
	if s.t.Routing == problem.CSO {
		for _, i := range c.origins {
			s.carry(i, -1)
			s.route(i)
		}
	}
	return c, true
}

func (s *localSearch) undo(c change) {
	s.open[c.shelter] = !s.open[c.shelter]
	for k, i := range c.origins {
		s.carry(i, -1)
		s.flows[i], s.limits[i] = c.flows[k], c.limits[k]
		s.carry(i, 1)
	}
	s.travel = c.travel
}

func (s *localSearch) plan() problem.Plan {
	plan := problem.Plan{Open: cost.Marked(s.open), Trailers: make([]int, len(s.t.Sites))}
	copy(plan.Trailers, s.trailers)
	for _, flows := range s.flows {
		for _, f := range flows {
			if f.Share > 0 {
				plan.Flows = append(plan.Flows, f)
			}
		}
	}
	return plan
}
