package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/dual"
	"evacgis/model/internal/enumerate"
	"evacgis/model/internal/work"
	"evacgis/model/problem"
)

const (
	// The enumeration does leading times the tree's work while its bound is the higher and has
	// closed the share earnest of the root's gap. Otherwise it does up to trailing times,
	// as far as it has come towards that share, and at least idling times.
	leading, trailing, idling, earnest = 8, 0.5, 0.03, 0.15
	// A pass that sets out to close the share longStride of the gap is a long stride.
	longStride = 0.3
	// headStart is the work that it may do at once.
	headStart = work.Second / 10
	// cores is the number on which its steps are taken to run.
	cores = 2
	// firstSetWork is the work first allowed for the tree of one set.
	firstSetWork = work.Second
)

// errSpent unwinds the tree of one set once it has done its work.
var errSpent = errors.New("the work is spent")

// enumeration bounds all plans set by set, in turns with the tree. Each set that the
// enumerator lets pass gets a tree of its own.
type enumeration struct {
	*enumerate.Enumerator
	screen *enumerate.Screen
	known  map[string]bool
	// unsettled holds the sets that are not yet known to reach the cutoff, and floor is
	// the least bound of those that are, or that have been given up.
	unsettled []*shelterSet
	floor     float64
	// lower is its bound on all plans, which began at root.
	lower, root float64
	// checked is the upper bound of the last plan that was checked.
	checked float64
	// credit is the work that it was due when the clock stood at seen.
	credit, seen int
	// invested is the work of its long strides. A pass shows no gain until it ends, so
	// that work must not make the run seem stagnant.
	invested int
}

// shelterSet is a set of shelters with a bound on its plans.
type shelterSet struct {
	open  []int
	bound float64
	// work is what its tree may take next, or 0 before it has had one.
	work int
}

func newEnumeration(t *cost.Table, median *dual.Median, lower float64, clock int) *enumeration {
	sets := enumerate.New(t, median, lower)
	return &enumeration{
		Enumerator: sets, screen: sets.NewScreen(), known: map[string]bool{},
		floor: math.Inf(1), lower: lower, root: lower, credit: headStart, seen: clock,
	}
}

// due reports whether it is the enumeration's turn, given the clock and the tree's bound.
func (e *enumeration) due(clock int, rival, cutoff float64) bool {
	if max(e.lower, rival) >= min(cutoff, e.floor) {
		return false
	}
	progress := (e.lower - e.root) / (earnest * (cutoff - e.root))
	share := max(trailing*min(progress, 1), idling)
	if progress >= 1 && e.lower > rival {
		share = leading
	}
	e.credit, e.seen = e.credit+int(share*float64(clock-e.seen)), clock
	return e.credit > 0
}

// advance takes one step: on the lowest set that is new or holds the bound back, or else
// in the search for more.
func (e *enumeration) advance(ctx context.Context, j *incumbent) (err error) {
	if err := e.check(j.best.Proven); err != nil {
		return err
	}
	slices.SortStableFunc(e.unsettled, func(a, b *shelterSet) int { return cmp.Compare(a.bound, b.bound) })
	if k := slices.IndexFunc(e.unsettled, func(s *shelterSet) bool { return s.work == 0 || s.bound < e.Proven() }); k >= 0 {
		err = e.settle(ctx, j, k)
	} else {
		err = e.findSets(ctx, j.cutoff())
	}
	lower := min(e.Proven(), e.floor)
	for _, s := range e.unsettled {
		lower = min(lower, s.bound)
	}
	j.work, e.Work = j.work+e.Work/cores+e.screen.TakeWork(), 0
	if e.Level()-e.lower >= longStride*(j.cutoff()-e.lower) {
		e.invested += j.work - e.seen
	}
	e.lower, e.credit, e.seen = max(e.lower, lower), e.credit-(j.work-e.seen), j.work
	return err
}

// check tests the screen against each best plan, whose set must pass at its upper bound.
func (e *enumeration) check(best Proven) error {
	if best.Upper == e.checked {
		return nil
	}
	e.checked = best.Upper
	if level := cost.Beyond(best.Upper); !e.screen.Passes(best.Plan.Open, level) {
		return cost.CheckBounds(level, best.Upper)
	}
	return nil
}

// findSets takes a step of the enumerator, and bounds the new sets roughly.
func (e *enumeration) findSets(ctx context.Context, cutoff float64) error {
	// A set that is new was not under the level of any pass that ended.
	proven := e.Proven()
	sets, err := e.Step(ctx, cutoff)
	for _, open := range sets {
		if key := fmt.Sprint(open); !e.known[key] {
			e.known[key], e.unsettled = true, append(e.unsettled, &shelterSet{open: open, bound: e.screen.Bound(open, proven, cutoff)})
		}
	}
	return err
}

// settle raises the bound of one unsettled set, and offers the plans that it comes by.
func (e *enumeration) settle(ctx context.Context, j *incumbent, k int) error {
	set := e.unsettled[k]
	// The cutoff may have fallen since the set passed, and under user choice its own plan may lower it.
	passes := set.bound < j.cutoff() && e.screen.Passes(set.open, j.cutoff())
	if passes && j.t.Routing == problem.URC {
		j.tryChosen(ctx, set.open)
		passes = e.screen.Passes(set.open, j.cutoff())
	}
	if !passes {
		set.bound = max(set.bound, j.cutoff())
	} else if done, err := set.branchAndBound(ctx, j); !done {
		return err
	}
	e.unsettled, e.floor = slices.Delete(e.unsettled, k, k+1), min(e.floor, set.bound)
	return nil
}

// chosen returns the plan, with no trailers yet, in which people choose among some shelters.
func chosen(t *cost.Table, open []int) problem.Plan {
	plan, marks := problem.Plan{Open: open, Trailers: make([]int, len(t.Sites))}, cost.Marks(open, len(t.Shelters))
	for i := range t.Origins {
		plan.Flows = cost.Choices(plan.Flows, t.Instance, i, marks)
	}
	return plan
}

// tryChosen tries the plan in which people choose among some shelters.
func (j *incumbent) tryChosen(ctx context.Context, open []int) {
	j.try(ctx, j.placeTrailers(chosen(j.t, open), j.scenarios), firstProof/2)
}

// branchAndBound runs a tree over the set's plans, each time with more work, and reports
// whether that came to its end.
func (s *shelterSet) branchAndBound(ctx context.Context, j *incumbent) (done bool, err error) {
	s.work = max(4*s.work, firstSetWork)
	until := j.work + s.work
	t := &tree{incumbent: j, hint: func(message) {}, root: node{bound: s.bound, proof: firstProof}, rootFloor: math.Inf(1)}
	t.exchange = func(context.Context) error {
		if j.tick(); j.work > until && t.lower < t.cutoff() {
			return errSpent
		}
		return nil
	}
	t.newMaster = func(context.Context, *node) (err error) {
		t.m, err = j.routeMaster(chosen(j.t, s.open), []cost.Scenario{j.best.Worst.Scenario}, false)
		return err
	}
	defer t.closeMaster()
	err = t.run(ctx, t.restart())
	if s.bound = max(s.bound, t.lower); errors.Is(err, errSpent) {
		return false, nil
	}
	if err == nil || errors.Is(err, errClosed) {
		return true, nil
	}
	return false, err
}
