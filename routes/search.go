package routes

import (
	"slices"

	"evacgis/internal/queue"
)

// search is the working memory for listing one pair at a time.
type search struct {
	net  *network
	tree tree
	// labels is by node. A label counts only while its pair equals the search's.
	labels []label
	pair   uint64
	// marks is by node and arcMarks by arc; each use takes a fresh mark.
	marks, arcMarks []uint64
	mark            uint64

	open  queue.Queue[int32]
	stack []int32
	path  []int32
}

type label struct {
	pair uint64
	// left is the length of the shortest way on to the shelter.
	left float64
	// offered is the length of the shortest route through the node seen so far.
	offered float64
	// parent is the last arc of the shortest way from the origin, −1 at the origin.
	parent  int32
	settled bool
}

func newSearch(net *network) *search {
	return &search{
		net:      net,
		labels:   make([]label, net.nodes()),
		marks:    make([]uint64, net.nodes()),
		arcMarks: make([]uint64, len(net.arcs)),
	}
}

// begin forgets the last pair and aims at the root of t.
func (w *search) begin(t tree) {
	w.tree = t
	w.pair++
	w.open.Clear()
	w.labels[t.root] = label{pair: w.pair, offered: unreached}
}

// label returns a node's label. Trees store no lengths, which would treble
// their size, so it sums the way to the nearest node that has one.
func (w *search) label(node int32) *label {
	if l := &w.labels[node]; l.pair == w.pair {
		return l
	}
	way, v := w.stack[:0], node
	for w.labels[v].pair != w.pair {
		id := w.tree.next[v]
		if id < 0 {
			w.labels[v] = label{pair: w.pair, left: unreached}
			break
		}
		way, v = append(way, id), w.net.arcs[id].to
	}
	left := w.labels[v].left
	for _, id := range slices.Backward(way) {
		a := w.net.arcs[id]
		left += a.length
		w.labels[a.from] = label{pair: w.pair, left: left, offered: unreached}
	}
	w.stack = way
	return &w.labels[node]
}
