package search

import (
	"math"
	"sync"
)

// The tree and the scout run side by side, yet the result must not depend on
// which is quicker. So each keeps a clock that counts its work, and reads only
// what the other sent some while before its own time, waiting if need be until
// the other has got that far. A unit of work is roughly five nanoseconds.
const (
	// leastLag and lagShare set that while: a fixed amount of work, or a share of the clock.
	leastLag = 20_000_000
	lagShare = 0.1
)

// message is a better plan, or a solution of the relaxation to search around.
type message struct {
	sent   int
	proven *Proven
	open   []float64
	// regret, if set, says how far each shelter is from being worth opening.
	regret []float64
}

// end is one goroutine's side of the channel.
type end struct {
	changed *sync.Cond
	other   *end
	clock   int
	outbox  []message
}

func newChannel() (a, b *end) {
	changed := sync.NewCond(new(sync.Mutex))
	a, b = &end{changed: changed}, &end{changed: changed}
	a.other, b.other = b, a
	return a, b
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
	horizon := e.clock - max(leastLag, int(lagShare*float64(e.clock)))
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
