package worst

import (
	"context"
	"math"
	"slices"

	"evacgis/internal/highs"
	"evacgis/model/internal/cost"
)

const (
	// exactFirstNodes and exactMostNodes limit one solve of the exact model.
	exactFirstNodes, exactMostNodes = 200, 200_000
	// exactMostRounds limits how often it is solved.
	exactMostRounds = 40
	// exactMargin is added to its dual bound, as a share of the cost, to allow
	// for the solver's tolerances.
	exactMargin = 1e-8
	// workPerIteration converts simplex iterations to the adversary's work.
	workPerIteration = 100_000
)

// exactModel is the state of the MIP that finds the worst case with whole
// pallets, which need not be a vertex. It is the last resort, for the plans
// whose allowance for rounding is too wide.
//
// By duality, with arrivals D_j and pallet stocks C_l the shortfall is
//
//	max  m Σ_j (π_j q_j + ρ_j) − m Σ_l C_l σ_l
//	s.t. m (q_j + ρ_j) ≤ D_j,  0 ≤ ρ_j ≤ π_j ≤ σ_l ≤ 1 for l in reach of j,  q_j whole
//
// and writing q_j in binary makes π_j q_j linear. Each delay curve is replaced
// by its chords, which lie above it; a solve adds breakpoints where they were loose.
type exactModel struct {
	// breaks holds the loads at which each curve is cut, rising.
	breaks        [][]float64
	nodes, rounds int
	done          bool
}

func (e *exactModel) finished() bool { return e != nil && e.done }

// exactWork guesses the work of one solve.
func (p *Prover) exactWork() int {
	const perPair = 1_500_000
	return perPair * p.a.kitHinges * p.a.kitHinges
}

func (p *Prover) narrowExactly(ctx context.Context) error {
	if p.exact == nil {
		p.exact = &exactModel{nodes: exactFirstNodes}
		whole := newBox(len(p.a.t.Origins), p.a.t.Budget)
		for k := range p.a.curves {
			lo, hi := whole.span(&p.a.curves[k].sum)
			p.exact.breaks = append(p.exact.breaks, []float64{lo, hi})
		}
	}
	m, err := highs.New()
	if err != nil {
		return err
	}
	defer m.Close()
	b := &exactBuilder{a: p.a, m: m, gain: make([]float64, len(p.a.t.Origins))}
	b.build(p.exact.breaks)
	m.SetOption("mip_max_nodes", p.exact.nodes)
	m.SetOption("mip_rel_gap", 0.0)
	m.SetOption("mip_abs_gap", exactMargin*p.bracket.Upper)
	m.SetOption("mip_feasibility_tolerance", 1e-8)
	for _, heuristic := range []string{"feasibility_jump", "rins", "rens", "root_reduced_cost"} {
		m.SetOption("mip_heuristic_run_"+heuristic, false)
	}
	m.SetOption("mip_allow_restart", false)
	solution, err := m.Solve(ctx)
	if err != nil {
		return err
	}
	p.a.Work += workPerIteration * (solution.Iterations + m.Cols())
	p.exact.rounds++
	if solution.Values == nil {
		p.exact.done = true
		return nil
	}
	s := feasible(solution.Values[:len(b.gain)], p.a.t.Budget)
	p.consider(s)
	p.bracket.Upper = max(min(p.bracket.Upper, (b.constant-solution.Bound)*(1+exactMargin)), p.bracket.Worst.Cost)
	cut := p.exact.cutCurves(p.a, p.a.dense(s), exactMargin*p.bracket.Upper)
	if solution.Status != highs.Optimal {
		p.exact.nodes *= 4
	}
	p.exact.done = solution.Status == highs.Optimal && !cut || p.exact.nodes > exactMostNodes || p.exact.rounds >= exactMostRounds
	return nil
}

// feasible turns a solver's values of δ into a scenario that is in the set exactly.
func feasible(delta []float64, budget float64) cost.Scenario {
	var s cost.Scenario
	for i, d := range delta {
		if d = min(d, 1, budget); d > budgetTol {
			s = append(s, cost.Part{Origin: i, Amount: d})
			budget -= d
		}
	}
	return s
}

// cutCurves adds a breakpoint to the curves whose chords are loosest at delta.
func (e *exactModel) cutCurves(a *Adversary, delta []float64, tol float64) (cut bool) {
	const mostCuts = 20
	excess := make([]float64, len(a.curves))
	for k := range a.curves {
		c, breaks := &a.curves[k], e.breaks[k]
		load := c.at(delta)
		if at, _ := slices.BinarySearch(breaks, load); at > 0 && at < len(breaks) {
			lo, hi := breaks[at-1], breaks[at]
			excess[k] = c.At(lo) + (c.At(hi)-c.At(lo))*(load-lo)/(hi-lo) - c.At(load)
		}
	}
	for _, worst := range cost.Leaders(excess, mostCuts) {
		if k := worst.Origin; worst.Amount > tol {
			load := a.curves[k].at(delta)
			at, _ := slices.BinarySearch(e.breaks[k], load)
			e.breaks[k], cut = slices.Insert(e.breaks[k], at, load), true
		}
	}
	return cut
}

