package routes

import (
	"math"
	"slices"
	"sync"

	"evacgis/ingest/graph"
	"evacgis/model/problem"
)

// searchMargin widens a search's bound, so that rounding never hides a route
// that problem.Within accepts.
const searchMargin = 1 + 1e-8

// unreached is the length from a state that has no way to the root.
var unreached = math.Inf(1)

// network is the study's driving graph under one metric.
type network struct {
	graph.Driving
	// lengths is by arc.
	lengths []float64
	out, in adjacency
	// forks is the start of out again, by state, for reading trees off lengths.
	forks []fork
	*contraction
	// further holds the states of each node, other than its own.
	further map[int32][]int32
	// searches holds idle values of *bucketSearch.
	searches sync.Pool
}

// link is a move as seen from one of its ends; state is the other end.
type link struct {
	state, move int32
	length      float64
}

// adjacency holds the links of all states, in the order of the arcs.
type adjacency struct {
	start []int32
	links []link
}

func (a *adjacency) of(state int32) []link {
	return a.links[a.start[state]:a.start[state+1]]
}

func newNetwork(study *graph.Study, driving graph.Driving, metric Metric) *network {
	n := &network{Driving: driving, lengths: make([]float64, len(study.Arcs)), further: map[int32][]int32{}}
	for id, a := range study.Arcs {
		n.lengths[id] = a.LengthKm
		if metric == Time {
			n.lengths[id] = a.FreeFlowHours * 60
		}
	}
	for state := len(study.Nodes); state < n.states(); state++ {
		n.further[n.Node[state]] = append(n.further[n.Node[state]], int32(state))
	}
	n.out = n.group(func(m graph.Move) (int32, int32) { return m.From, m.To })
	n.in = n.group(func(m graph.Move) (int32, int32) { return m.To, m.From })
	n.forks, n.contraction = n.out.forks(), n.contract()
	n.searches.New = func() any { return newBucketSearch(n) }
	return n
}

func (n *network) group(ends func(graph.Move) (own, other int32)) adjacency {
	start := make([]int32, n.states()+1)
	for _, m := range n.Moves {
		own, _ := ends(m)
		start[own+1]++
	}
	for v := range n.states() {
		start[v+1] += start[v]
	}
	free := slices.Clone(start)
	links := make([]link, len(n.Moves))
	for id, m := range n.Moves {
		own, other := ends(m)
		links[free[own]] = link{other, int32(id), n.lengths[m.Arc]}
		free[own]++
	}
	return adjacency{start, links}
}

func (n *network) states() int {
	return len(n.Node)
}

// statesOf returns every state in which a trip to a node may end.
func (n *network) statesOf(node int32) []int32 {
	return append([]int32{node}, n.further[node]...)
}

// route returns the route that makes the given moves, with its arcs in room if
// they fit. It sums the length from the last one back, as measure does, so that
// no route comes out shorter than the shortest by rounding.
func (n *network) route(room, moves []int32) (r problem.Route) {
	r.Arcs = slices.Grow(room[:0], len(moves))[:len(moves)]
	for i, id := range slices.Backward(moves) {
		r.Arcs[i] = n.Moves[id].Arc
		r.Length += n.lengths[r.Arcs[i]]
	}
	return r
}

// measure passes each state's length to a node, which is unreached beyond the
// radius, to a function that must not keep the slice.
func (n *network) measure(root int32, radius float64, use func(length []float64)) {
	b := n.searches.Get().(*bucketSearch)
	use(b.lengthsTo(root, radius))
	n.searches.Put(b)
}
