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
	maxNodes = 5000
	// wholeTol is the distance from a whole number within which a value is whole.
	wholeTol = 1e-6
)

// tree is a depth-first branch and bound over one LP, which keeps its basis from
// node to node. It branches on shelters, then trailers, and rounds shipments one
// at a time. The program's integers hold the bounds of the current node.
type tree struct {
	*program
	// best is the incumbent. Its Bound is the least of the nodes that are done with.
	best  highs.Solution
	count int
	// keepNodes asks for the dual scenarios of every node of the first stage.
	keepNodes bool
	nodes     []node
}

// search solves the program, trying first the given shelters and trailers.
func (t *tree) search(ctx context.Context, start []highs.Entry) error {
	t.best = highs.Solution{Objective: highs.Inf}
	if start != nil {
		free := slices.Clone(t.integers)
		for k, e := range start {
			t.restrict(k, bounded{e.Index, e.Value, e.Value})
		}
		if _, err := t.explore(ctx, 0, false); err != nil {
			return err
		}
		for k := range start {
			t.restrict(k, free[k])
		}
	}
	t.best.Bound, t.nodes = highs.Inf, nil
	_, err := t.explore(ctx, 0, false)
	return err
}

// cutoff is the LP bound from which a node cannot improve enough on the incumbent.
func (t *tree) cutoff() float64 {
	return t.best.Objective * (1 - t.solveGap())
}

// leave gives up a part of the tree in which no solution costs less than bound.
func (t *tree) leave(bound float64) {
	t.best.Bound = min(t.best.Bound, bound)
}

// explore searches the current node, whose parent has the given bound. Below a
// node with a whole first stage it is rounding.
func (t *tree) explore(ctx context.Context, parent float64, rounding bool) (feasible bool, err error) {
	if t.count++; parent >= t.cutoff() || t.count > maxNodes {
		t.leave(parent)
		return true, nil
	}
	if !t.keepNodes {
		t.SetOption("objective_bound", t.cutoff())
	}
	lp, err := t.Solve(ctx)
	if err != nil || lp.Status == highs.Infeasible {
		return false, err
	}
	if lp.Status == highs.Stopped {
		// An LP that was not interrupted has passed the cutoff.
		bound := parent
		if ctx.Err() == nil {
			bound = t.cutoff()
		}
		t.leave(bound)
		return true, nil
	}
	k := t.branchOn(lp.Values)
	settled := k < 0 || k >= len(t.open)+len(t.trailers)
	if t.keepNodes && !rounding {
		t.nodes = append(t.nodes, node{parent, lp.Objective, settled, t.dualScenarios(lp.Duals)})
	}
	if settled {
		t.leave(lp.Objective)
	}
	if k >= 0 {
		return true, t.branch(ctx, k, lp, settled)
	}
	if lp.Objective < t.best.Objective {
		t.best.Objective, t.best.Values = lp.Objective, lp.Values
	}
	return true, nil
}

// branch explores the nearer side of a fractional column, then the other. When
// rounding, it fixes the column, and tries the other side only if it must.
func (t *tree) branch(ctx context.Context, k int, lp highs.Solution, rounding bool) error {
	own, basis := t.integers[k], t.Basis()
	defer t.restrict(k, own)
	value := lp.Values[own.col]
	sides := []bounded{{own.col, own.lo, math.Floor(value)}, {own.col, math.Ceil(value), own.hi}}
	if rounding {
		sides[0].lo, sides[1].hi = sides[0].hi, sides[1].lo
	}
	if math.Round(value) > value {
		slices.Reverse(sides)
	}
	t.restrict(k, sides[0])
	feasible, err := t.explore(ctx, lp.Objective, rounding)
	if err != nil || rounding && feasible {
		return err
	}
	t.restrict(k, sides[1])
	t.SetBasis(basis)
	_, err = t.explore(ctx, lp.Objective, rounding)
	return err
}

func (t *tree) restrict(k int, b bounded) {
	t.integers[k] = b
	t.SetBounds(b.col, b.lo, b.hi)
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
