package paper

import (
	"cmp"
	"context"
	"math"
	"slices"

	"evacgis/internal/highs"
)

const (
	// maxNodes ends the branching.
	maxNodes = 3000
	// wholeTol is the distance from a whole number within which a value is whole.
	wholeTol = 1e-6
)

// tree is a branch and bound over one LP. It branches on shelters, then trailers,
// and rounds the shipments. It goes depth first until it has a solution, and best
// first from then on.
type tree struct {
	*program
	// best is the incumbent. Its Bound is the least of the nodes that are done with.
	best    highs.Solution
	waiting []task
	// keepNodes asks for the dual scenarios of every node.
	keepNodes bool
	nodes     []node
}

// task is a node still to be solved, with its parent's bound and basis.
type task struct {
	// ranges holds the bounds of the shelter and trailer columns.
	ranges []bounded
	bound  float64
	basis  *highs.Basis
}

// search solves the program, trying first the given shelters and trailers.
func (t *tree) search(ctx context.Context, start []highs.Entry) error {
	t.best = highs.Solution{Objective: highs.Inf}
	if start != nil {
		var fixed task
		for _, e := range start {
			fixed.ranges = append(fixed.ranges, bounded{e.Index, e.Value, e.Value})
		}
		if err := t.explore(ctx, fixed); err != nil {
			return err
		}
	}
	t.best.Bound, t.nodes = highs.Inf, nil
	t.waiting = []task{{ranges: t.integers[:len(t.open)+len(t.trailers)]}}
	for count := 0; len(t.waiting) > 0; count++ {
		next := t.pop()
		if next.bound >= t.cutoff() || count >= maxNodes || ctx.Err() != nil {
			t.leave(next.bound)
		} else if err := t.explore(ctx, next); err != nil {
			return err
		}
	}
	return nil
}

func (t *tree) pop() task {
	at := len(t.waiting) - 1
	for k, other := range slices.Backward(t.waiting) {
		if t.best.Values != nil && other.bound < t.waiting[at].bound {
			at = k
		}
	}
	next := t.waiting[at]
	t.waiting = slices.Delete(t.waiting, at, at+1)
	return next
}

// cutoff is the LP bound from which a node cannot improve enough on the incumbent.
func (t *tree) cutoff() float64 {
	return t.best.Objective * (1 - t.solveGap())
}

// leave gives up a part of the tree in which no solution costs less than bound.
func (t *tree) leave(bound float64) {
	t.best.Bound = min(t.best.Bound, bound)
}

// explore solves a node, and then branches on it or rounds it.
func (t *tree) explore(ctx context.Context, n task) error {
	for _, b := range n.ranges {
		t.SetBounds(b.col, b.lo, b.hi)
	}
	if n.basis != nil {
		t.SetBasis(*n.basis)
	}
	if !t.keepNodes {
		t.SetOption("objective_bound", t.cutoff())
	}
	lp, err := t.Solve(ctx)
	if err != nil || lp.Status == highs.Infeasible {
		return err
	}
	if lp.Status == highs.Stopped {
		// An LP that was not interrupted has passed the cutoff.
		if ctx.Err() == nil {
			n.bound = t.cutoff()
		}
		t.leave(n.bound)
		return nil
	}
	k := t.branchOn(lp.Values)
	settled := k < 0 || k >= len(n.ranges)
	if t.keepNodes {
		t.nodes = append(t.nodes, node{n.bound, lp.Objective, settled, t.dualScenarios(lp.Duals)})
	}
	if settled {
		t.leave(lp.Objective)
		return t.round(ctx, lp)
	}
	basis := t.Basis()
	for _, side := range slices.Backward(sides(n.ranges[k], lp.Values)) {
		child := task{slices.Clone(n.ranges), lp.Objective, &basis}
		child.ranges[k] = side
		t.waiting = append(t.waiting, child)
	}
	return nil
}

// sides splits a range at its column's value, the nearer side first.
func sides(b bounded, values []float64) []bounded {
	value := values[b.col]
	down, up := bounded{b.col, b.lo, math.Floor(value)}, bounded{b.col, math.Ceil(value), b.hi}
	if math.Round(value) > value {
		return []bounded{up, down}
	}
	return []bounded{down, up}
}

// round fixes the fractional columns one at a time, each at the nearest whole
// value that is feasible, and keeps the result if it is the best so far.
func (t *tree) round(ctx context.Context, lp highs.Solution) error {
	for lp.Status == highs.Optimal && lp.Objective < t.best.Objective {
		k := t.branchOn(lp.Values)
		if k < 0 {
			t.best.Objective, t.best.Values = lp.Objective, lp.Values
			break
		}
		b, value := t.integers[k], lp.Values[t.integers[k].col]
		defer t.SetBounds(b.col, b.lo, b.hi)
		for _, side := range sides(b, lp.Values) {
			nearest := min(max(value, side.lo), side.hi)
			t.SetBounds(b.col, nearest, nearest)
			var err error
			if lp, err = t.Solve(ctx); err != nil {
				return err
			}
			if lp.Status != highs.Infeasible {
				break
			}
		}
	}
	return nil
}

// branchOn returns the position among the integers of the most fractional
// shelter, else trailer site, else other column; −1 if all are whole.
func (t *tree) branchOn(values []float64) int {
	off := func(b bounded) float64 { return math.Abs(values[b.col] - math.Round(values[b.col])) }
	for _, end := range []int{len(t.open), len(t.open) + len(t.trailers), len(t.integers)} {
		most := slices.MaxFunc(t.integers[:end], func(a, b bounded) int { return cmp.Compare(off(a), off(b)) })
		if off(most) > wholeTol {
			return slices.Index(t.integers, most)
		}
	}
	return -1
}
