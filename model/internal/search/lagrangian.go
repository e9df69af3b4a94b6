package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/dual"
	"evacgis/model/internal/enumerate"
	"evacgis/model/internal/master"
	"evacgis/model/internal/work"
)

const (
	// sweepsPerBound is the number of sweeps between looks at the Lagrangian bound.
	sweepsPerBound = 5
	// rootBounds and nodeBounds limit those looks.
	rootBounds, nodeBounds = 80, 24
	// balanced is the imbalance below which the prices count as settled.
	balanced = 0.01
	// undecided is how far from whole a degree of opening must be to branch on it.
	undecided = 0.04
	// smallMaster is the number of origins times candidates per open shelter up
	// to which the master is quick enough to use from the start.
	smallMaster = 600
	// hugeMaster is the number of origins times candidates from which the master is
	// too slow and too large to use while any shelter is left to branch on.
	hugeMaster = 2_000_000
	// patientRoot is the work after which an enumeration with hinges starts on the prices as they are.
	patientRoot = work.Second
)

// relaxLagrangian raises a node's bound by the Lagrangian method, and fixes the
// shelters that this settles. It returns the best proof.
func (t *tree) relaxLagrangian(ctx context.Context, n *node) (dual.Proof, error) {
	root, most := t.nodes == 0, nodeBounds
	if root {
		most = rootBounds
	}
	t.lagrangian.Confine(slices.DeleteFunc(slices.Clone(n.ranges), func(r master.Range) bool { return r.Variable >= len(t.t.Shelters) }))
	best := dual.Proof{Bound: math.Inf(-1)}
	var bounds []float64
	floor := n.bound
	// The root first looks for its scenario and its shared arcs, then settles on them.
	exploring := root
	for k := 1; k <= most && n.bound < t.cutoff(); k++ {
		for range sweepsPerBound {
			t.lagrangian.Sweep()
		}
		p := t.lagrangian.Prove()
		if p.Bound > best.Bound {
			best = p
		}
		best.Open, best.Served, best.Imbalance, n.bound = p.Open, p.Served, p.Imbalance, max(n.bound, p.Bound)
		t.lagrangian.Adapt()
		if exploring && k >= 4 && k%2 == 0 {
			t.lagrangian.ShareArcs(t.gap * p.Bound / 50)
			t.lagrangian.MoveScenario(4 / float64(k+6))
			t.hint(message{open: p.Open, reducedCost: openingCosts(p)})
		}
		if root && t.t.Hinged() && t.work > patientRoot {
			t.startEnumeration()
		}
		if err := t.sync(ctx); err != nil {
			return best, err
		}
		window, small := 2, max(t.tol(), (t.cutoff()-best.Bound)/10)
		if root {
			window, small = 8, t.tol()/2
		}
		bounds = append(bounds, best.Bound)
		stalled := len(bounds) > window && best.Bound-bounds[len(bounds)-1-window] < small && p.Imbalance < balanced
		if stalled && !exploring || root && k >= most/4 && swings(p) && p.Bound < floor {
			break
		}
		if exploring && (stalled || k >= most/2) {
			exploring, bounds = false, bounds[max(len(bounds)-window/2, 0):]
		}
	}
	for j, reducedCost := range best.ReducedCost {
		if reducedCost > 0 && best.Bound+reducedCost >= t.cutoff() {
			fixed := master.Range{Variable: j}
			if best.Chosen[j] {
				fixed.Lo, fixed.Hi = 1, 1
			}
			n.ranges, t.floor = append(slices.Clip(n.ranges), fixed), min(t.floor, best.Bound+reducedCost)
		}
	}
	return best, nil
}

// swings reports whether the prices are far from settling, as where the overflow of
// nearest shelters is most of the cost. The master then does better.
func swings(p dual.Proof) bool { return p.Imbalance > 5*balanced }

// openingCosts returns how far each shelter is from being worth opening.
func openingCosts(p dual.Proof) []float64 {
	reducedCost := slices.Clone(p.ReducedCost)
	for j, chosen := range p.Chosen {
		if chosen {
			reducedCost[j] = 0
		}
	}
	return reducedCost
}

