package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"evacgis/model/internal/cost"
	"evacgis/model/problem"
)

const (
	// promising is how far above the best local optimum one may be and still be polished.
	promising = 0.005
	// stride is the share of the cost that counts as a large gain, or a large shortfall.
	stride = 0.1
)

// heuristic looks for better plans: it improves sets of shelters by local
// search, and solves the routes and trailers of the promising ones properly.
type heuristic struct {
	*incumbent
	channel *end
	local   *localSearch
	rng     *rand.Rand

	// hints holds the relaxation's latest solutions, newest last.
	hints [][]float64
	fresh bool
	// lower is the bound that came with the last.
	lower       float64
	reducedCost []float64
	round       int
	seen        map[string]bool
	// elites holds the best local optimum under each peak factor.
	elites [2]elite
	// near is nil unless sets of shelters are being enumerated.
	near *neighbourhoods
}

// elite is the best local optimum found under one peak factor.
type elite struct {
	cost     float64
	open     []bool
	trailers []int
	// waiting says that its polishing has been put off.
	waiting bool
}

// runsShort reports whether the best plan lacks room or kits that a better one might have.
func (s *heuristic) runsShort() bool {
	outcome := cost.Outcome(s.t.Instance, s.best.Plan, cost.Counts(s.t.Instance, s.best.Worst.Scenario))
	s.local.peakFactor = 1
	return outcome.Overflow > 0 && !s.t.ByCapacity() || outcome.UnmetKits > s.local.leastUnmet()+s.gap*outcome.Objective
}

func (s *heuristic) advance() {
	s.work, s.local.spent, s.local.work = s.work+s.local.work, s.local.spent+s.local.work, 0
	s.channel.advance(s.work)
}

func (s *heuristic) run(ctx context.Context) error {
	s.tick = s.advance
	s.rng, s.seen = rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	for k := range s.elites {
		s.elites[k] = elite{cost: math.Inf(1), open: cost.Marks(s.best.Plan.Open, len(s.t.Shelters)), trailers: s.best.Plan.Trailers}
	}
	// The first hint comes soon, and saves most of the first descent.
	for s.listen(); len(s.hints) == 0 && ctx.Err() == nil; s.listen() {
		s.work += leastLag / 4
		s.tick()
	}
	for idle := 0; ctx.Err() == nil; idle, s.round = idle+1, s.round+1 {
		upper, began := s.upper(), s.work
		if err := s.explore(ctx); err != nil {
			return err
		}
		if err := s.searchNear(ctx, s.work-began); err != nil {
			return err
		}
		if s.tighten(ctx, s.work-began); s.err != nil {
			return s.err
		}
		if s.upper() < upper*(1-relaxShare*s.gap) {
			idle = 0
		}
		// The longer nothing is found, the longer it rests, to leave the core free.
		s.work += (s.work - began + leastLag/10) * idle / 20
		s.tick()
		s.listen()
	}
	return nil
}

func (s *heuristic) listen() {
	const mostHints = 8
	for _, m := range s.channel.receive() {
		if m.proven != nil {
			s.adopt(*m.proven)
			continue
		}
		if m.screen != nil {
			s.near = newNeighbourhoods(m.screen)
			continue
		}
		s.hints, s.fresh = append(s.hints[max(len(s.hints)-mostHints, 0):], m.open), true
		if s.lower = m.lower; m.reducedCost != nil {
			s.reducedCost = m.reducedCost
		}
	}
}

// candidates returns the shelters to try opening: all, or only those that the
// Lagrangian bound likes best.
func (s *heuristic) candidates(all bool) []int {
	order := s.rng.Perm(len(s.t.Shelters))
	if all || s.reducedCost == nil {
		return order
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.reducedCost[a], s.reducedCost[b]) })
	return order[:min(len(order), 2*s.t.Open+8)]
}

// next returns the set to start from: one near the relaxation, or the best perturbed.
func (s *heuristic) next(best *elite) []bool {
	fresh := s.fresh
	s.fresh = false
	var open []bool
	switch draw := s.rng.IntN(4); {
	case fresh && (draw > 1 || s.round == 0):
		open = rounded(s.t, s.hints[len(s.hints)-1], 0.1, s.rng)
	case draw > 2:
		open = rounded(s.t, s.hints[s.rng.IntN(len(s.hints))], 0.8, s.rng)
	case draw%2 == 0:
		open = perturb(s.t, best.open, s.rng)
	default:
		open = perturb(s.t, cost.Marks(s.best.Plan.Open, len(s.t.Shelters)), s.rng)
	}
	if open = makeRoom(s.t, open, s.hints[len(s.hints)-1]); !s.t.Admits(open) {
		return best.open
	}
	return open
}

