package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

const fanout = 8

// Index is a static R-tree over numbered items, packed along a Z-order curve.
type Index struct {
	items []int32
	// levels[0] is parallel to items. Each box above holds fanout boxes below.
	levels [][]orb.Bound
}

// NewIndex indexes items 0 to n-1 by their bounds, in O(n log n) time.
func NewIndex(n int, bound func(i int) orb.Bound) *Index {
	all := Nowhere()
	for i := range n {
		all = Grow(all, bound(i))
	}
	scale := math.MaxUint16 / max(all.Max[0]-all.Min[0], all.Max[1]-all.Min[1], 1e-9)
	keys := make([]uint64, n)
	for i := range keys {
		c := bound(i).Center()
		z := spread(uint64((c[0]-all.Min[0])*scale)) | spread(uint64((c[1]-all.Min[1])*scale))<<1
		keys[i] = z<<32 | uint64(i)
	}
	slices.Sort(keys)

	ix := &Index{items: make([]int32, n)}
	level := make([]orb.Bound, n)
	for k, key := range keys {
		ix.items[k] = int32(key & math.MaxUint32)
		level[k] = bound(int(ix.items[k]))
	}
	ix.levels = append(ix.levels, level)
	for len(level) > fanout {
		var above []orb.Bound
		for group := range slices.Chunk(level, fanout) {
			box := group[0]
			for _, b := range group[1:] {
				box = Grow(box, b)
			}
			above = append(above, box)
		}
		level = above
		ix.levels = append(ix.levels, level)
	}
	return ix
}

// spread moves bit i of a 16-bit number to bit 2i.
func spread(v uint64) uint64 {
	v = (v | v<<8) & 0x00ff00ff
	v = (v | v<<4) & 0x0f0f0f0f
	v = (v | v<<2) & 0x33333333
	return (v | v<<1) & 0x55555555
}

// Search calls visit for each item whose bound meets b.
func (ix *Index) Search(b orb.Bound, visit func(i int)) {
	ix.search(len(ix.levels)-1, 0, b, visit)
}

func (ix *Index) search(level, first int, b orb.Bound, visit func(i int)) {
	boxes := ix.levels[level]
	for k := first; k < min(first+fanout, len(boxes)); k++ {
		switch {
		case !boxes[k].Intersects(b):
		case level == 0:
			visit(int(ix.items[k]))
		default:
			ix.search(level-1, k*fanout, b, visit)
		}
	}
}

// Nearest returns the item nearest to the plane's origin and no more than
// within metres from it, or -1. distance gives an item's distance, or +Inf to
// pass it over. Of equally near items the first wins.
func (ix *Index) Nearest(pl Plane, within float64, distance func(i int) float64) (item int, metres float64) {
	s := nearestSearch{ix, pl, distance, -1, within}
	s.descend(len(ix.levels)-1, 0)
	return s.item, s.metres
}

type nearestSearch struct {
	*Index
	plane    Plane
	distance func(i int) float64
	item     int
	metres   float64
}

func (s *nearestSearch) descend(level, first int) {
	boxes := s.levels[level]
	var store [fanout]float64
	gaps := store[:min(fanout, len(boxes)-first)]
	for k := range gaps {
		gaps[k] = s.plane.toBound(boxes[first+k])
	}
	for range gaps {
		k := slices.Index(gaps, slices.Min(gaps))
		if k < 0 || gaps[k] > s.metres {
			return
		}
		gaps[k] = math.Inf(1)
		if level > 0 {
			s.descend(level-1, (first+k)*fanout)
			continue
		}
		i := int(s.items[first+k])
		if d := s.distance(i); d < s.metres || d == s.metres && (s.item < 0 || i < s.item) {
			s.item, s.metres = i, d
		}
	}
}
