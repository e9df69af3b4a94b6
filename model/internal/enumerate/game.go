package enumerate

import (
	"math"
	"slices"

	"evacgis/model/internal/work"
)

// Under central routing some origins may go to any of several shelters. No one scenario
// need bring the cost to the level then, as other shares would escape it. But the shares
// are chosen first, so a mix of scenarios may. It is sought by regret matching+, with
// alternating updates and linear averaging, and any mix gives a bound.

const (
	// A game has up to rounds searches for cuts, each followed by some steps.
	rounds, steps = 40, 30
)

// game is the choice of the shares that are free, against the choice of a cut.
type game struct {
	// free lists the choices of the origins that have several, each origin's up to one of ends.
	free, ends []int
	cuts       []cut
	// These are parallel to free. now holds the costs in the present mix of cuts. mean and
	// cost add up the shares and those costs over the steps.
	shares, regrets, now, mean, cost []float64
}

// cut is a linear function of the free shares that is at most their worst case.
type cut struct {
	constant              float64
	costs                 []float64
	regret, weight, value float64
}

// play reports whether some shares may keep the worst case under the level.
func (s *screen) play() bool {
	g := &s.game
	s.startGame()
	for round := range rounds {
		if s.respond(round == 0) < s.level && round > 0 && s.holdsOnOwnPlanes() {
			return true
		}
		if s.work += work.Term * steps * (len(g.free) + 4) * (len(g.cuts) + 4); g.solve(s.level) {
			return false
		}
		for at, k := range g.free {
			s.choices[k].share = g.mean[at]
		}
	}
	return true
}

// holdsOnOwnPlanes reports whether the shares stay under the level on planes that touch
// their traffic: in the worst scenario so far, and in each place's own. It adds the cuts
// of the first that says otherwise.
func (s *screen) holdsOnOwnPlanes() bool {
	for place := everywhere; place < len(s.open); place++ {
		if place != everywhere {
			s.worstAt(s.lastPlane(), place)
		}
		counts := s.worstCounts()
		s.planes = s.planes[:min(len(s.planes), followingPlanes-1)]
		if s.linearise(counts); s.respond(false) >= s.level {
			return false
		}
	}
	return true
}

// startGame commits to even shares, with no cuts.
func (s *screen) startGame() {
	g := &s.game
	g.free, g.ends, g.cuts, g.shares, s.committed = g.free[:0], g.ends[:0], g.cuts[:0], g.shares[:0], true
	for i := range s.gain {
		if from, to := s.first[i], s.first[i+1]; to > from+1 {
			for k := from; k < to; k++ {
				s.choices[k].share = 1 / float64(to-from)
				g.free, g.shares = append(g.free, k), append(g.shares, s.choices[k].share)
			}
			g.ends = append(g.ends, len(g.free))
		}
	}
	for _, list := range []*[]float64{&g.regrets, &g.now, &g.mean, &g.cost} {
		*list = append((*list)[:0], make([]float64, len(g.free))...)
	}
}

// respond adds the cuts on the last plane under which the present shares fare worst, or
// at first one for each place. It returns the worst value, which is the last that it takes.
func (s *screen) respond(first bool) float64 {
	p, best, worstPlace := s.lastPlane(), math.Inf(-1), 0
	for place := range s.open {
		s.activateAt(place)
		value := s.value(p)
		if first || value >= s.level {
			s.addCut(p)
		}
		if value > best {
			best, worstPlace = value, place
		}
	}
	if s.activateAt(worstPlace); s.climb(p, math.Inf(1)) > best {
		best = s.value(p)
		s.addCut(p)
	}
	kept, arrivals := slices.Clone(s.hinges), make([]float64, len(s.open))
	for i, count := range s.counts {
		for _, c := range s.choicesOf(i) {
			arrivals[c.place] += count * c.share
		}
	}
	s.activate(func(place int) float64 { return arrivals[place] })
	value := s.climb(p, math.Inf(1))
	if !slices.Equal(kept, s.hinges) {
		s.value(p)
		s.addCut(p)
	}
	if value < best {
		copy(s.hinges, kept)
	}
	return s.value(p)
}

// addCut adds the cut of the active hinges, in the scenario that value last found.
func (s *screen) addCut(p *plane) {
	g := &s.game
	g.cuts = slices.Grow(g.cuts, 1)[:len(g.cuts)+1]
	c := &g.cuts[len(g.cuts)-1]
	*c = cut{constant: p.constant - s.levels(), costs: c.costs[:0]}
	for i, count := range s.worstCounts() {
		choices := s.choicesOf(i)
		for k, to := range choices {
			if each := count * (p.costs[s.first[i]+k] + s.prices[to.place]); len(choices) > 1 {
				c.costs = append(c.costs, each)
			} else {
				c.constant += each
			}
		}
	}
	s.work += 2 * work.ScreenChoice * len(s.choices)
}

// solve plays some steps of regret matching, and reports whether the mean of the cuts
// keeps all shares at the level or above.
func (g *game) solve(level float64) bool {
	clear(g.mean)
	clear(g.cost)
	weights, constant := 0.0, 0.0
	for step := 1; step <= steps; step++ {
		weight := float64(step)
		weights += weight
		constant += weight * g.mixCuts()
		from, least := 0, constant
		for _, to := range g.ends {
			value, regrets, cheapest := 0.0, 0.0, math.Inf(1)
			for k := from; k < to; k++ {
				value += g.shares[k] * g.now[k]
				if g.cost[k] += weight * g.now[k]; g.cost[k] < cheapest {
					cheapest = g.cost[k]
				}
			}
			for k := from; k < to; k++ {
				if g.regrets[k] += value - g.now[k]; g.regrets[k] < 0 {
					g.regrets[k] = 0
				}
				regrets += g.regrets[k]
			}
			for k := from; k < to; k++ {
				if regrets > 0 {
					g.shares[k] = g.regrets[k] / regrets
				}
				g.mean[k] += weight * g.shares[k]
			}
			from, least = to, least+cheapest
		}
		if least >= level*weights {
			return true
		}
	}
	for k := range g.mean {
		g.mean[k] /= weights
	}
	return false
}

// mixCuts reweighs the cuts against the present shares, leaves their mix in now, and returns its constant.
func (g *game) mixCuts() (constant float64) {
	mixed, best, weights := 0.0, 0, 0.0
	for p := range g.cuts {
		c := &g.cuts[p]
		value := c.constant
		for k, each := range c.costs {
			value += each * g.shares[k]
		}
		if c.value, mixed, weights = value, mixed+c.weight*value, weights+c.weight; value > g.cuts[best].value {
			best = p
		}
	}
	regrets := 0.0
	for p := range g.cuts {
		if c := &g.cuts[p]; weights > 0 {
			c.regret = max(c.regret+c.value-mixed, 0)
			regrets += c.regret
		}
	}
	clear(g.now)
	for p := range g.cuts {
		c := &g.cuts[p]
		if c.weight = 0; regrets > 0 {
			c.weight = c.regret / regrets
		} else if p == best {
			c.weight = 1
		}
		if c.weight > 0 {
			constant += c.weight * c.constant
			for k, each := range c.costs {
				g.now[k] += c.weight * each
			}
		}
	}
	return constant
}
