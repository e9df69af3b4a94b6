package search

import (
	"context"
	"math"
	"slices"

	"evacgis/model/internal/dual"
	"evacgis/model/internal/master"
)

const (
	// sweepsPerProof is the number of sweeps between looks at the Lagrangian bound.
	sweepsPerProof = 5
	// rootProofs and nodeProofs limit those looks.
	rootProofs, nodeProofs = 80, 24
	// balanced is the imbalance below which the prices count as settled.
	balanced = 0.01
	// undecided is how far from whole a degree of opening must be to branch on it.
	undecided = 0.04
	// smallMaster is the number of origins times candidates per open shelter up
	// to which the master is quick enough to use from the start.
	smallMaster = 600
)

// relaxRoughly raises a node's bound by the Lagrangian method, and fixes the
// shelters that this settles. It returns the best proof.
func (t *tree) relaxRoughly(ctx context.Context, n *node) (dual.Proof, error) {
	root, proofs := t.nodes == 0, nodeProofs
	if root {
		proofs = rootProofs
	}
	t.rough.Confine(slices.DeleteFunc(slices.Clone(n.ranges), func(r master.Range) bool { return r.Variable >= len(t.t.Shelters) }))
	best := dual.Proof{Bound: math.Inf(-1)}
	var bounds []float64
	// The root first looks for its scenario and its pools, then settles on them.
	exploring := root
	for k := 1; k <= proofs && n.bound < t.cutoff(); k++ {
		for range sweepsPerProof {
			t.rough.Sweep()
		}
		p := t.rough.Prove()
		if p.Bound > best.Bound {
			best = p
		}
		best.Open, best.Served, n.bound = p.Open, p.Served, max(n.bound, p.Bound)
		t.rough.Adapt()
		if exploring && k >= 4 && k%2 == 0 {
			t.rough.Pool(t.gap * p.Bound / 50)
			t.rough.Provoke(4 / float64(k+6))
			t.link.send(message{open: p.Open, regret: unwanted(p)})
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
		if stalled && !exploring {
			break
		}
		if exploring && (stalled || k >= proofs/2) {
			exploring, bounds = false, bounds[max(len(bounds)-window/2, 0):]
		}
	}
	for j, regret := range best.Regret {
		if regret > 0 && best.Bound+regret >= t.cutoff() {
			fixed := master.Range{Variable: j}
			if best.Chosen[j] {
				fixed.Lo, fixed.Hi = 1, 1
			}
			n.ranges, t.floor = append(slices.Clip(n.ranges), fixed), min(t.floor, best.Bound+regret)
		}
	}
	return best, nil
}

// unwanted returns how far each shelter is from being worth opening.
func unwanted(p dual.Proof) []float64 {
	regret := slices.Clone(p.Regret)
	for j, chosen := range p.Chosen {
		if chosen {
			regret[j] = 0
		}
	}
	return regret
}

// processRoughly branches a node on the Lagrangian solution. Where that is a
// whole set of shelters, the node is handed on to the master.
func (t *tree) processRoughly(ctx context.Context, n *node) ([]*node, error) {
	p, err := t.relaxRoughly(ctx, n)
	if err != nil || t.settle(n) {
		return nil, err
	}
	if t.nodes == 0 {
		t.root, t.rootFloor = *n, t.floor
	}
	t.link.send(message{open: p.Open})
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
	if len(splits) == 0 || t.nodes == 0 && len(t.t.Origins)*candidates <= smallMaster*t.t.Open {
		n.exact = true
		return []*node{n}, nil
	}
	return t.branch(n, splits), nil
}

// roughFails is asked of the best node, when that is the first to need the
// master. If more of the gap is left than branching has closed, then what the
// Lagrangian bound leaves out matters most, and the master does better to start
// from the root than to take over many nodes.
func (t *tree) roughFails(n *node) bool {
	return t.nodes > 1 && t.cutoff()-n.bound > n.bound-t.root.bound
}
