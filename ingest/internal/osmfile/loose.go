package osmfile

import (
	"math/bits"

	"github.com/paulmach/osm"
)

// fullBlock is how many elements the usual writers put in each PBF block but
// the last of a kind. The format has no end mark, so a file that was cut
// between two blocks of ways shows only by ending on a full one, with nodes
// left over for the ways that are lost.
const fullBlock = 8000

// looseNodes is a sparse bit set of the untagged nodes that no way has used.
// It follows one run of ids in 64, to cost next to nothing on a large extract.
type looseNodes map[int64]uint64

func sampled(id int64) bool { return id>>6&63 == 0 }

func (l looseNodes) note(e *element) {
	if e.kind == osm.TypeNode && len(e.tags) == 0 && sampled(e.id) {
		l[e.id>>6] |= 1 << (e.id & 63)
	}
	for _, id := range e.Nodes {
		if sampled(id) {
			l[id>>6] &^= 1 << (id & 63)
		}
	}
}

// many reports whether more nodes are loose than a mapper's strays explain.
func (l looseNodes) many() bool {
	const strays = 16
	n := 0
	for _, word := range l {
		n += bits.OnesCount64(word)
	}
	return n > strays
}
