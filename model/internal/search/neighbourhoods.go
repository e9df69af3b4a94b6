package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/enumerate"
	"evacgis/model/internal/work"
	"evacgis/model/problem"
)

// neighbourhoodWork limits the search of one neighbourhood.
const neighbourhoodWork = work.Second / 20

// neighbourhoods is a large neighbourhood search: it closes a few of the best
// plan's shelters and enumerates the ways to replace them.
type neighbourhoods struct {
	screen *enumerate.Screen
	// extra is how many more than two it closes, on average.
	extra float64
	tried map[string]bool
}

func newNeighbourhoods(screen *enumerate.Screen) *neighbourhoods {
	return &neighbourhoods{screen: screen, tried: map[string]bool{}}
}

// searchNear searches neighbourhoods of the best plan for about so much work, and for as
// long after that as they go on giving better ones.
func (s *heuristic) searchNear(ctx context.Context, effort int) error {
	for until := s.work + effort; s.near != nil && s.work < until && ctx.Err() == nil; s.tick() {
		n, upper := s.near, s.upper()
		level := s.best.Worst.Cost * (1 - 2*relaxShare*s.gap)
		sets, all := n.screen.Holding(s.keep(2+int(n.extra+s.rng.Float64())), level, neighbourhoodWork)
		if all {
			n.extra = min(n.extra+0.1, float64(s.t.Open))
		} else {
			n.extra = max(n.extra-0.3, -1)
		}
		if err := s.tryBest(ctx, sets, level); err != nil {
			return err
		}
		if s.work += n.screen.TakeWork() + work.Origin*len(s.t.Origins); s.upper() < upper {
			until = max(until, s.work+effort/2)
		}
	}
	return nil
}

// keep returns the best plan's shelters but for a few: those nearest to one origin, or
// to one of two.
func (s *heuristic) keep(closed int) []int {
	open := cost.Marks(s.best.Plan.Open, len(s.t.Shelters))
	origin := s.rng.IntN(len(s.t.Origins))
	for range closed {
		if s.rng.IntN(3) == 0 {
			origin = s.rng.IntN(len(s.t.Origins))
		}
		reach := s.t.Origins[origin].Reach
		k := slices.IndexFunc(reach, func(p problem.Pair) bool { return open[p.Shelter] && !s.t.Shelters[p.Shelter].MustOpen })
		if k >= 0 && s.rng.IntN(8) > 0 {
			open[reach[k].Shelter] = false
		} else {
			// One to which nobody is near would never be closed otherwise.
			open[s.best.Plan.Open[s.rng.IntN(s.t.Open)]] = false
		}
	}
	return cost.Marked(open)
}

// tryBest solves the most promising of some sets that passed under a level.
func (s *heuristic) tryBest(ctx context.Context, sets [][]int, level float64) error {
	const mostRanked, promise = 8, 0.1
	sets = slices.DeleteFunc(sets, func(open []int) bool { return s.near.tried[fmt.Sprint(open)] })
	s.rng.Shuffle(len(sets), func(a, b int) { sets[a], sets[b] = sets[b], sets[a] })
	var ranked []shelterSet
	for _, open := range sets[:min(len(sets), mostRanked)] {
		ranked = append(ranked, shelterSet{open: open, bound: s.near.screen.Bound(open, (1-promise)*level, level)})
	}
	if len(ranked) == 0 {
		return nil
	}
	open := slices.MinFunc(ranked, func(a, b shelterSet) int { return cmp.Compare(a.bound, b.bound) }).open
	if s.near.tried[fmt.Sprint(open)] = true; s.t.Routing == problem.URC {
		s.tryChosen(ctx, open)
		return nil
	}
	set := shelterSet{open: open}
	_, err := set.branchAndBound(ctx, s.incumbent)
	return err
}
