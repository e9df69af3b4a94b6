// Package search is the default method. A primal heuristic looks for plans while a tree
// raises the lower bound, each on a goroutine of its own. Where package enumerate applies,
// the tree takes turns with it. Every plan that is found is given a proven upper bound by
// package worst.
package search

import (
	"context"
	"errors"

	"evacgis/internal/fault"
	"evacgis/internal/queue"
	"evacgis/model/internal/cost"
	"evacgis/model/internal/dual"
	"evacgis/model/problem"
)

// Listener follows a search. Its methods may be called from any goroutine.
type Listener interface {
	// Found is told of each plan that is the best its finder knows.
	Found(Proven)
	// Bounded is told of the state of the search, in a sequence that depends on
	// the input alone: the best plan taken in so far, the lower bound and the work done.
	Bounded(best Proven, lower float64, clock int)
}

// First returns a plan quickly, whether or not ctx has ended. Under capacity
// assignment it sets the table's ceilings.
func First(ctx context.Context, t *cost.Table, gap float64) (Proven, error) {
	open, err := firstShelters(ctx, t)
	if err != nil {
		return Proven{}, err
	}
	j := newIncumbent(t, gap, func(Proven) {})
	if t.ByCapacity() {
		return j.firstByCapacity(ctx, open)
	}
	s := newLocalSearch(t)
	t.ListChoosable(context.WithoutCancel(ctx), open)
	s.reset(open)
	return j.try(ctx, s.plan(), quickProof).Proven, nil
}

// Prove gives a plan that was found elsewhere its bracket, as far as it takes to
// tell whether it beats a rival's upper bound.
func Prove(ctx context.Context, t *cost.Table, plan problem.Plan, gap float64, rival Proven) Proven {
	j := newIncumbent(t, gap, func(Proven) {})
	j.adopt(rival)
	return j.try(ctx, plan, 4*firstProof).Proven
}

func newIncumbent(t *cost.Table, gap float64, publish func(Proven)) incumbent {
	return incumbent{t: t, gap: max(gap, LeastGap), publish: publish, tick: func() {}}
}

// Run improves on a first plan until the bounds are within the gap, nothing is
// left to try, or ctx ends, in which case it returns the context's error.
func Run(ctx context.Context, t *cost.Table, first Proven, gap float64, listener Listener) error {
	if first.Upper <= 0 && !first.StandIn {
		return nil
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	treeEnd, heuristicEnd := newChannel()
	incumbentOn := func(channel *end) *incumbent {
		j := newIncumbent(t, gap, func(p Proven) {
			listener.Found(p)
			channel.send(message{proven: &p})
		})
		j.adopt(first)
		return &j
	}
	searched := make(chan error, 1)
	go func() {
		defer heuristicEnd.close()
		err := fault.Catch(func() error {
			s := &heuristic{incumbent: incumbentOn(heuristicEnd), channel: heuristicEnd, local: newLocalSearch(t)}
			s.local.allowSwaps()
			return s.run(ctx)
		})
		searched <- err
		stop()
	}()
	err := fault.Catch(func() error {
		return branchAndBound(ctx, &tree{incumbent: incumbentOn(treeEnd), channel: treeEnd}, listener)
	})
	stop()
	treeEnd.close()
	if heuristicErr := <-searched; heuristicErr != nil && !errors.Is(heuristicErr, ctx.Err()) {
		return heuristicErr
	}
	return err
}

func branchAndBound(ctx context.Context, t *tree, listener Listener) error {
	t.tick = func() { t.channel.advance(t.work) }
	t.report = func(lower float64) {
		clock := t.work
		if t.sets != nil {
			clock -= t.sets.invested
		}
		listener.Bounded(t.best.Proven, lower, clock)
	}
	t.hint = func(m message) {
		m.lower = t.proven()
		t.channel.send(m)
	}
	t.exchange, t.newMaster = t.exchangeNews, t.wholeMaster
	t.t.ListRoutes(ctx, func(i int) []problem.Pair { return dual.FirstPairs(t.t, i) })
	if ctx.Err() != nil {
		return ctx.Err()
	}
	t.lagrangian = dual.New(t.t, t.best.Plan, t.best.Worst.Scenario)
	defer t.closeMaster()
	for {
		err := errClosed
		if t.upper() > 0 {
			err = t.run(ctx, &node{bound: t.t.Floor(), proof: firstProof})
		}
		if err != nil && !errors.Is(err, errClosed) {
			return err
		}
		if !t.best.StandIn {
			return nil
		}
		if err := t.replaceStandIn(ctx); err != nil {
			return err
		}
		// Its replacement may cost more, and then the search starts again.
		if t.report(t.proven()); t.proven() >= t.cutoff() {
			return nil
		}
		t.open, t.nodes = queue.Queue[*node]{}, 0
		t.closeMaster()
	}
}
