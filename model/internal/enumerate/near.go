package enumerate

// Screen looks at single sets and at neighbourhoods. One goroutine may use it at a time,
// whatever its enumerator is doing.
type Screen struct{ s *searcher }

// NewScreen returns a screen on the enumerator's tables.
func (e *Enumerator) NewScreen() *Screen { return &Screen{newSearcher(e.searchers[0].tables)} }

// TakeWork returns the work done since it was last called.
func (c *Screen) TakeWork() (work int) {
	work, c.s.work = c.s.work, 0
	return work
}

// Passes reports whether a set may have a plan under a level.
func (c *Screen) Passes(open []int, level float64) bool {
	s := c.s
	s.level, s.found = level, nil
	s.finish(s.startWith(open), nil)
	return len(s.found) > 0
}

// Bound returns a rough bound on a set's plans, between one that is known and a level
// under which it passes.
func (c *Screen) Bound(open []int, known, level float64) float64 {
	const bisections = 5
	for range bisections {
		if middle := (known + level) / 2; c.Passes(open, middle) {
			level = middle
		} else {
			known = middle
		}
	}
	return known
}

// Holding returns sets that hold some shelters and may have a plan under a level. It
// reports whether those are all, as it stops after about so much work.
func (c *Screen) Holding(kept []int, level float64, work int) (sets [][]int, all bool) {
	s := c.s
	s.tasks, s.found = append(s.tasks[:0], s.holding(kept)), nil
	s.run(level, s.work+work)
	return s.found, len(s.tasks) == 0
}
