package paper

import "slices"

// dualTol is the least ω by which ν is divided.
const dualTol = 1e-7

// node is a solved node of the branch and bound on UB-ARMIO.
type node struct {
	parentBound, bound float64
	// last says that its first stage is whole, so that only rounding follows.
	last bool
	// scenarios holds, by leaf, those that its duals give.
	scenarios [][]scenario
}

// dualScenarios returns, for each leaf, the scenario ν/ω of every robust
// constraint that binds, as in the paper's appendix E.
func (p *program) dualScenarios(duals []float64) [][]scenario {
	byLeaf := make([][]scenario, len(p.parts))
	for k, recourse := range p.parts {
		for _, rows := range recourse.counterparts {
			omega := -duals[rows.bound]
			if omega < dualTol {
				continue
			}
			x := make(scenario, len(p.Origins))
			for _, balance := range rows.balances {
				x[balance[0]] = duals[balance[1]] / omega
			}
			byLeaf[k] = withNew(byLeaf[k], p.admit(x))
		}
	}
	return byLeaf
}

func withNew(known []scenario, x scenario) []scenario {
	if slices.ContainsFunc(known, func(y scenario) bool { return !distinct(x, y) }) {
		return known
	}
	return append(known, x)
}

// farthestDuals returns RP's two critical scenarios of the active leaf: the two
// farthest apart at the critical cutset, which is the first node on each path
// whose bound reaches the optimum. It returns none if there are fewer than two.
func (s *setting) farthestDuals(found solution, active int) []scenario {
	optimum := found.Objective * (1 - s.solveGap())
	var critical, pair []scenario
	for _, n := range found.nodes {
		if n.parentBound < optimum && (n.bound >= optimum || n.last) {
			for _, x := range n.scenarios[active] {
				critical = withNew(critical, x)
			}
		}
	}
	widest := 0.0
	for k, a := range critical {
		for _, b := range critical[:k] {
			if d := s.distance(a, b); d > widest {
				pair, widest = []scenario{b, a}, d
			}
		}
	}
	return pair
}
