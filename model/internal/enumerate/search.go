package enumerate

import (
	"cmp"
	"slices"

	"evacgis/model/internal/work"
)

// searcher takes tasks depth first. Each runs on a goroutine of its own.
type searcher struct {
	*tables
	tasks       []task
	level       float64
	found       [][]int
	work, until int

	open   []int
	frames []frame
	screen *screen
	// By shelter: whether it is free or open, what it gains in the Lagrangian bound, and who comes.
	state                 []state
	gains, least, nearest []float64
	most                  []float64
	// The others are scratch.
	order  []int
	slacks []float64
	own    []choice
}

func newSearcher(d *tables) *searcher {
	origins, shelters := len(d.t.Origins), len(d.t.Shelters)
	s := &searcher{tables: d, frames: make([]frame, d.t.Open+1), state: make([]state, shelters), slacks: make([]float64, origins)}
	for _, list := range []*[]float64{&s.gains, &s.least, &s.most, &s.nearest} {
		*list = make([]float64, shelters)
	}
	for k := range s.frames {
		s.frames[k] = frame{origins: make([]origin, origins), prices: make([]float64, origins)}
	}
	s.screen = newScreen(s)
	return s
}

// run takes the tasks until its work has come to some total.
func (s *searcher) run(level float64, until int) {
	for s.level, s.until = level, until; len(s.tasks) > 0 && s.work < until; {
		t := s.tasks[len(s.tasks)-1]
		s.tasks = s.tasks[:len(s.tasks)-1]
		s.visit(s.startWith(t.open), &frame{free: t.free, spare: t.spare, prices: t.prices, step: firstStep})
	}
}

// visit searches the sets that add, to the open shelters, some that another frame has
// free or spare. What it has no time for becomes a task.
func (s *searcher) visit(f, from *frame) {
	left := s.t.Open - len(s.open)
	if left == 0 {
		s.finish(f, nil)
		return
	}
	s.inherit(f, from)
	for branched := false; len(f.free)+len(f.spare) >= left; branched = true {
		switch {
		case len(f.free) == 0:
			s.finish(f, f.spare[:left])
			return
		case branched && s.work >= s.until:
			s.tasks = append(s.tasks, task{slices.Clone(s.open), slices.Clone(f.free), slices.Clone(f.spare), slices.Clone(f.prices)})
			return
		case left == 1:
			s.lastShelter(f)
		case !s.bound(f, left):
			return
		case len(f.free) > 0:
			j := s.branching(f)
			f.free = slices.DeleteFunc(f.free, func(k int) bool { return k == j })
			s.visit(s.push(j), f)
			s.pop()
		}
	}
}

// inherit gives a frame another's prices and shelters, of which more may be spare now.
func (s *searcher) inherit(f, from *frame) {
	for i := range f.origins {
		f.prices[i] = min(from.prices[i], f.origins[i].served)
	}
	f.free, f.spare, f.step = f.free[:0], append(f.spare[:0], from.spare...), from.step
	for _, j := range from.free {
		i, shortest := 0, s.shortest[j]
		for i < len(shortest) && shortest[i] > f.origins[i].limit {
			i++
		}
		if s.work += work.ScanPair * i / 2; i < len(shortest) {
			f.free = append(f.free, j)
		} else {
			f.spare = append(f.spare, j)
		}
	}
}

// branching returns the shelter to open first and then to close. The one that gains most
// raises the bound most when closed. Where hinges count and it does not price them, the one
// that is nearest to most people settles their arrivals soonest.
func (s *searcher) branching(f *frame) int {
	score := s.gains
	if s.hinged && !s.priced {
		score = s.nearest
	}
	return slices.MaxFunc(f.free, func(a, b int) int { return cmp.Compare(score[a], score[b]) })
}

// lastShelter tries each free shelter as the last to open, and leaves none free.
func (s *searcher) lastShelter(f *frame) {
	for _, j := range f.free {
		total := f.opened + s.median.Opening[j] - s.median.Conjugate[j]
		for i, serving := range s.median.Serving[j] {
			total += min(serving, f.origins[i].served)
		}
		if s.work += work.ScanPair * len(f.origins) / 2; total < s.level {
			s.finish(s.push(j), nil)
			s.pop()
		}
	}
	f.free = f.free[:0]
}

// finish screens the open shelters. The spare ones that make up their number change no
// cost, so any stand for all.
func (s *searcher) finish(f *frame, spare []int) {
	total := f.opened
	for _, j := range spare {
		total += s.median.Opening[j]
	}
	for i := range f.origins {
		total += f.origins[i].served
	}
	if total < s.level && s.screen.passes(f) {
		s.found = append(s.found, slices.Sorted(slices.Values(slices.Concat(s.open, spare))))
	}
}
