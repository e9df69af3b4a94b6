package enumerate

import (
	"slices"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/work"
)

// screen looks for scenarios that bring every plan of one set of shelters to the level.
// Each takes a plane for the cost of travel, and counts some hinges by their arguments
// and the others as 0, so it can only understate the cost.
type screen struct {
	*searcher
	frame *frame
	// base is the least that travel and the shelters' hinges cost in the tables' scenario.
	base float64
	// choices lists those of each origin, from first[origin] on. Unless committed, an
	// origin may take whichever is cheapest, and their shares are not looked at.
	choices   []choice
	first     []int
	committed bool
	planes    []plane
	hinges    []hinge
	// high is the most that can come to each place, and prices what its active hinges charge.
	high, prices []float64
	// gain is what each origin's rise adds, as worst last found.
	gain []float64

	trailers trailers
	roads    roads
	game     game
}

// plane is a linear function of the persons on each choice that is at most the cost of travel.
type plane struct {
	constant float64
	costs    []float64
}

// hinge is a cost on the arrivals at one place, or at all of them.
type hinge struct {
	place         int
	level, weight float64
	active        bool
}

const (
	everywhere = -1
	// followingPlanes is the number of planes that follow the worst scenario. Then each
	// shelter gets one at its own.
	followingPlanes = 3
)

func newScreen(s *searcher) *screen {
	origins, open := len(s.t.Origins), s.t.Open
	return &screen{
		searcher: s, first: make([]int, origins+1), gain: make([]float64, origins),
		high: make([]float64, open), prices: make([]float64, open), planes: make([]plane, 0, followingPlanes+open),
	}
}

// passes reports whether the open shelters may have a plan under the level.
func (s *screen) passes(f *frame) bool {
	s.frame, s.base = f, f.travel
	for place, j := range s.open {
		s.base += cost.HingeCost(s.t.Hinges[j], f.arrivals[place].least)
	}
	s.work += work.ScreenShelter * len(s.open)
	pooled := 0.0
	if s.t.Relief() {
		pooled = max(s.everyone-s.t.Stock(), 0)
	}
	if s.base+pooled >= s.level || s.fixed && !s.trailersMayDo() {
		return false
	}
	s.list()
	if s.t.Relief() {
		s.hinges = append(s.hinges, hinge{place: everywhere, level: s.t.Stock(), weight: 1})
	}
	if !s.fixed {
		return s.survives()
	}
	if s.hinged && !s.survivesPlanes() {
		return false
	}
	// The shelters' own kits take the place of the pool.
	s.hinges = s.hinges[:len(s.hinges)-1]
	return s.somePlacement()
}

// list finds the choices, the hinges and the first plane.
func (s *screen) list() {
	s.choices, s.hinges, s.planes = s.choices[:0], s.hinges[:0], s.planes[:0]
	s.committed, s.roads.listed, s.trailers.count = s.urc, false, s.trailers.count[:0]
	p := s.newPlane(s.median.Shared)
	for place, j := range s.open {
		p.constant, s.high[place] = p.constant-s.median.Conjugate[j], 0
		for _, h := range s.t.Hinges[j] {
			s.hinges = append(s.hinges, hinge{place: place, level: h.Level, weight: h.Weight})
		}
	}
	for i := range s.frame.origins {
		s.choices = s.appendChoices(s.choices, &s.frame.origins[i], i)
		s.first[i+1] = len(s.choices)
		for _, c := range s.choicesOf(i) {
			if p.costs = append(p.costs, c.each); !s.urc {
				c.share = 1
			}
			s.high[c.place] += c.share * (s.nominal[i] + s.rise[i])
		}
	}
	s.work += work.TallyChoice * len(s.choices)
}

func (s *screen) choicesOf(origin int) []choice { return s.choices[s.first[origin]:s.first[origin+1]] }

func (s *screen) newPlane(constant float64) *plane {
	s.planes = s.planes[:len(s.planes)+1]
	p := s.lastPlane()
	p.constant, p.costs = constant, p.costs[:0]
	return p
}

func (s *screen) lastPlane() *plane { return &s.planes[len(s.planes)-1] }

