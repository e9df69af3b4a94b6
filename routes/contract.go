package routes

import (
	"math"
	"slices"
)

// core is the rank of a state that is not contracted.
const core = math.MaxInt32

// contraction is the network with its dead ends and most states of two neighbours
// taken out, which is about half of a street map. These are the lowest levels of
// a contraction hierarchy (Geisberger et al. 2008): a search goes up to the core
// and through it, and one sweep then goes down (PHAST, Delling et al. 2011).
type contraction struct {
	// entering is by state, and holds the hops into it from states of no lower rank.
	entering []junction
	// overflow holds the hops that did not fit in a junction.
	overflow map[int32][]hop
	// sweep holds the other moves, those from the highest rank first.
	sweep []hop
}

// hop is a move, or a shortcut of two. Their lengths stay apart, the one nearer
// the root first, since their sum would round differently from the way's.
type hop struct {
	from, to      int32
	first, second float64
}

// ways is how many links of a state are kept in an array, padded with ones that
// lead nowhere. A loop over it has no branch to mispredict, and few states have more.
const ways = 4

// junction holds the first hops into a state, in two cache lines.
type junction struct {
	// count is how many hops there are in all.
	count         int
	from          [ways]int32
	first, second [ways]float64
	_             [8]byte
}

// through returns the length by the k-th hop, given that from the junction on.
func (j *junction) through(k int, left float64) float64 {
	return left + j.first[k] + j.second[k]
}

func (c *contraction) enter(h hop) {
	j := &c.entering[h.to]
	if k := j.count; k < ways {
		j.first[k], j.second[k], j.from[k] = h.first, h.second, h.from
	} else {
		c.overflow[h.to] = append(c.overflow[h.to], h)
	}
	j.count++
}

func (n *network) contract() *contraction {
	c := &contraction{entering: make([]junction, n.states()), overflow: map[int32][]hop{}}
	for state := range c.entering {
		for k := range ways {
			c.entering[state].first[k], c.entering[state].from[k] = unreached, int32(state)
		}
	}
	r := ranking{net: n, rank: slices.Repeat([]int32{core}, n.states())}
	r.takeDeadEnds()
	r.takeThroughStates(c.enter)
	for _, m := range n.Moves {
		if m.From != m.To && r.rank[m.From] >= r.rank[m.To] {
			c.enter(hop{from: m.From, to: m.To, first: n.lengths[m.Arc]})
		}
	}
	for _, state := range slices.Backward(r.taken) {
		for _, l := range n.out.of(state) {
			if r.rank[state] < r.rank[l.state] {
				c.sweep = append(c.sweep, hop{from: state, to: l.state, first: l.length})
			}
		}
	}
	return c
}

// ranking chooses the states to contract. A state's rank is its place in taken.
type ranking struct {
	net         *network
	rank, taken []int32
}

func (r *ranking) take(state int32) {
	r.rank[state], r.taken = int32(len(r.taken)), append(r.taken, state)
}

// neighbours returns how many states of the core a state has a move to or from,
// counting no further than three, and which they are.
func (r *ranking) neighbours(state int32) (count int, found [3]int32) {
	for _, links := range [][]link{r.net.in.of(state), r.net.out.of(state)} {
		for _, l := range links {
			if l.state != state && r.rank[l.state] == core && !slices.Contains(found[:count], l.state) {
				found[count] = l.state
				if count++; count == len(found) {
					return count, found
				}
			}
		}
	}
	return count, found
}

// takeDeadEnds takes states of one neighbour, and those that this leaves with one.
func (r *ranking) takeDeadEnds() {
	for state := range int32(len(r.rank)) {
		for r.rank[state] == core {
			count, found := r.neighbours(state)
			if count != 1 {
				break
			}
			r.take(state)
			state = found[0]
		}
	}
}

// takeThroughStates takes states of two neighbours and adds the shortcuts past
// them. The neighbours stay, so that no shortcut is longer than two moves.
func (r *ranking) takeThroughStates(add func(hop)) {
	stays := make([]bool, len(r.rank))
	for state := range int32(len(r.rank)) {
		count, found := r.neighbours(state)
		if r.rank[state] != core || stays[state] || count != 2 || len(r.net.in.of(state)) > ways {
			continue
		}
		r.take(state)
		stays[found[0]], stays[found[1]] = true, true
		for _, in := range r.net.in.of(state) {
			for _, out := range r.net.out.of(state) {
				if in.state != out.state && r.rank[in.state] == core && r.rank[out.state] == core {
					add(hop{in.state, out.state, out.length, in.length})
				}
			}
		}
	}
}