func (s *heuristic) explore(ctx context.Context) error {
	// Where plans run short, the Lagrangian bound is a poor guide, and a typical
	// scenario misses the peaks at single shelters.
	best, short := &s.elites[0], s.round > 0 && s.runsShort()
	if short && s.round%2 == 1 {
		best, s.local.peakFactor = &s.elites[1], (1+s.local.mostPeakFactor)/2
		if s.t.ByCapacity() || s.t.Supply == problem.Adaptive && !s.t.Hinged() {
			// Near the whole stock, every set would seem equally short.
			s.local.peakFactor = min(s.local.peakFactor, (1+max(s.t.Stock()/s.local.peak, 1))/2)
		}
	}
	if short != s.local.short && s.round > 0 {
		// The estimates are of another kind from here on.
		s.local.short, s.elites[0].cost, s.elites[1].cost = short, math.Inf(1), math.Inf(1)
	}
	open, order := s.next(best), s.candidates(short || s.round%3 == 2)
	if short && s.t.Relief() && s.t.Supply == problem.Adaptive && s.t.Parked == nil && s.rng.IntN(3) > 0 {
		if moved, trailers := relocate(s.t, best.open, best.trailers, s.rng); s.t.Admits(moved) {
			inReach := supplied(s.t, trailers)
			open, s.local.trailers = moved, trailers
			order = slices.DeleteFunc(order, func(j int) bool { return !inReach[j] })
		}
	}
	s.local.reset(open)
	s.local.descend(order, func() bool {
		s.tick()
		return ctx.Err() == nil
	})
	value, before := s.local.cost(), best.cost
	if value < best.cost {
		*best = elite{cost: value, open: slices.Clone(s.local.open), trailers: s.local.trailers}
	}
	switch lacking := s.local.unmet-s.local.leastUnmet() > stride*value; {
	case lacking && value < (1-stride)*before && !s.t.ByCapacity():
		// While the search gains this fast, a polished plan would soon be outdone.
		best.waiting = true
		s.try(ctx, s.local.plan(), quickProof)
		return nil
	case best.waiting:
		s.local.trailers, best.waiting, value = best.trailers, false, best.cost
		s.local.reset(best.open)
	}
	key := fmt.Sprint(cost.Marked(s.local.open))
	// The further its estimates are from the truth, the more local optima deserve a look.
	if s.seen[key] || value > best.cost+max(promising*best.cost, math.Abs(s.best.Worst.Cost-best.cost)/4) {
		return nil
	}
	s.seen[key] = true
	if s.local.diverts {
		return s.polishParked(ctx, s.local.plan(), s.best.Worst.Cost*(1-relaxShare*s.gap))
	}
	plan := s.placeTrailers(s.local.plan(), s.scenarios)
	if s.t.Routing == problem.URC {
		s.try(ctx, plan, firstProof)
		return nil
	}
	tr := s.try(ctx, plan, quickProof)
	s.scenarios = slices.Insert(s.scenarios, 0, tr.Worst.Scenario)
	tr, err := s.polish(ctx, plan, s.best.Worst.Cost*(1-relaxShare*s.gap), false)
	if err != nil || tr == nil {
		return err
	}
	if tr.Rounding > proofShare*s.gap*tr.Upper && tr.Upper-tr.Rounding < s.upper() {
		_, err = s.polish(ctx, tr.Plan, math.Inf(1), true)
	}
	return err
}

// tighten spends work on the best plan's bracket, if that is still wide. It spends less
// if the bracket is under the share worthAll of the gap.
func (s *heuristic) tighten(ctx context.Context, effort int) {
	const slice, worthAll = firstProof / 2, 0.1
	if width, enough := s.upper()-s.best.Worst.Cost, worthAll*(s.upper()-s.lower); width < enough {
		effort = int(float64(effort) * width / enough)
	}
	for ; effort > 0 && !s.best.spent && !s.tight(s.best.Bracket); effort -= slice {
		s.narrow(ctx, s.best, min(effort, slice), s.tight)
		s.tick()
	}
}
