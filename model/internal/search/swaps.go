package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"evacgis/model/internal/cost"
)

const (
	// swapGain is the share of the cost that a swap must save.
	swapGain = 2e-5
	// neighbours is how many of the shelters that lose most to a new one are
	// tried for closing, besides the one that is cheapest to close anywhere.
	neighbours = 2
	// mostSwaps, for each open shelter, ends a descent that moving prices keep going.
	mostSwaps = 3
)

// descend swaps open shelters for those in order for as long as that pays and
// alive says to go on.
func (s *localSearch) descend(order []int, alive func() bool) {
	floor := s.leastUnmet()
	// Routing everyone anew, and pricing every closing, takes a third of the work at most.
	var closing []float64
	due, stale := 0, false
	refresh := func() {
		began := s.work + s.spent
		if stale {
			s.reassign()
		}
		closing, stale = s.closingCosts(), false
		due = 3*(s.work+s.spent) - 2*began
	}
	refresh()
	for at, idle, swaps := 0, 0, 0; idle < len(order) && alive() && swaps < mostSwaps*s.t.Open; at, idle = (at+1)%len(order), idle+1 {
		if j := order[at]; !s.open[j] && s.swapIn(j, closing, floor) {
			idle, swaps, stale = 0, swaps+1, true
		}
		if stale && s.work+s.spent >= due {
			refresh()
		}
	}
	if stale {
		s.reassign()
	}
}

// closingCosts returns what closing each shelter would add to travel; +Inf
// where it is closed or may not close.
func (s *localSearch) closingCosts() []float64 {
	costs := slices.Repeat([]float64{math.Inf(1)}, len(s.open))
	for _, k := range cost.Marked(s.open) {
		if s.t.Shelters[k].MustOpen {
			continue
		}
		before := s.routing()
		if c, ok := s.toggle(k); ok {
			costs[k] = s.routing() - before
			s.undo(c)
		}
	}
	return costs
}

// swapIn opens a shelter if closing another then lowers the cost.
func (s *localSearch) swapIn(j int, closing []float64, floor float64) bool {
	target := s.cost() * (1 - swapGain)
	lost := slices.Clone(s.arrivals)
	opened, _ := s.toggle(j)
	var rivals []int
	for k := range lost {
		if lost[k] -= s.arrivals[k]; k != j && s.open[k] && !s.t.Shelters[k].MustOpen {
			rivals = append(rivals, k)
		}
	}
	slices.SortStableFunc(rivals, func(a, b int) int { return cmp.Compare(lost[b], lost[a]) })
	if len(rivals) > neighbours {
		k := slices.MinFunc(rivals[neighbours:], func(a, b int) int { return cmp.Compare(closing[a], closing[b]) })
		if rivals = rivals[:neighbours]; s.routing()+closing[k]+floor < target {
			rivals = append(rivals, k)
		}
	}
	trailers, unmet, diverts := s.trailers, s.unmet, s.diverts
	for _, k := range rivals {
		closed, ok := s.toggle(k)
		if !ok {
			continue
		}
		if s.routing()+floor < target && s.t.Admits(s.open) {
			if s.placeTrailers(); s.cost() < target {
				return true
			}
			s.trailers, s.unmet, s.diverts = trailers, unmet, diverts
		}
		s.undo(closed)
	}
	s.undo(opened)
	return false
}

// perturb returns a set that differs from open by a few random swaps.
func perturb(t *cost.Table, open []bool, rng *rand.Rand) []bool {
	weights := make([]float64, len(open))
	for j := range weights {
		if weights[j] = rng.Float64(); open[j] {
			weights[j]++
		}
	}
	for range 2 + rng.IntN(3) {
		in := cost.Marked(open)
		weights[in[rng.IntN(len(in))]] = 0
	}
	return heaviest(t, weights)
}

// heaviest opens the forced shelters, then those of the greatest weight.
func heaviest(t *cost.Table, weights []float64) []bool {
	order := make([]int, len(weights))
	for j := range order {
		if order[j] = j; t.Shelters[j].MustOpen {
			weights[j] = math.Inf(1)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	return cost.Marks(order[:t.Open], len(weights))
}

// rounded draws a set of shelters near a solution of the relaxation.
func rounded(t *cost.Table, open []float64, noise float64, rng *rand.Rand) []bool {
	weights := make([]float64, len(open))
	for j, b := range open {
		weights[j] = b * (1 + noise*(2*rng.Float64()-1))
	}
	return heaviest(t, weights)
}