// worst returns the most that a plane and the prices come to in any scenario.
func (s *screen) worst(p *plane) float64 {
	total := p.constant
	for i := range s.gain {
		from, each := s.first[i], 0.0
		for k, c := range s.choicesOf(i) {
			if price := p.costs[from+k] + s.prices[c.place]; s.committed {
				each += c.share * price
			} else if k == 0 || price < each {
				each = price
			}
		}
		total, s.gain[i] = total+s.nominal[i]*each, s.rise[i]*each
	}
	s.work += work.ScreenChoice * (len(s.choices) + len(s.gain))
	rise, _ := cost.TopValue(s.gain, s.t.Budget)
	return total + rise
}

// worstAt returns worst with a price of 1 at one place alone.
func (s *screen) worstAt(p *plane, place int) float64 {
	clear(s.prices)
	s.prices[place] = 1
	return s.worst(p)
}

// worstCounts returns the scenario that worst last found.
func (s *screen) worstCounts() []float64 {
	return cost.Counts(s.t.Instance, cost.Top(s.gain, s.t.Budget))
}

// value returns the most that a plane and the active hinges come to in any scenario.
func (s *screen) value(p *plane) float64 {
	clear(s.prices)
	for _, h := range s.hinges {
		switch {
		case !h.active:
		case h.place == everywhere:
			for place := range s.prices {
				s.prices[place] += h.weight
			}
		default:
			s.prices[h.place] += h.weight
		}
	}
	return s.worst(p) - s.levels()
}

// levels returns the constant terms of the active hinges.
func (s *screen) levels() (total float64) {
	for _, h := range s.hinges {
		if h.active {
			total += h.weight * h.level
		}
	}
	return total
}

// climb switches hinges on and off while that raises the value and it is not yet enough.
func (s *screen) climb(p *plane, enough float64) float64 {
	best := s.value(p)
	for k, idle := 0, 0; idle < len(s.hinges) && best < enough; k, idle = (k+1)%len(s.hinges), idle+1 {
		h := &s.hinges[k]
		if !h.active && !s.mayPass(h) {
			continue
		}
		h.active = !h.active
		if value := s.value(p); value > best {
			best, idle = value, 0
		} else {
			h.active = !h.active
		}
	}
	return best
}

func (s *screen) mayPass(h *hinge) bool { return h.place == everywhere || s.high[h.place] > h.level }

// activate switches on the hinges that some arrivals at each place pass, and the others off.
func (s *screen) activate(arrivals func(place int) float64) {
	for k := range s.hinges {
		if h := &s.hinges[k]; h.place == everywhere {
			h.active = s.everyone > h.level
		} else {
			h.active = arrivals(h.place) > h.level
		}
	}
}

// activateAt switches on the hinges that one place can pass, and the others off.
func (s *screen) activateAt(place int) {
	for k := range s.hinges {
		h := &s.hinges[k]
		h.active = h.place == place && s.mayPass(h)
	}
}

// reaches reports whether climbing on a plane gets to the level.
func (s *screen) reaches(p *plane) bool {
	value := s.climb(p, s.level)
	if value >= s.level {
		s.learn(value)
	}
	return value >= s.level
}

// survivesPlanes is survives on the planes that there are, with no shares committed to.
func (s *screen) survivesPlanes() bool {
	s.committed = s.urc
	for k := range slices.Backward(s.planes) {
		if s.activate(func(place int) float64 { return s.frame.arrivals[place].least }); s.reaches(&s.planes[k]) {
			return false
		}
		if s.activate(func(place int) float64 { return s.frame.arrivals[place].most }); !s.urc && s.reaches(&s.planes[k]) {
			return false
		}
	}
	return true
}

// survives reports whether no scenario is found that brings travel and the hinges to the level.
func (s *screen) survives() bool {
	if !s.survivesPlanes() {
		return false
	}
	if !s.urc {
		return s.play()
	}
	for len(s.planes) < followingPlanes+len(s.open) {
		if place := len(s.planes) - followingPlanes; place >= 0 {
			s.worstAt(s.lastPlane(), place)
			s.activateAt(place)
		} else {
			s.value(s.lastPlane())
		}
		if s.reaches(s.linearise(s.worstCounts())) {
			return false
		}
	}
	return true
}
