package paper

import (
	"cmp"
	"context"
	"slices"
)

// slackScenarios returns PB's two critical scenarios of a leaf. Each open shelter
// has the scenario that sends it the most people, which leaves its supply the
// least slack; the first two distinct ones count, by falling unmet demand. It
// returns none if the leaf is a single scenario or ctx ends.
func (p *program) slackScenarios(ctx context.Context, l leaf, recourse part, values []float64) ([]scenario, error) {
	type candidate struct {
		penalty, swing float64
		direction      []float64
	}
	var candidates []candidate
	for j, st := range p.arrivals {
		if values[p.open[j]] < 0.5 {
			continue
		}
		c := candidate{direction: make([]float64, len(p.Origins))}
		for _, e := range recourse.penalties[j] {
			c.penalty += e.Value * values[e.Index]
		}
		for _, b := range st {
			for _, r := range b.routes {
				c.direction[b.origin] += p.swing(b.origin) * values[p.shares[r]]
			}
			c.swing += c.direction[b.origin]
		}
		candidates = append(candidates, c)
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.penalty, a.penalty), cmp.Compare(b.swing, a.swing))
	})
	var first scenario
	for _, c := range candidates {
		switch x, err := p.farthestAlong(ctx, l, c.direction); {
		case x == nil:
			return nil, err
		case first == nil:
			first = x
		case distinct(first, x):
			return []scenario{first, x}, nil
		}
	}
	return p.withAnother(ctx, l, first)
}

// withAnother pairs a scenario with the farthest from it of those that make one
// origin's count highest or, if these all equal it, lowest in the leaf.
func (s *setting) withAnother(ctx context.Context, l leaf, first scenario) ([]scenario, error) {
	for _, sign := range []float64{1, -1} {
		other := first
		for i := range first {
			direction := make([]float64, len(first))
			direction[i] = sign
			x, err := s.farthestAlong(ctx, l, direction)
			if x == nil {
				return nil, err
			}
			if distinct(first, x) && s.distance(first, x) > s.distance(first, other) {
				other = x
			}
		}
		if distinct(first, other) {
			return []scenario{first, other}, nil
		}
	}
	return nil, nil
}
