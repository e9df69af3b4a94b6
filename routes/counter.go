package routes

import (
	"sync"

	"evacgis/model/problem"
)

// Counter is one run's view of a Set. It counts the routes that were listed for
// that run, whatever other runs ask of the same Set. It is safe for concurrent use.
type Counter struct {
	set *Set
	mu  sync.Mutex
	// further holds the route count of each pair asked for that List had left.
	further map[[2]int]int
}

// Counter starts a count for one run.
func (s *Set) Counter() *Counter {
	return &Counter{set: s, further: map[[2]int]int{}}
}

// Routes is Set.Routes, counted.
func (c *Counter) Routes(origin, shelter int) []problem.Route {
	l := c.set.listing(origin, shelter)
	if !l.upFront {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.further[[2]int{origin, shelter}] = len(l.routes)
	}
	return l.routes
}

// Count returns the routes listed up front plus those of the further pairs that
// were asked for through this Counter.
func (c *Counter) Count() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	count := c.set.upFront
	for _, n := range c.further {
		count += n
	}
	return count
}
