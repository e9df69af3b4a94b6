package paper

import (
	"cmp"
	"context"
	"math"
	"slices"

	"evacgis/internal/highs"
)

const (
	// maxNodes ends the branching; the nodes still open then join the cutset.
	maxNodes = 300
	// wholeTol is the distance from a whole number within which a value is whole.
	wholeTol = 1e-6
	// dualTol is the least ω by which ν is divided.
	dualTol = 1e-7
)

// dualScenarios returns RP's two critical scenarios of the active leaf, by the
// paper's appendix E: the two farthest apart among those that the duals give at
// the critical cutset of a branch and bound on UB-ARMIO. The optimum is known, so
// the cutset is the first node on each path whose LP bound reaches it. It
// returns none if the duals give fewer than two.
func (s *setting) dualScenarios(ctx context.Context, leaves []leaf, active int, optimum float64) ([]scenario, error) {
	p, err := s.upperProblem(leaves, relaxed)
	if err != nil {
		return nil, err
	}
	defer p.Close()
	t := &tree{program: p, rows: p.parts[active].counterparts, cutoff: optimum * (1 - s.solveGap())}
	if err := t.explore(ctx); err != nil {
		return nil, err
	}
	var pair []scenario
	widest := 0.0
	for k, a := range t.critical {
		for _, b := range t.critical[:k] {
			if d := s.distance(a, b); d > widest {
				pair, widest = []scenario{b, a}, d
			}
		}
	}
	return pair, nil
}

// tree is a depth-first branch and bound over one LP, which keeps its basis from
// node to node. The program's integers hold the bounds of the current node.
type tree struct {
	*program
	rows   []counterpart
	cutoff float64
	nodes  int
	// critical holds the distinct scenarios found at the cutset.
	critical []scenario
}

func (t *tree) explore(ctx context.Context) error {
	t.nodes++
	node, err := t.Solve(ctx)
	if err != nil || node.Status != highs.Optimal {
		return err
	}
	k := t.branchOn(node.Values)
	if node.Objective >= t.cutoff || k < 0 || t.nodes >= maxNodes {
		t.collect(node.Duals)
		return nil
	}
	parent, basis := t.integers[k], t.Basis()
	below := math.Floor(node.Values[parent.col])
	defer t.restrict(k, parent)
	t.restrict(k, bounded{parent.col, parent.lo, below})
	if err := t.explore(ctx); err != nil {
		return err
	}
	t.restrict(k, bounded{parent.col, below + 1, parent.hi})
	t.SetBasis(basis)
	return t.explore(ctx)
}

func (t *tree) restrict(k int, b bounded) {
	t.integers[k] = b
	t.SetBounds(b.col, b.lo, b.hi)
}

// branchOn returns the position among the integers of the most fractional
// shelter, else trailer site, else shipment; −1 if all are whole.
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

func (t *tree) collect(duals []float64) {
	for _, rows := range t.rows {
		x := t.scenarioOf(rows, duals)
		if x != nil && !slices.ContainsFunc(t.critical, func(known scenario) bool { return !distinct(known, x) }) {
			t.critical = append(t.critical, x)
		}
	}
}

// scenarioOf returns the scenario ν/ω of a robust constraint, or nil if it does not bind.
func (s *setting) scenarioOf(rows counterpart, duals []float64) scenario {
	omega := -duals[rows.bound]
	if omega < dualTol {
		return nil
	}
	x := make(scenario, len(s.Origins))
	for _, balance := range rows.balances {
		x[balance[0]] = duals[balance[1]] / omega
	}
	return s.admit(x)
}
