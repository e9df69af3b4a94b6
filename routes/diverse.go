package routes

import (
	"cmp"
	"slices"

	"evacgis/model/problem"
)

const (
	// localShare is the share of the shortest length below which every stretch
	// of an alternative must itself be a shortest way.
	localShare = 0.1
	// maxShared is the share of an alternative's length that it may have in
	// common with a route chosen before it.
	maxShared = 0.7
	// lastShare is the share of a route, at the shelter's end, that is its last stretch.
	lastShare = 0.25
	// maxLastShared is the share of a route's last stretch that an alternative
	// may drive and still relieve it.
	maxLastShared = 0.5
	// maxTries ends the search of a far pair, whose ellipse can hold half the map.
	maxTries = 5000
)

// diverse returns the shortest route from a node to the root of t and up to
// MaxRoutes−1 alternatives, shortest first. Alternatives that relieve the last
// stretch of all routes chosen so far are taken first, then the shortest others.
func (w *search) diverse(from int32, t tree, opt Options) []problem.Route {
	if from != t.root && w.net.next(&t, from) == nil {
		return nil
	}
	chosen := []problem.Route{w.shortest(from, t)}
	if opt.MaxRoutes == 1 || from == t.root {
		return chosen
	}
	var reserve []problem.Route
	w.alternatives(from, t, chosen[0].Length*(1+opt.Detour), func(r problem.Route, moves []int32) (more bool) {
		differs, relieves := w.compare(r, chosen)
		if !differs {
			return true
		}
		if _, _, loops := w.needlessLoop(moves); loops {
			return true
		}
		if r.Arcs = slices.Clone(r.Arcs); relieves {
			chosen = append(chosen, r)
		} else {
			reserve = append(reserve, r)
		}
		return len(chosen) < opt.MaxRoutes
	})
	for _, r := range reserve {
		if len(chosen) == opt.MaxRoutes {
			break
		}
		if differs, _ := w.compare(r, chosen); differs {
			chosen = append(chosen, r)
		}
	}
	shortestFirst(chosen)
	return slices.Clip(chosen)
}

func shortestFirst(routes []problem.Route) {
	slices.SortStableFunc(routes, func(a, b problem.Route) int { return cmp.Compare(a.Length, b.Length) })
}

// compare reports whether r differs enough from every chosen route, and whether
// it relieves the last stretch of each.
func (w *search) compare(r problem.Route, chosen []problem.Route) (differs, relieves bool) {
	w.mark++
	for _, id := range r.Arcs {
		w.arcMarks[id] = w.mark
	}
	relieves = true
	for _, other := range chosen {
		last := lastShare * other.Length
		var walked, shared, lastShared float64
		for _, id := range slices.Backward(other.Arcs) {
			length := w.net.lengths[id]
			if w.arcMarks[id] == w.mark {
				shared += length
				lastShared += min(length, max(last-walked, 0))
			}
			walked += length
		}
		if !problem.Within(shared, maxShared*r.Length) {
			return false, false
		}
		relieves = relieves && lastShared <= maxLastShared*last
	}
	return true, relieves
}

// alternatives offers, shortest first, the locally optimal via routes that are
// within the limit, each with its moves. The next offer overwrites both.
//
// A via route takes the shortest way to some arc, that arc, and the shortest way
// on. The search is A* with the tree's exact lengths, so it meets via routes by
// rising length and never leaves the ellipse of states that can lie on one. From
// each arc it settles the tree's way onward up to the first settled state. Only a
// stretch that holds all of this plateau can fail to be a shortest way, so a
// long plateau proves local optimality.
func (w *search) alternatives(from int32, t tree, limit float64, offer func(r problem.Route, moves []int32) (more bool)) {
	w.begin(t)
	shortest := w.label(from).left
	bound, minPlateau := limit*searchMargin, localShare*shortest
	w.settle(from, -1, shortest, bound, minPlateau)
	for tries := 0; w.open.Len() > 0 && tries < maxTries; tries++ {
		total := w.open.Least()
		id := w.open.Pop()
		m := w.net.Moves[id]
		if w.net.lengths[m.Arc]+w.settle(m.To, id, total, bound, minPlateau) < minPlateau {
			continue
		}
		moves := w.via(id)
		r := w.net.route(w.arcs, moves)
		if w.arcs = r.Arcs; problem.Within(r.Length, limit) && !offer(r, moves) {
			return
		}
	}
}

// settle enters a state by the parent move, on a route of the given total length,
// and settles the tree's way onward. It queues the moves that leave this way and
// returns the way's length.
func (w *search) settle(state, parent int32, total, bound, minPlateau float64) float64 {
	first := w.label(state)
	l := first
	for !l.settled {
		l.settled, l.parent = true, parent
		onward := w.net.next(&w.tree, state)
		if onward == nil {
			break
		}
		parent = onward.move
		driven := total - l.left
		for _, out := range w.net.out.of(state) {
			if out.move == parent {
				continue
			}
			head := w.label(out.state)
			through := driven + out.length + head.left
			if through > bound {
				continue
			}
			// A move that is not the best way to its head is a plateau by itself.
			if !head.settled && through < head.offered {
				head.offered = through
			} else if out.length < minPlateau {
				continue
			}
			w.open.Push(through, out.move)
		}
		state, l = onward.state, &w.labels[onward.state]
	}
	return first.left - l.left
}

// via returns the moves of the via route of a move whose tail is settled.
func (w *search) via(id int32) []int32 {
	moves := w.path[:0]
	for back := id; back >= 0; back = w.labels[w.net.Moves[back].From].parent {
		moves = append(moves, back)
	}
	slices.Reverse(moves)
	w.path = w.net.follow(moves, w.tree, w.net.Moves[id].To)
	return w.path
}
