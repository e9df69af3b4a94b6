package enumerate

import (
	"math/bits"

	"evacgis/model/internal/work"
)

// state says whether a shelter may be in the sets in hand.
type state uint8

const (
	closed state = iota
	free
	opened
)

// forcedHinges returns what the open shelters' hinges cost beyond their prices, whichever
// free shelters join them. A hinge is its price times its argument, plus the rest of its
// weight times any excess, plus its price times any room.
func (s *searcher) forcedHinges(f *frame) (total float64) {
	clear(s.state)
	for _, j := range f.free {
		s.state[j], s.nearest[j] = free, 0
	}
	for _, j := range s.open {
		s.state[j], s.least[j], s.most[j] = opened, 0, 0
	}
	for i := range f.origins {
		s.force(&f.origins[i], i)
	}
	for _, j := range s.open {
		for k, h := range s.t.Hinges[j] {
			price := s.median.HingePrices[j][k]
			total += (h.Weight-price)*max(s.least[j]-h.Level, 0) + price*max(h.Level-s.most[j], 0)
		}
	}
	return total
}

// force adds an origin to the least and the most that can come to each open shelter,
// and to the people who are nearest to a free one.
func (s *searcher) force(o *origin, i int) {
	// farthest is the longest way to an open shelter that no free one can rule out.
	count, farthest, settled := s.median.Counts[i], o.limit, true
	nearest := s.t.Origins[i].Reach
	for k := range nearest {
		p := &nearest[k]
		if p.Shortest > farthest {
			break
		}
		if s.work += work.ScanPair; s.state[p.Shelter] == free {
			if settled {
				s.nearest[p.Shelter] += count
			}
			farthest, settled = min(farthest, s.pairs[i][p.Shelter].limit), false
		}
	}
	weights := 0.0
	for rest := o.places; rest != 0; rest &= rest - 1 {
		j, share := s.open[bits.TrailingZeros64(rest)], 0.0
		switch {
		case !s.urc && settled && bits.OnesCount64(o.places) == 1:
			share = 1
		case s.urc && s.pairs[i][j].shortest <= farthest:
			if weights == 0 {
				weights = s.mostWeight(i, o.limit)
			}
			least, _ := s.mix(i, j, farthest)
			most, _ := s.mix(i, j, o.limit)
			share = least / (least + max(weights-most, 0))
		}
		if s.least[j] += share * count; !s.urc || !settled {
			share = 1
		}
		s.most[j] += share * count
		s.work += work.TallyChoice
	}
}

// mostWeight returns the logit weights of all open and free shelters under a limit.
func (s *searcher) mostWeight(i int, limit float64) (total float64) {
	nearest := s.t.Origins[i].Reach
	for k := 0; k < len(nearest) && nearest[k].Shortest <= limit; k++ {
		if j := nearest[k].Shelter; s.state[j] != closed {
			weight, _ := s.mix(i, j, limit)
			total += weight
			s.work += work.TallyChoice
		}
	}
	return total
}
