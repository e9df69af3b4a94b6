package dual

import (
	"evacgis/model/internal/cost"
	"evacgis/model/problem"
)

// shelter is one subproblem: whom it would serve, and how, if it were open.
type shelter struct {
	index        int
	open, lo, hi float64
	customers    []customer
	segments     []segment
	// pooled lists the segments that are pools.
	pooled []int
	// stale says that segments does not cover all customers yet.
	stale bool

	capacity, arrivals float64
	// crowding is the multiplier on its capacity, and fee what that and a lack
	// of kits now charge a person.
	crowding, fee float64
	unsupplied    bool
}

type customer struct {
	origin  *origin
	rank    int
	options []option
	// least is the lowest linear cost of its options, and share the sum of theirs.
	least, share float64
}

type option struct {
	route         problem.Route
	segments      []int32
	linear, share float64
	exceeds       int
}

type segment struct {
	cost.Curve
	load, slope float64
	// pool, if set, is what the load adds to, and gives the slope.
	pool *pool
	// sign is +1 or −1 while a move is adding load to it or taking some off.
	sign float64
}

// rebuild finds the segments of the customers' routes.
func (s *shelter) rebuild(d *Bound) {
	var routes [][]int32
	for _, c := range s.customers {
		for _, o := range c.options {
			routes = append(routes, o.route.Arcs)
			d.Work += 5 * len(o.route.Arcs)
		}
	}
	curves, onRoute := d.t.Segments(routes, func(arc int32) bool { return d.pools[arc] != nil })
	s.segments, s.pooled, s.stale = make([]segment, len(curves)), nil, false
	for k, c := range curves {
		if s.segments[k] = (segment{Curve: c.Curve, pool: d.pools[c.Arc]}); s.segments[k].pool != nil {
			s.pooled = append(s.pooled, k)
		}
	}
	for _, c := range s.customers {
		for k := range c.options {
			c.options[k].segments, onRoute = onRoute[0], onRoute[1:]
		}
	}
	s.reload(d)
}

// reload works out the shelter's own loads anew.
func (s *shelter) reload(d *Bound) {
	for k := range s.segments {
		s.segments[k].load = 0
	}
	s.arrivals = 0
	for _, c := range s.customers {
		s.arrivals += c.share * c.origin.count
		for _, o := range c.options {
			for _, k := range o.segments {
				s.segments[k].load += o.share * c.origin.count
			}
			d.Work += 2 * len(o.segments)
		}
	}
	for k := range s.segments {
		s.segments[k].slope = s.segments[k].Slope(s.segments[k].load)
	}
}

func (s *shelter) setOpen(open float64) {
	if change := open - s.open; change != 0 {
		s.addToPools(change)
		for k := range s.customers {
			s.customers[k].origin.unserved -= change * s.customers[k].share
		}
	}
	s.open = open
}

// crowdingRate is how fast the fee rises with arrivals near the capacity.
func (s *shelter) crowdingRate(d *Bound) float64 {
	// A shelter that is over by this many times its capacity charges about what its
	// people pay in all. A steeper fee makes the prices swing.
	const overfull = 2
	return d.rentPenalty / countStiffness / (overfull * s.capacity * s.capacity)
}

// feeAt returns the charge for crowding at a number of arrivals.
func (s *shelter) feeAt(d *Bound, arrivals float64) float64 {
	if s.capacity == 0 {
		return 0
	}
	return min(max(s.crowding+s.crowdingRate(d)*(arrivals-s.capacity), 0), d.t.OverflowWeight)
}

// perPerson returns the marginal cost of one person on an option, but for the fee.
func (s *shelter) perPerson(o *option) float64 {
	total := o.linear
	if s.unsupplied {
		total++
	}
	for _, k := range o.segments {
		total += s.segments[k].slope
	}
	return total
}

func (o *origin) tollFor(exceeds int) float64 { return o.toll[min(exceeds, o.known)] }

