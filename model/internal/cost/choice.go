package cost

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"evacgis/internal/parallel"
	"evacgis/model/problem"
)

// Limit returns the length of the longest route that an origin may use under a
// set of open shelters, or +Inf if it reaches none of them.
func Limit(o problem.Origin, open []bool) float64 {
	limit := math.Inf(1)
	for _, pair := range o.Reach {
		if pair.Shortest > limit {
			break
		}
		if open[pair.Shelter] {
			limit = min(limit, pair.Limit)
		}
	}
	return limit
}

// Longest returns the greatest length that problem.Within accepts under a limit.
func Longest(limit float64) float64 { return limit * (1 + 1e-9) }

// choosable returns the pairs that have an acceptable route under a set of open shelters,
// and the origin's Limit.
func choosable(o problem.Origin, open []bool) (pairs []problem.Pair, limit float64) {
	limit = Limit(o, open)
	for _, pair := range o.Reach {
		if !problem.Within(pair.Shortest, limit) {
			break
		}
		if open[pair.Shelter] {
			pairs = append(pairs, pair)
		}
	}
	return pairs, limit
}

// ListRoutes asks for the routes of some pairs of each origin on all cores, so that
// an instance that finds them on demand has them at hand. It stops when ctx ends.
func (t *Table) ListRoutes(ctx context.Context, pairs func(origin int) []problem.Pair) {
	// The caller looks at ctx itself.
	_ = parallel.For(ctx, len(t.Origins), func(i int) {
		for _, pair := range pairs(i) {
			t.Routes(i, pair.Shelter)
		}
	})
}

// ListChoosable is ListRoutes for each origin's nearest open shelters.
func (t *Table) ListChoosable(ctx context.Context, open []bool) {
	t.ListRoutes(ctx, func(i int) []problem.Pair {
		pairs, _ := choosable(t.Origins[i], open)
		return pairs
	})
}

// Choices appends to flows every route that the open shelters leave acceptable
// for an origin, the shortest first, each with its logit share.
func Choices(flows []problem.Flow, in *problem.Instance, origin int, open []bool) []problem.Flow {
	first := len(flows)
	pairs, limit := choosable(in.Origins[origin], open)
	for _, pair := range pairs {
		flows = Acceptable(flows, in, origin, pair.Shelter, limit)
	}
	SetLogitShares(in, flows[first:])
	return flows
}

// Acceptable appends to flows the routes of one pair that are within a limit.
func Acceptable(flows []problem.Flow, in *problem.Instance, origin, shelter int, limit float64) []problem.Flow {
	for _, route := range in.Routes(origin, shelter) {
		if problem.Within(route.Length, limit) {
			flows = append(flows, problem.Flow{Origin: origin, Shelter: shelter, Route: route})
		}
	}
	return flows
}

// SetLogitShares gives each of one origin's flows its share under user choice.
func SetLogitShares(in *problem.Instance, flows []problem.Flow) {
	best, total := math.Inf(-1), 0.0
	for _, f := range flows {
		best = max(best, in.Utility(f.Route.Length))
	}
	for k := range flows {
		flows[k].Share = math.Exp(in.Utility(flows[k].Route.Length) - best)
		total += flows[k].Share
	}
	for k := range flows {
		flows[k].Share /= total
	}
}

// Marks returns a slice of length n that is true at the given indices.
func Marks(indices []int, n int) []bool {
	marks := make([]bool, n)
	for _, k := range indices {
		marks[k] = true
	}
	return marks
}

// Marked returns the indices at which marks is true.
func Marked(marks []bool) []int {
	var indices []int
	for k, on := range marks {
		if on {
			indices = append(indices, k)
		}
	}
	return indices
}

// Ranked returns pairs by rising Limit, in the same slice if they are so already. A
// pair's place in that order is its rank.
func Ranked(pairs []problem.Pair) []problem.Pair {
	byLimit := func(a, b problem.Pair) int { return cmp.Compare(a.Limit, b.Limit) }
	if slices.IsSortedFunc(pairs, byLimit) {
		return pairs
	}
	return slices.SortedStableFunc(slices.Values(pairs), byLimit)
}

// Exceeded returns how many of the ranked pairs' limits a route of this length
// exceeds. It may be used only while the shelters of those ranks are closed.
func (t *Table) Exceeded(ranked []problem.Pair, length float64) int {
	if t.ByCapacity() {
		return 0
	}
	return sort.Search(len(ranked), func(rank int) bool { return problem.Within(length, ranked[rank].Limit) })
}