// processLagrangian branches a node on the Lagrangian solution. Where that is a
// whole set of shelters, the node is handed on to the master.
func (t *tree) processLagrangian(ctx context.Context, n *node) ([]*node, error) {
	relax := t.relaxLagrangian
	if t.nodes == 0 && t.sets == nil && enumerate.Applies(t.t) && t.t.Hinged() {
		relax = t.relaxHingesLast
	}
	p, err := relax(ctx, n)
	if err != nil || t.prune(n) {
		return nil, err
	}
	if t.nodes == 0 {
		if p, err = t.tryMixed(ctx, n, p); err != nil || t.prune(n) {
			return nil, err
		}
		t.root, t.rootFloor = *n, t.floor
		t.startEnumeration()
	}
	t.hint(message{open: p.Open})
	free := slices.Repeat([]bool{true}, len(p.Open))
	candidates := len(free)
	for _, r := range n.ranges {
		if free[r.Variable] && r.Hi == 0 {
			candidates--
		}
		free[r.Variable] = false
	}
	var splits []master.Split
	for j, b := range p.Open {
		if free[j] && b > undecided && b < 1-undecided {
			splits = append(splits, master.Split{Variable: j, Kind: master.Shelter, Value: b, Stake: p.Served[j]})
		}
	}
	switch huge := len(t.t.Origins)*len(free) > hugeMaster; {
	case huge && len(splits) == 0:
		splits = closestCall(p, free)
	case !huge && t.nodes == 0 && swings(p):
		splits = nil
	}
	if len(splits) == 0 || t.nodes == 0 && len(t.t.Origins)*candidates <= smallMaster*t.t.Open {
		n.exact = true
		return []*node{n}, nil
	}
	return t.branch(n, splits), nil
}

// relaxHingesLast is relaxLagrangian for a root at which hinges may be much of the cost.
// Their prices then swing, so the enumeration is started from those of travel alone.
func (t *tree) relaxHingesLast(ctx context.Context, n *node) (dual.Proof, error) {
	t.lagrangian.HoldHinges()
	p, err := t.relaxLagrangian(ctx, n)
	if err != nil || n.bound >= t.cutoff() {
		return p, err
	}
	if t.startEnumeration(); !t.lagrangian.ReleaseHinges() {
		return p, nil
	}
	return t.relaxLagrangian(ctx, n)
}

// startEnumeration starts it from the present prices, if it applies and has not begun.
func (t *tree) startEnumeration() {
	if t.sets == nil && enumerate.Applies(t.t) {
		t.sets = newEnumeration(t.t, t.lagrangian.Median(), t.lower, t.work)
		t.channel.send(message{screen: t.sets.NewScreen()})
	}
}

// tryMixed bounds the root by the mixed strategy too, where that promises more, and
// goes on with whichever bound is higher.
func (t *tree) tryMixed(ctx context.Context, n *node, single dual.Proof) (dual.Proof, error) {
	mixed := dual.NewMixed(t.t, t.best.Plan, t.gap*n.bound)
	if mixed == nil {
		return single, nil
	}
	first := t.lagrangian
	t.lagrangian = mixed
	p, err := t.relaxLagrangian(ctx, n)
	if p.Bound <= single.Bound {
		t.lagrangian, p = first, single
	}
	return p, err
}

// closestCall returns the split on the free shelter with the least reduced cost, if any is free.
func closestCall(p dual.Proof, free []bool) []master.Split {
	shelters := cost.Marked(free)
	if len(shelters) == 0 || p.ReducedCost == nil {
		return nil
	}
	j := slices.MinFunc(shelters, func(a, b int) int { return cmp.Compare(p.ReducedCost[a], p.ReducedCost[b]) })
	return []master.Split{{Variable: j, Kind: master.Shelter, Value: 0.5, Stake: p.Served[j]}}
}

// lagrangianFails is asked of the best node, when that is the first to need the
// master. If more of the gap is left than branching has closed, then what the
// Lagrangian bound leaves out matters most, and the master does better to start
// from the root than to take over many nodes.
func (t *tree) lagrangianFails(n *node) bool {
	return t.nodes > 1 && t.cutoff()-n.bound > n.bound-t.root.bound
}