// serve improves the shares of each customer in turn. It returns what the
// shelter then earns for each unit of opening, and how fast that falls.
func (s *shelter) serve(d *Bound) (profit, curvature float64) {
	s.fee = s.feeAt(d, s.arrivals)
	s.readPools()
	for k := range s.customers {
		c := &s.customers[k]
		o := c.origin
		profit -= o.rules[c.rank]
		if c.share == 0 && o.count*c.least >= o.offer() {
			continue
		}
		s.adjust(d, c)
		profit += c.share * o.offer()
		curvature += c.share * c.share * o.penalty
		for _, option := range c.options {
			profit -= option.share * (o.count*option.linear + o.tollFor(option.exceeds))
		}
	}
	for k := range s.segments {
		if g := &s.segments[k]; g.pool == nil {
			profit -= g.At(g.load)
		} else if g.load > 0 {
			profit -= g.slope * g.load
			curvature += g.load * (g.slopeAfter(g.load, openingStep) - g.slope) / openingStep
		}
	}
	if s.unsupplied {
		profit -= s.arrivals
	}
	s.crowding += priceStep * (s.fee - s.crowding)
	d.Work += 10*len(s.customers) + 4*len(s.segments)
	return profit - s.fee*(s.arrivals-s.capacity), curvature
}

// adjust moves share from a customer's dearest option to its cheapest. Not to
// be served is an option too, nil here, and costs what the origin offers.
func (s *shelter) adjust(d *Bound, c *customer) {
	o := c.origin
	var from, to *option
	dearest, cheapest := o.offer(), o.offer()
	found := c.share < 1-1e-12
	for k := range c.options {
		option := &c.options[k]
		if option.exceeds > o.allowed {
			if option.share > 0 {
				s.move(d, c, option, nil, option.share)
			}
			continue
		}
		price := o.count*s.fee + o.tollFor(option.exceeds)
		if option.share == 0 && price+o.count*option.linear >= cheapest {
			continue
		}
		price += o.count * s.perPerson(option)
		d.Work += 10 + 2*len(option.segments)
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
			for _, k := range o.segments {
				s.segments[k].sign += float64(2*side - 1)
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
		d.Work += 16
	})
	sign := gained(from, to)
	total += sign * (s.feeAt(d, s.arrivals+sign*share*o.count) - s.fee)
	return total*o.count + sign*sign*share*s.open*o.penalty
}

func (s *shelter) move(d *Bound, c *customer, from, to *option, share float64) {
	o := c.origin
	s.each(from, to, func(g *segment, sign float64) {
		more := sign * share * o.count
		g.slope = g.slopeAfter(more, s.open)
		if g.load = max(g.load+more, 0); g.pool != nil {
			g.pool.load += s.open * more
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
	s.arrivals += sign * share * o.count
	s.fee = s.feeAt(d, s.arrivals)
}

// tally tells the origins how the shelter serves them.
func (s *shelter) tally() {
	if s.open == 0 {
		return
	}
	for _, c := range s.customers {
		for k := range c.options {
			if option, o := &c.options[k], c.origin; option.share > 0 {
				o.beyond[min(option.exceeds, o.known)] += s.open * option.share
				o.marginal += s.open * option.share * (s.perPerson(option) + s.fee)
			}
		}
	}
}

// mostProfit bounds what the shelter could earn at the origins' prices, with each
// segment's delay replaced by its tangent at the present load.
func (s *shelter) mostProfit(d *Bound) float64 {
	profit := s.fee * s.capacity
	for k := range s.segments {
		if g := &s.segments[k]; g.pool != nil {
			g.slope = g.pool.price
		} else {
			g.slope = g.Slope(g.load)
			profit += g.slope*g.load - g.At(g.load)
		}
	}
	for _, c := range s.customers {
		o, best := c.origin, 0.0
		for k := range c.options {
			option := &c.options[k]
			gain := o.price - o.count*s.fee - o.tollFor(option.exceeds)
			if option.exceeds <= o.allowed && gain-o.count*option.linear > best {
				best = max(best, gain-o.count*s.perPerson(option))
				d.Work += 2 * len(option.segments)
			}
		}
		profit += best - o.rules[c.rank]
	}
	d.Work += 15*len(s.customers) + 4*len(s.segments)
	return profit
}
