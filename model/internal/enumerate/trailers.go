package enumerate

import (
	"math"
	"slices"

	"evacgis/model/internal/work"
)

// mostPlacements is the number of placements after which a set is let pass.
const mostPlacements = 200

// trailers is the search for a placement of the trailers, under fixed supply.
type trailers struct {
	// By place: the count in hand, the fewest that can do, and the most that are of use.
	count, lo, hi []int
	// needs holds what the placements that failed have shown.
	needs []need
	// tried counts the steps of the search.
	tried int
	rests []float64
}

// need says that some places must have so many trailers together.
type need struct {
	places   uint64
	trailers int
}

// fewest returns the trailers that bring a cost under the level.
func (s *screen) fewest(cost float64) int {
	return int(min(max(math.Floor((cost-s.level)/s.load)+1, 0), float64(s.t.Trailers+1)))
}

// trailersMayDo reports, from the frame's arrivals alone, whether some placement may keep
// the cost under the level.
func (s *screen) trailersMayDo() bool {
	t, f := &s.trailers, s.frame
	t.lo = t.lo[:0]
	most := 0.0
	for _, a := range f.arrivals {
		peak := a.nominal + a.rise*min(s.t.Budget/max(a.risers, 1), 1)
		t.lo, most = append(t.lo, s.fewest(f.nominalTravel+peak)), most+a.most
	}
	room := s.level - s.base
	return sum(t.lo) <= s.t.Trailers && s.leastShort(func(a arrivals) float64 { return a.least }) < room &&
		(s.urc || s.everyone-most+s.leastShort(func(a arrivals) float64 { return a.most }) < room)
}

// leastShort returns the least that any placement leaves unmet of some demands.
func (s *screen) leastShort(demand func(arrivals) float64) float64 {
	t, left := &s.trailers, s.t.Trailers
	t.rests = t.rests[:0]
	for place, a := range s.frame.arrivals {
		full := max(int(demand(a)/s.load), t.lo[place])
		left, t.rests = left-full, append(t.rests, max(demand(a)-float64(full)*s.load, 0))
	}
	if left <= 0 {
		return sum(t.rests) - float64(left)*s.load
	}
	slices.Sort(t.rests)
	return sum(t.rests[:max(len(t.rests)-left, 0)])
}

// somePlacement reports whether some placement survives.
func (s *screen) somePlacement() bool {
	t := &s.trailers
	t.hi, t.needs, t.tried = t.hi[:0], t.needs[:0], 0
	for place, j := range s.open {
		t.lo[place] = max(t.lo[place], s.fewest(s.worstAt(&s.planes[0], place)))
		t.hi = append(t.hi, max(int(min(math.Ceil(s.high[place]/s.load), float64(s.t.Trailers))), t.lo[place]))
		if s.t.Parked != nil {
			t.lo[place], t.hi[place] = s.t.Parked[j], s.t.Parked[j]
		}
		if sum(t.lo) > s.t.Trailers {
			return false
		}
		s.hinges = append(s.hinges, hinge{place: place, weight: 1})
	}
	return s.place(min(s.t.Trailers, sum(t.hi)))
}

// kitHinges returns the hinges that somePlacement has added, by place.
func (s *screen) kitHinges() []hinge { return s.hinges[len(s.hinges)-len(s.open):] }

// place tries each count of the trailers that are left at the next place.
func (s *screen) place(left int) bool {
	t := &s.trailers
	place, n := len(t.count), len(s.open)
	if s.work += work.ScanPair * n * (4 + len(t.needs)); !s.mayComplete(left) {
		return false
	}
	if t.tried++; t.tried > mostPlacements*n {
		return true
	}
	if place == n {
		t.tried += n
		return s.survives()
	}
	from, to := max(t.lo[place], left-sum(t.hi[place+1:])), min(t.hi[place], left-sum(t.lo[place+1:]))
	for count := from; count <= to; count++ {
		t.count, s.kitHinges()[place].level = append(t.count[:place], count), float64(count)*s.load
		if s.place(left - count) {
			return true
		}
	}
	return false
}

// mayComplete reports whether the counts so far, with some trailers left for the other
// places, can meet the needs and keep the tables' scenario under the level.
func (s *screen) mayComplete(left int) bool {
	t := &s.trailers
	// Unmet kits are at least the excess of the least that can come, and at least those
	// who are not served if the most come.
	excess, unserved, least, most := 0.0, s.everyone, 0.0, 0.0
	for place, a := range s.frame.arrivals {
		if place < len(t.count) {
			stock := float64(t.count[place]) * s.load
			excess, unserved = excess+max(a.least-stock, 0), unserved-min(a.most, stock)
		} else {
			least, most = least+a.least, most+a.most
		}
	}
	stock := float64(left) * s.load
	if s.base+max(excess+max(least-stock, 0), unserved-min(most, stock)) >= s.level {
		return false
	}
	return !slices.ContainsFunc(t.needs, func(n need) bool {
		placed, room, spared := 0, 0, left
		for place := range s.open {
			switch within := n.places>>place&1 == 1; {
			case place < len(t.count) && within:
				placed += t.count[place]
			case place < len(t.count):
			case within:
				room += t.hi[place]
			default:
				spared -= t.lo[place]
			}
		}
		return placed+min(room, spared) < n.trailers
	})
}

// learn notes that the active hinges come to a value, with the placement in hand if there is one.
func (s *screen) learn(value float64) {
	t := &s.trailers
	if len(t.count) == 0 {
		return
	}
	n := need{trailers: s.fewest(value)}
	for place, h := range s.kitHinges() {
		if h.active {
			n.places, n.trailers = n.places|1<<place, n.trailers+t.count[place]
		}
	}
	t.needs = append(t.needs, n)
}