// exactBuilder writes the model as the minimum of constant − cost. Its first
// columns are δ.
type exactBuilder struct {
	a        *Adversary
	m        *highs.Model
	constant float64
	gain     []float64
}

func (b *exactBuilder) build(breaks [][]float64) {
	a := b.a
	var budget []highs.Entry
	for range b.gain {
		budget = append(budget, highs.Entry{Index: b.m.AddCol(0, 0, 1), Value: 1})
	}
	b.m.AddRow(0, a.t.Budget, budget...)
	b.constant = a.linear.base
	addParts(b.gain, a.linear.parts, 1)
	for k := range a.curves {
		b.addConvex(&a.curves[k].sum, breaks[k], a.curves[k].At)
	}
	whole := newBox(len(b.gain), a.t.Budget)
	for k := a.kitHinges; k < len(a.hinges); k++ {
		lo, hi := whole.span(&a.hinges[k])
		capacity := a.stock[a.net.Reach[k][0]]
		kinks := slices.Compact([]float64{lo, min(max(capacity, lo), hi), hi})
		b.addConvex(&a.hinges[k], kinks, func(load float64) float64 { return max(load-capacity, 0) })
	}
	size := float64(a.t.KitsPerPallet)
	var depots []int
	for _, pallets := range a.pallets {
		depots = append(depots, b.m.AddCol(size*pallets, 0, 1))
	}
	for k := range a.kitHinges {
		lo, hi := whole.span(&a.hinges[k])
		price := b.addKits(&a.hinges[k], math.Floor(lo/size), math.Floor(hi/size), size)
		for _, depot := range a.net.Reach[k] {
			b.atMost(price, depots[depot])
		}
	}
	for i, g := range b.gain {
		b.m.SetCost(i, -g)
	}
}

func (b *exactBuilder) atMost(x, y int) {
	b.m.AddRow(-highs.Inf, 0, highs.Entry{Index: x, Value: 1}, highs.Entry{Index: y, Value: -1})
}

// within adds Σ entries + offset ≤ s/scale.
func (b *exactBuilder) within(s *sum, scale, offset float64, entries []highs.Entry) {
	for _, p := range s.parts {
		entries = append(entries, highs.Entry{Index: p.Origin, Value: -p.Amount / scale})
	}
	b.m.AddRow(-highs.Inf, s.base/scale-offset, entries...)
}

// addConvex adds the chords of a rising function of s. A segment may fill only
// when the one before it is full.
func (b *exactBuilder) addConvex(s *sum, breaks []float64, f func(float64) float64) {
	lo, width := breaks[0], breaks[len(breaks)-1]-breaks[0]
	b.constant += f(lo)
	if width <= 0 {
		return
	}
	if len(breaks) == 2 {
		addParts(b.gain, s.parts, (f(breaks[1])-f(lo))/width)
		return
	}
	var filled []highs.Entry
	for k := 1; k < len(breaks); k++ {
		segment := b.m.AddCol(f(breaks[k-1])-f(breaks[k]), 0, 1)
		if k > 1 {
			full := b.m.AddIntegerCol(0, 0, 1)
			b.atMost(segment, full)
			b.atMost(full, filled[k-2].Index)
		}
		filled = append(filled, highs.Entry{Index: segment, Value: (breaks[k] - breaks[k-1]) / width})
	}
	b.within(s, width, lo/width, filled)
}

// addKits adds one shelter, whose full pallets number from least to most, and
// returns the column of its price π.
func (b *exactBuilder) addKits(s *sum, least, most, size float64) (price int) {
	// One pallet fewer and a full remainder must be open to it too.
	least = max(least-1, 0)
	price = b.m.AddCol(-size*least, 0, 1)
	rest := b.m.AddCol(-size, 0, 1)
	b.atMost(rest, price)
	pallets := []highs.Entry{{Index: rest, Value: 1}}
	products := []highs.Entry{{Index: price, Value: least - most}}
	for bit := 1.0; bit <= most-least; bit *= 2 {
		set, product := b.m.AddIntegerCol(0, 0, 1), b.m.AddCol(-size*bit, 0, 1)
		b.atMost(product, set)
		b.atMost(product, price)
		pallets = append(pallets, highs.Entry{Index: set, Value: bit})
		products = append(products, highs.Entry{Index: product, Value: bit})
	}
	b.m.AddRow(-highs.Inf, 0, products...)
	b.within(s, size, least, pallets)
	return price
}
