// Package enumerate searches the sets of shelters one by one, by implicit enumeration.
//
// Where nobody goes far past an open shelter, the set all but settles how many come to
// each. Whether those numbers suit whole trailers, or capacities, is then a matter of
// the very set, and a relaxation with shelters partly open sees little of it. But one
// set can be screened in microseconds. So a depth-first search prunes by a Lagrangian
// bound on travel, screens the sets that are left, and lists the few that may have a plan
// under some level of cost. The level rises from pass to pass (iterative deepening), so
// each pass that ends gives a bound.
package enumerate

import (
	"context"
	"math"
	"slices"

	"evacgis/internal/parallel"
	"evacgis/model/internal/cost"
	"evacgis/model/internal/dual"
	"evacgis/model/internal/work"
	"evacgis/model/problem"
)

const (
	// mostOpen is the width of a mask of open shelters, and mostPairs limits the tables.
	mostOpen, mostPairs = 64, 200_000
	// widestUtility is the range of utilities over which logit weights do not underflow.
	widestUtility = 600
	// searchers is the number of parts in which a step is taken, whatever the cores, and
	// stepWork the work of each.
	searchers, stepWork = 4, work.Second / 50
	// growth is the factor by which each pass should take more work than the last. At
	// overrun times, it is given up.
	growth, overrun = 10, 40
)

// Applies reports whether an instance is one to enumerate.
func Applies(t *cost.Table) bool {
	if t.ByCapacity() || t.Open > mostOpen || len(t.Origins)*len(t.Shelters) > mostPairs {
		return false
	}
	if t.Routing == problem.URC {
		return !slices.ContainsFunc(t.Origins, func(o problem.Origin) bool {
			return t.Utility(o.Reach[0].Shortest)-t.Utility(o.Reach[len(o.Reach)-1].Limit) > widestUtility
		})
	}
	return t.Relief() && t.Supply == problem.Fixed || t.Hinged()
}

// Enumerator is the state of the search. One goroutine may use it at a time.
type Enumerator struct {
	searchers [searchers]*searcher
	// tasks holds what is left of the pass, the next last.
	tasks []task
	// proven is the level of the last pass that ended, level that of this one, and
	// stride the next difference.
	proven, level, stride float64
	// passWork and lastWork are the work of this pass and of the one before, and
	// allowed what this one may take.
	passWork, lastWork, allowed int
	// Work estimates the effort so far, on the scale of the search's clocks.
	Work int
}

// task is the sets that hold all of open, and otherwise only free and spare shelters.
type task struct {
	open, free, spare []int
	prices            []float64
}

// New returns an enumerator for an instance to which it applies, given a lower bound.
func New(t *cost.Table, median *dual.Median, lower float64) *Enumerator {
	e, d := &Enumerator{proven: lower}, newTables(t, median)
	for k := range e.searchers {
		e.searchers[k] = newSearcher(d)
	}
	e.Work = work.TablePair * len(t.Origins) * len(t.Shelters)
	return e
}

// Proven returns a bound on every plan whose shelters Step has not returned, or others
// that differ from them only in shelters to which nobody can go.
func (e *Enumerator) Proven() float64 { return e.proven }

// Level returns what Proven will be if the pass under way comes to its end.
func (e *Enumerator) Level() float64 { return e.level }

// Step searches on for a while, towards a cutoff that never rises. It returns sets that
// may have a plan under the level of the pass, each in rising order.
func (e *Enumerator) Step(ctx context.Context, cutoff float64) (sets [][]int, err error) {
	if len(e.tasks) == 0 {
		e.begin(cutoff)
	}
	e.level = min(e.level, cutoff)
	for k, t := range e.tasks {
		s := e.searchers[(len(e.tasks)-k)%searchers]
		s.tasks = append(s.tasks, t)
	}
	if err := parallel.For(ctx, searchers, func(k int) { e.searchers[k].run(e.level, stepWork) }); err != nil {
		return nil, err
	}
	e.tasks = e.tasks[:0]
	for _, s := range e.searchers {
		e.tasks, sets = append(e.tasks, s.tasks...), append(sets, s.found...)
		e.Work, e.passWork = e.Work+s.work, e.passWork+s.work
		s.tasks, s.found, s.work = s.tasks[:0], nil, 0
	}
	// The deepest are taken first, which keeps the list short.
	slices.SortStableFunc(e.tasks, func(a, b task) int { return len(a.open) - len(b.open) })
	switch {
	case len(e.tasks) == 0:
		e.proven = max(e.proven, e.level)
	case e.passWork > e.allowed:
		// The stride was too long. A pass at a lower level may well find the plan that ends the search.
		e.stride, e.allowed = (e.level-e.proven)/2, 2*e.allowed
		e.startPass(e.proven + e.stride)
	}
	return sets, nil
}

// begin starts a pass, at a level that should take the right growth in work.
func (e *Enumerator) begin(cutoff float64) {
	const firstShare, slowest, fastest = 0.01, 0.5, 2.5
	switch ratio := float64(e.passWork) / float64(max(e.lastWork, stepWork)); {
	case e.stride == 0:
		e.stride = firstShare * (cutoff - e.proven)
	case ratio <= 1:
		e.stride *= fastest
	default:
		e.stride *= min(max(math.Log(growth)/math.Log(ratio), slowest), fastest)
	}
	e.lastWork, e.allowed = e.passWork, max(e.allowed, overrun*max(e.passWork, stepWork))
	// Work mostly grows ever more slowly with the level, so the last stride may be longer.
	if e.proven+2*e.stride < cutoff {
		cutoff = e.proven + e.stride
	}
	e.startPass(cutoff)
}

func (e *Enumerator) startPass(level float64) {
	e.level, e.passWork, e.tasks = level, 0, append(e.tasks[:0], e.searchers[0].holding(nil))
}

// holding returns the task of all sets that hold some shelters.
func (d *tables) holding(open []int) task {
	t := task{prices: d.median.Prices}
	for j, s := range d.t.Shelters {
		if s.MustOpen || slices.Contains(open, j) {
			t.open = append(t.open, j)
		} else {
			t.free = append(t.free, j)
		}
	}
	return t
}
