package enumerate

import (
	"math"
	"math/bits"

	"evacgis/model/internal/work"
)

// frame is what follows from the shelters that are open at one depth of the search. A
// shelter's place is its position among those.
type frame struct {
	origins []origin
	// arrivals is by place.
	arrivals []arrivals
	// opened is the constant of the p-median problem with the open shelters' own terms.
	opened float64
	// travel and nominalTravel are bounds if no more shelters open: in the tables'
	// scenario, and at nominal counts.
	travel, nominalTravel float64

	// free lists the shelters that may yet open, and spare those of them to which nobody
	// could go.
	free, spare []int
	// prices is by origin, and step the share of Polyak's step by which they move.
	prices []float64
	step   float64
}

type origin struct {
	limit float64
	// places marks the open shelters within the limit.
	places uint64
	// served is its least cost among those, in the p-median problem, and each the least
	// that a person's travel costs.
	served, each float64
}

// arrivals is who comes to a shelter, whatever the routes.
type arrivals struct {
	// least and most are in the tables' scenario, and nominal is the least at nominal counts.
	least, most, nominal float64
	// rise is what some origins, as many as risers, can add to that.
	rise, risers float64
}

// choice is a place that an origin may go to.
type choice struct {
	place int
	// share is what must go there, and each the least that a person's travel there costs.
	share, each float64
}

// startWith opens some shelters and no others, and returns their frame as push does.
func (s *searcher) startWith(open []int) *frame {
	f := &s.frames[0]
	s.open, f.opened, f.travel, f.nominalTravel = s.open[:0], s.median.Constant, s.median.Shared, s.median.Shared
	for i := range f.origins {
		f.origins[i] = origin{limit: unlimited, served: math.Inf(1)}
	}
	for _, j := range open {
		f = s.push(j)
	}
	return f
}

// push opens a shelter, and returns the frame for that with all set but its free and
// spare shelters and its prices.
func (s *searcher) push(j int) *frame {
	place := len(s.open)
	from, f := &s.frames[place], &s.frames[place+1]
	s.open = append(s.open, j)
	copy(f.origins, from.origins)
	f.arrivals = append(append(f.arrivals[:0], from.arrivals...), arrivals{})
	conjugate := s.median.Conjugate[j]
	f.opened, f.travel, f.nominalTravel = from.opened+s.median.Opening[j]-conjugate, from.travel-conjugate, from.nominalTravel-conjugate
	for i, shortest := range s.shortest[j] {
		o := &f.origins[i]
		if shortest > o.limit {
			continue
		}
		s.tally(f, i, -1)
		pairs := s.pairs[i]
		o.limit, o.places, o.served = min(o.limit, pairs[j].limit), o.places|1<<place, math.Inf(1)
		for rest := o.places; rest != 0; rest &= rest - 1 {
			at := bits.TrailingZeros64(rest)
			if p := &pairs[s.open[at]]; p.shortest > o.limit {
				o.places &^= 1 << at
			} else if p.serving < o.served {
				o.served = p.serving
			}
		}
		s.tally(f, i, 1)
	}
	s.work += work.ScanPair * len(f.origins)
	return f
}

func (s *searcher) pop() { s.open = s.open[:len(s.open)-1] }

// tally adds an origin to a frame's arrivals and travel, or with sign −1 takes it off.
func (s *searcher) tally(f *frame, i int, sign float64) {
	o := &f.origins[i]
	count, nominal := sign*s.counts[i], sign*s.nominal[i]
	if sign < 0 && bits.OnesCount64(o.places) == 1 {
		s.own = append(s.own[:0], choice{bits.TrailingZeros64(o.places), 1, o.each})
	} else {
		s.own = s.appendChoices(s.own[:0], o, i)
	}
	each := 0.0
	for k, c := range s.own {
		a := &f.arrivals[c.place]
		if a.least, a.nominal = a.least+c.share*count, a.nominal+c.share*nominal; c.share >= 0.5 {
			a.rise, a.risers = a.rise+sign*c.share*s.rise[i], a.risers+sign
		}
		if s.urc {
			a.most, each = a.least, each+c.share*c.each
		} else if a.most += count; k == 0 || c.each < each {
			each = c.each
		}
	}
	o.each, f.travel, f.nominalTravel = each, f.travel+count*each, f.nominalTravel+nominal*each
	s.work += work.TallyChoice * len(s.own)
}

// appendChoices appends those of an origin.
func (s *searcher) appendChoices(choices []choice, o *origin, i int) []choice {
	first, weights := len(choices), 0.0
	for rest := o.places; rest != 0; rest &= rest - 1 {
		c := choice{place: bits.TrailingZeros64(rest)}
		if j := s.open[c.place]; s.urc {
			c.share, c.each = s.mix(i, j, o.limit)
		} else {
			c.each = s.pairs[i][j].travel
		}
		choices, weights = append(choices, c), weights+c.share
	}
	switch own := choices[first:]; {
	case len(own) == 1:
		own[0].share = 1
	case s.urc:
		for k := range own {
			own[k].share /= weights
		}
	}
	return choices
}
