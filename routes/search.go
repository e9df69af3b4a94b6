package routes

import (
	"slices"

	"evacgis/internal/queue"
	"evacgis/model/problem"
)

// search is the working memory for listing one pair at a time.
type search struct {
	net  *network
	tree tree
	// labels is by state. A label counts only while its pair equals the search's.
	labels []label
	pair   uint64
	// marks is by state or by node, and arcMarks by arc; each use takes a fresh mark.
	marks, arcMarks []uint64
	mark            uint64

	open       queue.Queue[int32]
	stack      []step
	path, arcs []int32
}

// step is a move of the tree.
type step struct {
	from   int32
	length float64
}

type label struct {
	pair uint64
	// left is the length of the shortest way on to the shelter.
	left float64
	// offered is the length of the shortest route through the state seen so far.
	offered float64
	// parent is the last move of the shortest way from the origin, −1 at the origin.
	parent  int32
	settled bool
}

func newSearch(net *network) *search {
	return &search{
		net:      net,
		labels:   make([]label, net.states()),
		marks:    make([]uint64, net.states()),
		arcMarks: make([]uint64, len(net.lengths)),
	}
}

// begin forgets the last pair and aims at the root of t.
func (w *search) begin(t tree) {
	w.tree = t
	w.pair++
	w.open.Clear()
	for _, state := range w.net.statesOf(t.root) {
		w.labels[state] = label{pair: w.pair, offered: unreached}
	}
}

// label returns a state's label. Trees store no lengths, which would take nine times
// the memory, so it sums the way to the nearest state that has one.
func (w *search) label(state int32) *label {
	if l := &w.labels[state]; l.pair == w.pair {
		return l
	}
	way, v := w.stack[:0], state
	for w.labels[v].pair != w.pair {
		l := w.net.next(&w.tree, v)
		if l == nil {
			w.labels[v] = label{pair: w.pair, left: unreached}
			break
		}
		way, v = append(way, step{v, l.length}), l.state
	}
	left := w.labels[v].left
	for _, s := range slices.Backward(way) {
		left += s.length
		w.labels[s.from] = label{pair: w.pair, left: left, offered: unreached}
	}
	w.stack = way
	return &w.labels[state]
}

// needlessLoop returns the bounds of a loop, moves[from:to], without which the
// trip could still be driven. Other loops are the way round a banned turn.
func (w *search) needlessLoop(moves []int32) (from, to int, found bool) {
	w.mark++
	tail := func(i int) int32 { return w.net.Node[w.net.Moves[moves[i]].From] }
	for i, id := range moves {
		w.marks[tail(i)] = w.mark
		head := w.net.Node[w.net.Moves[id].To]
		if w.marks[head] != w.mark {
			continue
		}
		for k := range i + 1 {
			if tail(k) == head && w.continues(w.net.Moves[moves[k]].From, moves[i+1:], nil) {
				return k, i + 1, true
			}
		}
	}
	return 0, 0, false
}

// continues reports whether the arcs of some moves may be driven from another
// state. If so, and into is not nil, it has stored the moves that do it there.
func (w *search) continues(state int32, moves, into []int32) bool {
	for i, id := range moves {
		out := w.net.out.of(state)
		k := slices.IndexFunc(out, func(l link) bool { return w.net.Moves[l.move].Arc == w.net.Moves[id].Arc })
		if k < 0 {
			return false
		}
		if state = out[k].state; into != nil {
			into[i] = out[k].move
		}
	}
	return true
}

// shortest returns the tree's route from a node. Where roads of no length tie,
// the tree can hold needless loops, which are cut out.
func (w *search) shortest(node int32, t tree) problem.Route {
	w.path = w.net.follow(w.path[:0], t, node)
	for from, to, found := w.needlessLoop(w.path); found; from, to, found = w.needlessLoop(w.path) {
		w.continues(w.net.Moves[w.path[from]].From, w.path[to:], w.path[from:])
		w.path = w.path[:len(w.path)-(to-from)]
	}
	return w.net.route(nil, w.path)
}
