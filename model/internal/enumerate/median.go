package enumerate

import (
	"math"
	"slices"

	"evacgis/model/internal/work"
)

const (
	// iterations is the number of subgradient steps for each bound.
	iterations = 2
	// The share of Polyak's step starts at firstStep, and stays within the other two.
	firstStep, leastStep, mostStep = 1, 0.02, 1.5
)

// bound improves a frame's prices for the p-median problem with some shelters left to
// open, and drops the free ones that those prices rule out. It reports whether any set
// may be left.
func (s *searcher) bound(f *frame, left int) bool {
	level := s.level
	if s.hinged {
		level -= s.forcedHinges(f)
	}
	best := math.Inf(-1)
	for k := 0; ; k++ {
		value := s.relax(f, left)
		if value >= level {
			return false
		}
		last := s.gains[s.order[left-1]]
		f.free = slices.DeleteFunc(f.free, func(j int) bool { return value+last-s.gains[j] >= level })
		if value > best {
			best, f.step = value, min(f.step*1.2, mostStep)
		} else {
			f.step = max(f.step*0.6, leastStep)
		}
		if k == iterations || !s.reprice(f, s.order[:left], level-value) {
			return true
		}
	}
}

// relax returns the Lagrangian bound at the frame's prices. It leaves the shelters that
// gain most at the front of order.
func (s *searcher) relax(f *frame, left int) float64 {
	total, gains, visited := f.opened, s.gains, 0
	for _, j := range f.free {
		gains[j] = s.median.Conjugate[j] - s.median.Opening[j]
	}
	for i, price := range f.prices {
		total += price
		limit := f.origins[i].limit
		for _, o := range s.cheapest[i] {
			if o.cost >= price {
				break
			}
			if visited++; o.shortest <= limit {
				gains[o.shelter] += price - o.cost
			}
		}
	}
	for _, j := range f.spare {
		gains[j] = -s.median.Opening[j]
	}
	order := append(append(s.order[:0], f.free...), f.spare...)
	for k := range left {
		best := k
		for at := k + 1; at < len(order); at++ {
			if gains[order[at]] > gains[order[best]] {
				best = at
			}
		}
		order[k], order[best] = order[best], order[k]
		total -= gains[order[k]]
	}
	s.order = order
	s.work += work.ScanPair * (visited + 2*len(f.prices) + left*len(order)/2)
	return total
}

// reprice takes a subgradient step towards a bound that is higher by short, and reports
// whether there was one to take. An origin's step is in proportion to its first price.
func (s *searcher) reprice(f *frame, chosen []int, short float64) bool {
	slacks := s.slacks
	for i := range slacks {
		slacks[i] = 1
	}
	for _, j := range chosen {
		shortest := s.shortest[j]
		for i, serving := range s.median.Serving[j] {
			if serving < f.prices[i] && shortest[i] <= f.origins[i].limit {
				slacks[i]--
			}
		}
	}
	norm := 0.0
	for i, slack := range slacks {
		if slack > 0 && f.prices[i] >= f.origins[i].served {
			slacks[i] = 0
		} else {
			norm += slack * slack * max(s.median.Prices[i], 0)
		}
	}
	if s.work += work.ScanPair * (len(chosen) + 4) * len(slacks) / 2; norm < 1e-9*short {
		return false
	}
	for i, slack := range slacks {
		if slack != 0 {
			f.prices[i] = min(f.prices[i]+f.step*short/norm*slack*max(s.median.Prices[i], 0), f.origins[i].served)
		}
	}
	return true
}
