// Package search is the default method. A scout looks for plans while a tree
// raises the lower bound, each on a goroutine of its own. Every plan that either
// finds is given a proven upper bound by package worst.
package search

import (
	"context"
	"errors"

	"evacgis/internal/fault"
	"evacgis/model/internal/cost"
	"evacgis/model/internal/dual"
	"evacgis/model/problem"
)

// Listener follows a search. Its methods may be called from any goroutine.
type Listener interface {
	// Found is told of each plan that is the best its finder knows.
	Found(Proven)
	// Bounded is told of the state of the search, in a sequence that depends on
	// the input alone: the best plan taken in so far, and the lower bound.
	Bounded(best Proven, lower float64)
}

// First returns a plan quickly, whether or not ctx has ended.
func First(ctx context.Context, t *cost.Table, gap float64) (Proven, error) {
	open, err := firstShelters(ctx, t)
	if err != nil {
		return Proven{}, err
	}
	s := newSketch(t)
	s.reset(open)
	j := newJudge(t, gap, func(Proven) {})
	return j.try(ctx, j.park(s.plan(), nil), roughProof).Proven, nil
}

// Prove gives a plan that was found elsewhere its bracket, as far as it takes to
// tell whether it beats a rival's upper bound.
func Prove(ctx context.Context, t *cost.Table, plan problem.Plan, gap float64, rival Proven) Proven {
	j := newJudge(t, gap, func(Proven) {})
	j.adopt(rival)
	return j.try(ctx, plan, 4*firstProof).Proven
}

func newJudge(t *cost.Table, gap float64, publish func(Proven)) judge {
	return judge{t: t, gap: max(gap, LeastGap), publish: publish}
}

// Run improves on a first plan until the bounds are within the gap, nothing is
// left to try, or ctx ends, in which case it returns the context's error.
func Run(ctx context.Context, t *cost.Table, first Proven, gap float64, listener Listener) error {
	if first.Upper <= 0 {
		return nil
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	treeEnd, scoutEnd := newChannel()
	judgeOn := func(link *end) judge {
		j := newJudge(t, gap, func(p Proven) {
			listener.Found(p)
			link.send(message{proven: &p})
		})
		j.adopt(first)
		return j
	}
	scouted := make(chan error, 1)
	go func() {
		defer scoutEnd.close()
		err := fault.Catch(func() error {
			s := &scout{judge: judgeOn(scoutEnd), link: scoutEnd, sketch: newSketch(t)}
			return s.run(ctx)
		})
		scouted <- err
		stop()
	}()
	err := fault.Catch(func() error { return grow(ctx, &tree{judge: judgeOn(treeEnd), link: treeEnd}, listener) })
	stop()
	treeEnd.close()
	if scoutErr := <-scouted; scoutErr != nil && !errors.Is(scoutErr, ctx.Err()) {
		return scoutErr
	}
	return err
}

func grow(ctx context.Context, t *tree, listener Listener) error {
	t.report = func(lower float64) { listener.Bounded(t.best.Proven, lower) }
	t.rough = dual.New(t.t, t.best.Plan, t.best.Worst.Scenario)
	defer func() {
		if t.m != nil {
			t.m.Close()
		}
	}()
	if err := t.run(ctx); !errors.Is(err, errClosed) {
		return err
	}
	return nil
}
