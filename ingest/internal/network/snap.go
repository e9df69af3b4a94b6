package network

import (
	"math"

	"github.com/paulmach/orb"

	"evacgis/ingest/internal/geo"
)

const (
	// onVertexM is how near a point must be to a vertex to lie on it.
	onVertexM = 0.1
	// reuseM is how far a snap moves along a road to avoid splitting it.
	reuseM = 1
	// NearM is the distance within which a point plausibly belongs to a road.
	NearM = 500
)

// Snap says where a point joins the network.
type Snap struct {
	// Vertex is -1 where the point is out of reach, or was not attached.
	Vertex  int32
	Metres  float64
	InReach bool
	// Detached says that a small island or a one-way trap was nearer by NearM.
	Detached bool
}

// Snapper joins points to a network, which must not change until Done.
type Snapper struct {
	*edit
	index  *geo.Index
	linked []bool
	maxM   float64
	// bare says that no road is suitable.
	bare bool
}

// Snapper prepares to snap points that are up to maxM metres from a road.
func (n *Net) Snapper(maxM float64) *Snapper {
	s := &Snapper{edit: n.edit(), index: n.index(), linked: n.connected(), maxM: maxM, bare: true}
	for i := range n.segments {
		s.bare = s.bare && !s.suitable(i)
	}
	return s
}

// Done splits the roads where points were attached.
func (s *Snapper) Done() { s.apply() }

func (s *Snapper) enterable(i int) bool {
	kind := &s.kinds[s.segments[i].kind]
	return !kind.OffGrade && !kind.NoFrontage
}

func (s *Snapper) suitable(i int) bool { return s.linked[i] && s.enterable(i) }

// Snap finds the nearest place on a road for p, and makes it a vertex if attach
// says so. In order of preference, p takes
//
//  1. a vertex that it lies on, whatever the road;
//  2. a road with frontage, at grade and linked both ways to a real network,
//     or any road if the network has none such;
//  3. failing that within the limit, a small island's road within NearM.
func (s *Snapper) Snap(p orb.Point, attach bool) Snap {
	plane := geo.PlaneAt(p)
	snap := Snap{Vertex: s.vertexUnder(p)}
	if snap.Vertex < 0 {
		i, metres := s.nearest(plane, s.maxM, func(i int) bool { return s.bare || s.suitable(i) })
		if i < 0 {
			i, metres = s.nearest(plane, min(s.maxM, NearM), s.enterable)
		}
		if i < 0 {
			return snap
		}
		if metres > NearM {
			nearer, _ := s.nearest(plane, metres-NearM, s.enterable)
			snap.Detached = nearer >= 0
		}
		snap.Metres = metres
		if attach {
			t, _ := s.foot(plane, i)
			snap.Vertex = s.vertexOn(i, t, reuseM)
		}
	}
	snap.InReach = true
	if attach {
		snap.Metres = geo.Metres(p, s.points[snap.Vertex])
	} else {
		snap.Vertex = -1
	}
	return snap
}

func (s *Snapper) nearest(plane geo.Plane, within float64, accept func(i int) bool) (int, float64) {
	return s.index.Nearest(plane, within, func(i int) float64 {
		if !accept(i) {
			return math.Inf(1)
		}
		_, metres := s.foot(plane, i)
		return metres
	})
}

// vertexUnder returns the vertex that p lies on, or -1. Of several in one
// place it prefers one on a suitable road.
func (s *Snapper) vertexUnder(p orb.Point) int32 {
	found, best := int32(-1), math.Inf(1)
	s.index.Search(geo.Pad(p.Bound(), onVertexM), func(i int) {
		for _, v := range s.segments[i].pair() {
			score := geo.Metres(p, s.points[v])
			if score > onVertexM {
				continue
			}
			if !s.suitable(i) {
				score += samePointM
			}
			if score < best {
				found, best = v, score
			}
		}
	})
	return found
}
