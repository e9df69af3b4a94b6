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
	if from != t.root && t.next[from] < 0 {
		return nil
	}
	w.path = w.net.follow(w.path[:0], t, from)
	chosen := []problem.Route{w.route(w.path)}
	if opt.MaxRoutes == 1 || from == t.root {
		return chosen
	}
	var reserve []problem.Route
	w.alternatives(from, t, chosen[0].Length*(1+opt.Detour), func(r problem.Route) (more bool) {
		switch differs, relieves := w.compare(r, chosen); {
		case differs && relieves:
			chosen = append(chosen, w.route(r.Arcs))
		case differs:
			reserve = append(reserve, w.route(r.Arcs))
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

// route copies arcs into a Route.
func (w *search) route(arcs []int32) problem.Route {
	return problem.Route{Length: w.net.length(arcs), Arcs: append([]int32(nil), arcs...)}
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
			length := w.net.arcs[id].length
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

// alternatives offers, shortest first, the loop-free and locally optimal via
// routes within the limit. An offered route's arcs are valid during the call.
//
// A via route takes the shortest way to some arc, that arc, and the shortest way
// on. The search is A* with the tree's exact lengths, so it meets via routes by
// rising length and never leaves the ellipse of nodes that can lie on one. From
// each arc it settles the tree's way onward up to the first settled node. Only a
// stretch that holds all of this plateau can fail to be a shortest way, so a
// long plateau proves local optimality.
func (w *search) alternatives(from int32, t tree, limit float64, offer func(problem.Route) (more bool)) {
	w.begin(t)
	shortest := w.label(from).left
	bound, minPlateau := limit*searchMargin, localShare*shortest
	w.settle(from, -1, shortest, bound, minPlateau)
	for tries := 0; w.open.Len() > 0 && tries < maxTries; tries++ {
		total := w.open.Least()
		id := w.open.Pop()
		a := w.net.arcs[id]
		if a.length+w.settle(a.to, id, total, bound, minPlateau) < minPlateau {
			continue
		}
		if arcs, loopFree := w.via(id); loopFree {
			r := problem.Route{Length: w.net.length(arcs), Arcs: arcs}
			if problem.Within(r.Length, limit) && !offer(r) {
				return
			}
		}
	}
}

// settle enters a node by the parent arc, on a route of the given total length,
// and settles the tree's way onward. It queues the arcs that leave this way and
// returns the way's length.
func (w *search) settle(node, parent int32, total, bound, minPlateau float64) float64 {
	first := w.label(node)
	l := first
	for !l.settled {
		l.settled, l.parent = true, parent
		if node == w.tree.root {
			break
		}
		parent = w.tree.next[node]
		onward, driven := node, total-l.left
		for _, out := range w.net.out.of(node) {
			if out.arc == parent {
				onward = out.node
				continue
			}
			head := w.label(out.node)
			through := driven + out.length + head.left
			if through > bound {
				continue
			}
			// An arc that is not the best way to its head is a plateau by itself.
			if !head.settled && through < head.offered {
				head.offered = through
			} else if out.length < minPlateau {
				continue
			}
			w.open.Push(through, out.arc)
		}
		node, l = onward, &w.labels[onward]
	}
	return first.left - l.left
}

// via returns the via route of an arc whose tail is settled, if it has no loop.
func (w *search) via(id int32) (arcs []int32, loopFree bool) {
	w.mark++
	arcs = w.path[:0]
	for back := id; back >= 0; back = w.labels[w.net.arcs[back].from].parent {
		arcs = append(arcs, back)
		w.marks[w.net.arcs[back].from] = w.mark
	}
	slices.Reverse(arcs)
	reached := len(arcs)
	w.path = w.net.follow(arcs, w.tree, w.net.arcs[id].to)
	for _, onward := range w.path[reached-1:] {
		if w.marks[w.net.arcs[onward].to] == w.mark {
			return nil, false
		}
	}
	return w.path, true
}
