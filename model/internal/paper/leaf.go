package paper

import (
	"context"
	"math"
	"slices"

	"evacgis/internal/highs"
)

// sameTol is the deviation by which two scenarios must differ somewhere to be distinct.
const sameTol = 1e-5

// scenario holds each origin's deviation ζ_i, so that ξ_i = w̄_i (1 + ε_i ζ_i). The
// uncertainty set is |ζ_i| ≤ 1, Σ |ζ_i| ≤ Γ. Where w̄ε is 0, so is ζ.
type scenario []float64

// leaf is a part of the uncertainty set, with the critical scenario that names it.
type leaf struct {
	scenario scenario
	cuts     []cut
}

// cut is the half-space g·ζ ≤ d.
type cut struct {
	g []float64
	d float64
}

func distinct(a, b scenario) bool {
	return !slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= sameTol })
}

// distance is the Euclidean distance between two scenarios' counts ξ.
func (s *setting) distance(a, b scenario) float64 {
	sum := 0.0
	for i := range a {
		d := s.swing(i) * (a[i] - b[i])
		sum += d * d
	}
	return math.Sqrt(sum)
}

// admit moves a scenario that a solver gave into the uncertainty set, from which
// rounding may have put it. Only scenarios of the set give a lower bound.
func (s *setting) admit(x scenario) scenario {
	const noise = 1e-9
	used := 0.0
	for i, z := range x {
		x[i] = min(max(z, -1), 1)
		if math.Abs(z) < noise || s.swing(i) == 0 {
			x[i] = 0
		}
		used += math.Abs(x[i])
	}
	if used > s.Budget {
		for i := range x {
			x[i] *= s.Budget / used
		}
	}
	return x
}

// split cuts a leaf along the perpendicular bisector of two scenarios' counts.
func (s *setting) split(parent leaf, a, b scenario) []leaf {
	g, largest := make([]float64, len(a)), 0.0
	for i := range g {
		g[i] = s.swing(i) * s.swing(i) * (b[i] - a[i])
		largest = max(largest, math.Abs(g[i]))
	}
	opposite, d := make([]float64, len(g)), 0.0
	for i := range g {
		g[i] /= largest
		opposite[i] = -g[i]
		d += g[i] * (a[i] + b[i]) / 2
	}
	return []leaf{
		{a, slices.Concat(parent.cuts, []cut{{g, d}})},
		{b, slices.Concat(parent.cuts, []cut{{opposite, -d}})},
	}
}

// farthestAlong returns a scenario of the leaf that maximises direction·ζ, or nil
// if ctx ends or rounding has left the leaf empty.
func (s *setting) farthestAlong(ctx context.Context, l leaf, direction []float64) (scenario, error) {
	m, err := highs.New()
	if err != nil {
		return nil, err
	}
	defer m.Close()
	// Columns 2i and 2i+1 are the rise and the fall of ζ_i.
	var all []int
	for i, gain := range direction {
		most := 0.0
		if s.swing(i) > 0 {
			most = 1
		}
		all = append(all, m.AddCol(-gain, 0, most), m.AddCol(gain, 0, most))
	}
	m.AddRow(0, s.Budget, terms(all, 1)...)
	for _, c := range l.cuts {
		var entries []highs.Entry
		for i, g := range c.g {
			entries = append(entries, term(2*i, g), term(2*i+1, -g))
		}
		m.AddRow(-highs.Inf, c.d, entries...)
	}
	found, err := m.Solve(ctx)
	if err != nil || found.Status != highs.Optimal {
		return nil, err
	}
	x := make(scenario, len(direction))
	for i := range x {
		x[i] = found.Values[2*i] - found.Values[2*i+1]
	}
	return s.admit(x), nil
}

// counterpart names the rows that make one constraint hold over a leaf.
type counterpart struct {
	// bound is the row whose dual is ω.
	bound int
	// balances holds, with its origin, each row whose dual is ν_i.
	balances [][2]int
}

// addCounterpart makes a stream's load at most the sum of cols in every scenario
// of the leaf, by the LP dual of the paper's appendix D, written for ζ:
//
//	Σ_i (w̄_i ψ_i + α_i + β_i) + Γ μ + Σ_h d_h κ_h ≤ Σ cols
//	α_i − β_i + γ_i − δ_i + Σ_h g_hi κ_h = w̄_i ε_i ψ_i,  γ_i + δ_i ≤ μ
//
// An origin that is in neither the stream nor a cut needs no rows.
func (p *program) addCounterpart(l leaf, st stream, unit float64, cols []int) counterpart {
	mu := p.nonNegative()
	bound := slices.Concat(p.load(st, unit, make(scenario, len(p.Origins))), terms(cols, -1), []highs.Entry{term(mu, p.Budget)})
	balances := make([][]highs.Entry, len(p.Origins))
	for _, b := range st {
		balances[b.origin] = terms(at(p.shares, b.routes), -p.swing(b.origin)/unit)
	}
	for _, c := range l.cuts {
		kappa := p.nonNegative()
		bound = append(bound, term(kappa, c.d))
		for i, g := range c.g {
			if g != 0 {
				balances[i] = append(balances[i], term(kappa, g))
			}
		}
	}
	var rows counterpart
	for i, balance := range balances {
		if len(balance) == 0 || p.swing(i) == 0 {
			continue
		}
		alpha, beta, gamma, delta := p.nonNegative(), p.nonNegative(), p.nonNegative(), p.nonNegative()
		bound = append(bound, term(alpha, 1), term(beta, 1))
		row := p.equal(0, append(balance, term(alpha, 1), term(beta, -1), term(gamma, 1), term(delta, -1))...)
		rows.balances = append(rows.balances, [2]int{i, row})
		p.atMost(0, term(gamma, 1), term(delta, 1), term(mu, -1))
	}
	rows.bound = p.atMost(0, bound...)
	return rows
}
