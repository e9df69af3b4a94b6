package routes

import (
	"math"
	"math/bits"
	"slices"

	"evacgis/internal/queue"
)

// manyLinks stands in a tree for a link whose number does not fit in a byte.
const manyLinks = math.MaxUint8

// tree holds a shortest route from every state to the root, which is a node.
type tree struct {
	root int32
	// first numbers, from 1, the link by which each state is left. It is 0 at the
	// root and where there is no way.
	first []uint8
	// overflow holds the numbers for which first has manyLinks.
	overflow map[int32]int
}

func (n *network) newTree(root int32) tree {
	return tree{root, make([]uint8, n.states()), map[int32]int{}}
}

func (t tree) set(state int32, number int) {
	if t.first[state] = uint8(min(number, manyLinks)); number >= manyLinks {
		t.overflow[state] = number
	}
}

// next returns the link by which a tree leaves a state, or nil if it does not.
func (n *network) next(t *tree, state int32) *link {
	number := int(t.first[state])
	switch number {
	case 0:
		return nil
	case manyLinks:
		number = t.overflow[state]
	}
	return &n.out.links[int(n.out.start[state])+number-1]
}

// follow appends the tree's moves from a state to the root.
func (n *network) follow(moves []int32, t tree, state int32) []int32 {
	for l := n.next(&t, state); l != nil; l = n.next(&t, l.state) {
		moves = append(moves, l.move)
	}
	return moves
}

// grow returns the tree of Dijkstra's algorithm, given each state's length to the root.
func (n *network) grow(root int32, length []float64) tree {
	if t, decided := n.treeFrom(root, length); decided {
		return t
	}
	return n.dijkstra(root)
}

// fork holds the first links out of a state.
type fork struct {
	length [ways]float64
	state  [ways]int32
}

func (a *adjacency) forks() []fork {
	all := make([]fork, len(a.start)-1)
	for state := range all {
		f, links := &all[state], a.of(int32(state))
		for k := range ways {
			if f.length[k], f.state[k] = unreached, int32(state); k < len(links) {
				f.length[k], f.state[k] = links[k].length, links[k].state
			}
		}
	}
	return all
}

// treeFrom reads the tree off the lengths, unless that takes a tie that it cannot break.
func (n *network) treeFrom(root int32, length []float64) (t tree, decided bool) {
	t = n.newTree(root)
	for state, own := range length {
		if own == unreached || n.Node[state] == root {
			continue
		}
		f := &n.forks[state]
		shortest := oneIf(length[f.state[0]]+f.length[0] == own) | oneIf(length[f.state[1]]+f.length[1] == own)<<1 |
			oneIf(length[f.state[2]]+f.length[2] == own)<<2 | oneIf(length[f.state[3]]+f.length[3] == own)<<3
		number := bits.Len(uint(shortest))
		if shortest&(shortest-1) != 0 || len(n.out.of(int32(state))) > ways {
			if number, decided = firstSettled(n.out.of(int32(state)), own, length); !decided {
				return tree{}, false
			}
		}
		t.set(int32(state), number)
	}
	return t, true
}

// firstSettled returns the number of the link that Dijkstra's algorithm keeps of
// those that give a state its own length: the first to the neighbour nearest the
// root. Between neighbours that are equally near, only the order of its heap decides.
func firstSettled(links []link, own float64, length []float64) (number int, decided bool) {
	nearest := unreached
	for k, l := range links {
		switch left := length[l.state]; {
		case left+l.length != own:
		case left < nearest:
			number, nearest, decided = k+1, left, true
		case left == nearest && l.state != links[number-1].state:
			decided = false
		}
	}
	return number, decided
}

// dijkstra runs Dijkstra's algorithm against the moves. Saved plans rest on the
// way in which it breaks ties.
func (n *network) dijkstra(root int32) tree {
	next := slices.Repeat([]int32{-1}, n.states())
	length := slices.Repeat([]float64{unreached}, n.states())
	var open queue.Queue[int32]
	for _, state := range n.statesOf(root) {
		length[state] = 0
		open.Push(0, state)
	}
	for open.Len() > 0 {
		reached := open.Least()
		state := open.Pop()
		if reached > length[state] {
			continue
		}
		for _, l := range n.in.of(state) {
			if d := reached + l.length; d < length[l.state] {
				length[l.state], next[l.state] = d, l.move
				if !n.deadEnd(l.state, state) {
					open.Push(d, l.state)
				}
			}
		}
	}
	t := n.newTree(root)
	for state, move := range next {
		t.set(int32(state), 1+slices.IndexFunc(n.out.of(int32(state)), func(l link) bool { return l.move == move }))
	}
	return t
}

// deadEnd reports whether a state is entered from its neighbour alone, so that
// no shortest route to the neighbour passes through it.
func (n *network) deadEnd(state, neighbour int32) bool {
	links := n.in.of(state)
	return len(links) == 1 && links[0].state == neighbour
}
