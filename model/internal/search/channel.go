package search

import (
	"math"
	"sync"

	"evacgis/model/internal/enumerate"
)

// The tree and the heuristic run side by side, yet the result must not depend on
// which is quicker. So each keeps a clock that counts its work, and reads only
// what the other sent some while before its own time, waiting if need be until
// the other has got that far. Package work gives the unit.
const (
	// leastLag is the shortest such while. Later it is a share of the reader's
	// clock: a small one for the tree, which needs good plans to finish, and a large
	// one for the heuristic, which should not wait on a long solve.
	leastLag              = 20_000_000
	treeLag, heuristicLag = 0.1, 0.6
)

// message is a better plan, a solution of the relaxation to search around, or a screen
// to search with.
type message struct {
	sent   int
	proven *Proven
	open   []float64
	// lower is the bound on all plans that comes with a solution.
	lower float64
	// reducedCost, if set, says how far each shelter is from being worth opening.
	reducedCost []float64
	screen      *enumerate.Screen
}

// end is one goroutine's side of the channel.
type end struct {
	changed *sync.Cond
	other   *end
	clock   int
	lag     float64
	outbox  []message
}

func newChannel() (tree, heuristic *end) {
	changed := sync.NewCond(new(sync.Mutex))
	tree, heuristic = &end{changed: changed, lag: treeLag}, &end{changed: changed, lag: heuristicLag}
	tree.other, heuristic.other = heuristic, tree
	return tree, heuristic
}

// advance moves the clock on to the given time.
func (e *end) advance(clock int) {
	e.changed.L.Lock()
	defer e.changed.L.Unlock()
	e.clock = max(e.clock, clock)
	e.changed.Broadcast()
}

// close lets the other side run on alone.
func (e *end) close() { e.advance(math.MaxInt) }

func (e *end) send(m message) {
	e.changed.L.Lock()
	defer e.changed.L.Unlock()
	m.sent = e.clock
	e.outbox = append(e.outbox, m)
}

// receive returns the messages that are due.
func (e *end) receive() []message {
	e.changed.L.Lock()
	defer e.changed.L.Unlock()
	horizon := e.clock - max(leastLag, int(e.lag*float64(e.clock)))
	for e.other.clock < horizon {
		e.changed.Wait()
	}
	due := 0
	for due < len(e.other.outbox) && e.other.outbox[due].sent < horizon {
		due++
	}
	messages := e.other.outbox[:due:due]
	e.other.outbox = e.other.outbox[due:]
	return messages
}
