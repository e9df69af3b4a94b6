package network

import (
	"cmp"
	"slices"
)

const (
	// A detached part is a network of its own, not a small island, if it has
	// realShare of the largest part's length or realKm of road.
	realShare = 0.1
	realKm    = 50
)

// islands numbers each vertex's part of the network, ignoring direction, from
// the longest down, and returns each part's length.
func (n *Net) islands() (island []int32, km []float64) {
	same := newSets(len(n.points))
	for _, s := range n.segments {
		same.union(s.a, s.b)
	}
	length, used := make([]float64, len(same)), make([]bool, len(same))
	var roots []int32
	for _, s := range n.segments {
		root := same.find(s.a)
		if !used[root] {
			used[root], roots = true, append(roots, root)
		}
		length[root] += s.km
	}
	slices.SortStableFunc(roots, func(a, b int32) int { return cmp.Compare(length[b], length[a]) })
	island = make([]int32, len(same))
	for i, root := range roots {
		island[root], km = int32(i), append(km, length[root])
	}
	for v := range island {
		island[v] = island[same.find(int32(v))]
	}
	return island, km
}

// strong labels each vertex's strongly connected component, by Kosaraju's
// algorithm. A label is a vertex of the component.
func (n *Net) strong() []int32 {
	in := n.incidence()
	order := n.finishOrder(in)
	label := slices.Repeat([]int32{-1}, len(n.points))
	var stack []int32
	for _, root := range slices.Backward(order) {
		if label[root] >= 0 {
			continue
		}
		label[root], stack = root, append(stack, root)
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, k := range in.at(v) {
				if w := n.segments[k].other(v); label[w] < 0 && n.leaves(n.segments[k], w) {
					label[w], stack = root, append(stack, w)
				}
			}
		}
	}
	return label
}

// finishOrder lists the vertices as a depth-first search is done with them.
func (n *Net) finishOrder(in incidence) []int32 {
	order := make([]int32, 0, len(n.points))
	next := slices.Repeat([]int32{-1}, len(n.points))
	var stack []int32
	for root := range int32(len(n.points)) {
		if next[root] < 0 {
			next[root], stack = 0, append(stack, root)
		}
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			if int(next[v]) == len(in.at(v)) {
				order, stack = append(order, v), stack[:len(stack)-1]
				continue
			}
			s := n.segments[in.at(v)[next[v]]]
			next[v]++
			if w := s.other(v); next[w] < 0 && n.leaves(s, v) {
				next[w], stack = 0, append(stack, w)
			}
		}
	}
	return order
}

// connected reports, for each segment, whether one can drive from it to the
// bulk of a real network and back. Where a network is mostly one-way streets
// that lead nowhere back, it has no such bulk, and all of it counts.
func (n *Net) connected() []bool {
	island, islandKm := n.islands()
	label := n.strong()
	strongKm, bulkKm := make([]float64, len(label)), make([]float64, len(islandKm))
	for _, s := range n.segments {
		if c := label[s.a]; c == label[s.b] {
			strongKm[c] += s.km
			bulkKm[island[s.a]] = max(bulkKm[island[s.a]], strongKm[c])
		}
	}
	ok := make([]bool, len(n.segments))
	for i, s := range n.segments {
		km, bulk := islandKm[island[s.a]], bulkKm[island[s.a]]
		inBulk := label[s.a] == label[s.b] && strongKm[label[s.a]] == bulk
		ok[i] = km >= min(realKm, realShare*islandKm[0]) && (inBulk || bulk < km/2)
	}
	return ok
}
