package dual

import (
	"evacgis/model/internal/cost"
	"evacgis/model/internal/work"
)

// shelter is one subproblem: whom it would serve, and how, if it were open.
type shelter struct {
	index        int
	open, lo, hi float64
	customers    []customer
	segments     []segment
	// sharedSegments lists the segments that are shared arcs.
	sharedSegments []int
	// stale says that segments does not cover all customers yet.
	stale bool

	arrivals byTurnout
	hinges   []hinge
	// hingePrices is what its hinges now charge a person.
	hingePrices byTurnout
	unsupplied  bool
}

type customer struct {
	origin  *origin
	rank    int
	options []option
	// least is the lowest linear cost of its options, and share the sum of theirs.
	least, share float64
	// delta is its rise in the shelter's own scenario, under the mixed strategy.
	delta float64
}

type segment struct {
	cost.Curve
	load, slope float64
	// shared, if set, is what the load adds to, and gives the slope.
	shared *sharedArc
	// sign is the load that a move in hand adds to it for each person, or takes off.
	sign float64
}

// rebuild finds the segments of the customers' routes.
func (s *shelter) rebuild(d *Bound) {
	var routes [][]int32
	for _, c := range s.customers {
		for _, o := range c.options {
			for _, f := range o.flows {
				routes = append(routes, f.Route.Arcs)
				d.Work += work.SegmentArc * len(f.Route.Arcs)
			}
		}
	}
	curves, onRoute := d.t.Segments(routes, func(arc int32) bool { return d.sharedByArc[arc] != nil })
	s.segments, s.sharedSegments, s.stale = make([]segment, len(curves)), nil, false
	for k, c := range curves {
		if s.segments[k] = (segment{Curve: c.Curve, shared: d.sharedByArc[c.Arc]}); s.segments[k].shared != nil {
			s.sharedSegments = append(s.sharedSegments, k)
		}
	}
	for _, c := range s.customers {
		for k := range c.options {
			onRoute = c.options[k].setSegments(onRoute)
		}
	}
	s.reload(d)
}

// reload works out the shelter's own loads anew.
func (s *shelter) reload(d *Bound) {
	for k := range s.segments {
		s.segments[k].load = 0
	}
	s.arrivals = byTurnout{}
	for _, c := range s.customers {
		s.arrivals.add(c.share, &c.origin.persons)
		for _, o := range c.options {
			for at, k := range o.segments {
				s.segments[k].load += o.share * o.weight(at) * c.origin.count
			}
			d.Work += work.RouteSegment * len(o.segments)
		}
	}
	for k := range s.segments {
		s.segments[k].slope = s.segments[k].Slope(s.segments[k].load)
	}
}

func (s *shelter) setOpen(open float64) {
	if change := open - s.open; change != 0 {
		s.addToShared(change)
		for k := range s.customers {
			s.customers[k].origin.unserved -= change * s.customers[k].share
		}
	}
	s.open = open
}

// perPerson returns the marginal cost of one person on an option, but for the hinges.
func (s *shelter) perPerson(o *option) float64 {
	if s.unsupplied {
		return o.linear + s.slopeOf(o) + 1
	}
	return o.linear + s.slopeOf(o)
}

// slopeOf returns the marginal delay of one person on an option.
func (s *shelter) slopeOf(o *option) (total float64) {
	for at, k := range o.segments {
		total += o.weight(at) * s.segments[k].slope
	}
	return total
}

// surcharge returns what an option costs besides its persons' travel and hinges.
func (o *origin) surcharge(option *option) float64 {
	total := o.ruleSums[min(option.exceeds, o.known)] + option.extra
	if option.needs > 0 {
		total += o.coverSums[option.needs]
	}
	return total
}

// openingPrice returns what the origin's multipliers charge the shelter of a rank for being open.
func (o *origin) openingPrice(rank int) float64 { return o.rules[rank] - o.coverSums[rank+1] }

// serve improves the shares of each customer in turn. It returns what the
// shelter then earns for each unit of opening, and how fast that falls.
func (s *shelter) serve(d *Bound) (profit, curvature float64) {
	s.priceHinges(d)
	s.readShared()
	for k := range s.customers {
		c := &s.customers[k]
		o := c.origin
		profit -= o.openingPrice(c.rank)
		if c.share == 0 && o.count*c.least+s.charge(o) >= o.augmentedPrice() {
			continue
		}
		s.adjust(d, c)
		profit += c.share * o.augmentedPrice()
		curvature += c.share * c.share * o.penalty
		for k := range c.options {
			option := &c.options[k]
			profit -= option.share * (o.count*option.linear + o.surcharge(option))
		}
	}
	for k := range s.segments {
		if g := &s.segments[k]; g.shared == nil {
			profit -= g.At(g.load)
		} else if g.load > 0 {
			profit -= g.slope * g.load
			curvature += g.load * (g.slopeAfter(g.load, openingStep) - g.slope) / openingStep
		}
	}
	if s.unsupplied {
		profit -= s.arrivals[cost.InScenario]
	}
	for k := range s.hinges {
		h := &s.hinges[k]
		h.multiplier += priceStep * (h.price - h.multiplier)
		profit -= h.price * (s.arrivals[h.Turnout] - h.Level)
	}
	d.Work += work.ServeCustomer*len(s.customers) + work.Segment*len(s.segments)
	return profit, curvature
}

