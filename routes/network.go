package routes

import (
	"math"
	"slices"

	"evacgis/ingest/graph"
	"evacgis/internal/queue"
)

// searchMargin widens a search's bound, so that rounding never hides a route
// that problem.Within accepts.
const searchMargin = 1 + 1e-8

// unreached is the length from a node that has no way to the root.
var unreached = math.Inf(1)

// network is the road graph under one metric.
type network struct {
	arcs    []arc
	out, in adjacency
}

type arc struct {
	from, to int32
	length   float64
}

// link is an arc as seen from one of its ends; node is the other end.
type link struct {
	node, arc int32
	length    float64
}

// adjacency holds the links of all nodes, in the order of the arcs.
type adjacency struct {
	start []int32
	links []link
}

func (a *adjacency) of(node int32) []link {
	return a.links[a.start[node]:a.start[node+1]]
}

func newNetwork(study *graph.Study, metric Metric) *network {
	n := &network{arcs: make([]arc, len(study.Arcs))}
	for id, a := range study.Arcs {
		n.arcs[id] = arc{a.From, a.To, a.LengthKm}
		if metric == Time {
			n.arcs[id].length = a.FreeFlowHours * 60
		}
	}
	n.out = n.group(len(study.Nodes), func(a arc) (int32, int32) { return a.from, a.to })
	n.in = n.group(len(study.Nodes), func(a arc) (int32, int32) { return a.to, a.from })
	return n
}

func (n *network) group(nodes int, ends func(arc) (own, other int32)) adjacency {
	start := make([]int32, nodes+1)
	for _, a := range n.arcs {
		own, _ := ends(a)
		start[own+1]++
	}
	for v := range nodes {
		start[v+1] += start[v]
	}
	free := slices.Clone(start)
	links := make([]link, len(n.arcs))
	for id, a := range n.arcs {
		own, other := ends(a)
		links[free[own]] = link{other, int32(id), a.length}
		free[own]++
	}
	return adjacency{start, links}
}

func (n *network) nodes() int {
	return len(n.out.start) - 1
}

// length sums a route from its last arc back, as grow does, so that no route
// comes out shorter than the shortest by rounding.
func (n *network) length(arcs []int32) float64 {
	sum := 0.0
	for _, id := range slices.Backward(arcs) {
		sum += n.arcs[id].length
	}
	return sum
}

// tree holds a shortest route from every node to the root.
type tree struct {
	root int32
	// next is the first arc from each node: −1 at the root and where there is no way.
	next []int32
}

// grow runs Dijkstra's algorithm against the arcs. It returns the tree and each
// node's length to the root, which is unreached beyond the radius.
func (n *network) grow(root int32, radius float64) (tree, []float64) {
	next := slices.Repeat([]int32{-1}, n.nodes())
	length := slices.Repeat([]float64{unreached}, n.nodes())
	length[root] = 0
	var open queue.Queue[int32]
	open.Push(0, root)
	for open.Len() > 0 {
		reached := open.Least()
		node := open.Pop()
		if reached > length[node] {
			continue
		}
		for _, l := range n.in.of(node) {
			if d := reached + l.length; d < length[l.node] && d <= radius {
				length[l.node], next[l.node] = d, l.arc
				if !n.deadEnd(l.node, node) {
					open.Push(d, l.node)
				}
			}
		}
	}
	return tree{root, next}, length
}

// deadEnd reports whether node is entered from its neighbour alone, so that no
// shortest route to the neighbour passes through it.
func (n *network) deadEnd(node, neighbour int32) bool {
	links := n.in.of(node)
	return len(links) == 1 && links[0].node == neighbour
}

// follow appends the tree's arcs from a node to the root.
func (n *network) follow(arcs []int32, t tree, node int32) []int32 {
	for id := t.next[node]; id >= 0; id = t.next[n.arcs[id].to] {
		arcs = append(arcs, id)
	}
	return arcs
}