// adjust moves share from a customer's dearest option to its cheapest. Not to
// be served is an option too, nil here, and costs the origin's augmented price.
func (s *shelter) adjust(d *Bound, c *customer) {
	o := c.origin
	var from, to *option
	dearest, cheapest := o.augmentedPrice(), o.augmentedPrice()
	found := c.share < 1-1e-12
	for k := range c.options {
		option := &c.options[k]
		if option.exceeds > o.allowed {
			if option.share > 0 {
				s.move(d, c, option, nil, option.share)
			}
			continue
		}
		price := s.charge(o) + o.surcharge(option)
		if option.share == 0 && price+o.count*option.linear >= cheapest {
			continue
		}
		price += o.count * s.perPerson(option)
		d.Work += work.Option + work.RouteSegment*len(option.segments)
		if price < cheapest {
			to, cheapest = option, price
		}
		if option.share > 0 && (!found || price > dearest) {
			from, dearest, found = option, price, true
		}
	}
	if from == to || dearest <= cheapest {
		return
	}
	most := 1 - c.share
	if from != nil {
		most = from.share
	}
	// The step is where the line from the present difference in price to that
	// after the longest step crosses zero.
	if rise := s.rise(d, c, from, to, most); rise > dearest-cheapest {
		most *= (dearest - cheapest) / rise
	}
	s.move(d, c, from, to, most)
}

// each visits the segments whose load a move changes, with the sign of the change.
func (s *shelter) each(from, to *option, visit func(g *segment, sign float64)) {
	var lists [2][]int32
	for side, o := range [2]*option{from, to} {
		if o != nil {
			lists[side] = o.segments
			for at, k := range o.segments {
				s.segments[k].sign += float64(2*side-1) * o.weight(at)
			}
		}
	}
	for _, list := range lists {
		for _, k := range list {
			if g := &s.segments[k]; g.sign != 0 {
				visit(g, g.sign)
				g.sign = 0
			}
		}
	}
}

// gained returns 1 if a move serves more of the origin, −1 if less, else 0.
func gained(from, to *option) float64 {
	switch {
	case from == nil:
		return 1
	case to == nil:
		return -1
	}
	return 0
}

// rise returns by how much a move would narrow the difference in price.
func (s *shelter) rise(d *Bound, c *customer, from, to *option, share float64) (total float64) {
	o := c.origin
	s.each(from, to, func(g *segment, sign float64) {
		total += sign * (g.slopeAfter(sign*share*o.count, s.open) - g.slope)
		d.Work += work.MoveSegment
	})
	sign := gained(from, to)
	return total*o.count + sign*s.hingeRise(d, o, sign*share) + sign*sign*share*s.open*o.penalty
}

func (s *shelter) move(d *Bound, c *customer, from, to *option, share float64) {
	o := c.origin
	s.each(from, to, func(g *segment, sign float64) {
		more := sign * share * o.count
		g.slope = g.slopeAfter(more, s.open)
		if g.load = max(g.load+more, 0); g.shared != nil {
			g.shared.load += s.open * more
		}
	})
	if from != nil {
		from.share -= share
	}
	if to != nil {
		to.share += share
	}
	c.share = 0
	for _, option := range c.options {
		c.share += option.share
	}
	sign := gained(from, to)
	o.unserved -= sign * share * s.open
	s.arrivals.add(sign*share, &o.persons)
	s.priceHinges(d)
}

// report tells the origins how the shelter serves them.
func (s *shelter) report() {
	if s.open == 0 {
		return
	}
	for _, c := range s.customers {
		for k := range c.options {
			if option, o := &c.options[k], c.origin; option.share > 0 {
				o.beyond[min(option.exceeds, o.known)] += s.open * option.share
				o.cutShort[option.needs] += s.open * option.share
				o.marginal += s.open * option.share * (s.perPerson(option) + s.hingePrices[cost.InScenario])
			}
		}
	}
}

// tangents sets each segment's slope to that of the tangent at its present load, and
// returns how far below 0 those of the shelter's own segments start.
func (s *shelter) tangents() (conjugate float64) {
	for k := range s.segments {
		if g := &s.segments[k]; g.shared != nil {
			g.slope = g.shared.price
		} else {
			g.slope = g.Slope(g.load)
			conjugate += g.slope*g.load - g.At(g.load)
		}
	}
	return conjugate
}

// mostProfit bounds what the shelter could earn at the origins' prices, with each
// segment's delay replaced by its tangent at the present load.
func (s *shelter) mostProfit(d *Bound) float64 {
	profit := s.tangents()
	for _, h := range s.hinges {
		profit += h.price * h.Level
	}
	for _, c := range s.customers {
		o, best := c.origin, 0.0
		for k := range c.options {
			option := &c.options[k]
			gain := o.price - s.charge(o) - o.surcharge(option)
			if option.exceeds <= o.allowed && gain-o.count*option.linear > best {
				best = max(best, gain-o.count*s.perPerson(option))
				d.Work += work.RouteSegment * len(option.segments)
			}
		}
		profit += best - o.openingPrice(c.rank)
	}
	d.Work += work.BoundCustomer*len(s.customers) + work.Segment*len(s.segments)
	return profit
}
