package cost

import "math/rand/v2"

// Segment is the delay on some arcs that always carry the same load.
type Segment struct {
	Curve
	// Arc is the first of them.
	Arc int32
}

// Segments merges the arcs of some routes that lie on the same routes and have
// the same shape, but for those that apart, if given, wants left alone. It returns
// the segments, and those of each route. Arcs with no delay are left out.
func (t *Table) Segments(routes [][]int32, apart func(arc int32) bool) (curves []Segment, onRoute [][]int32) {
	onRoute = make([][]int32, len(routes))
	if t.TimeWeight == 0 || t.Alpha == 0 {
		return nil, onRoute
	}
	scratch := t.scratch.Get().(*[]arcMark)
	defer t.scratch.Put(scratch)
	marks := *scratch
	// Arcs on the same routes get the same sum of random numbers.
	rng := rand.New(rand.NewPCG(1, 1))
	for _, arcs := range routes {
		for _, arc := range arcs {
			marks[arc] = arcMark{}
		}
	}
	for _, arcs := range routes {
		number := rng.Uint64()
		for _, arc := range arcs {
			marks[arc].routes += number
		}
	}
	type key struct {
		routes uint64
		shape  Shape
	}
	byKey := map[key]int{}
	for r, arcs := range routes {
		for _, arc := range arcs {
			mark := &marks[arc]
			if own := t.Curves[arc]; !mark.seen && own.Weight > 0 {
				if apart != nil && apart(arc) {
					mark.routes = rng.Uint64()
				}
				if twin, ok := byKey[key{mark.routes, own.Shape}]; ok {
					curves[twin].Weight += own.Weight
				} else {
					byKey[key{mark.routes, own.Shape}] = len(curves)
					mark.segment, mark.leads = int32(len(curves)), true
					curves = append(curves, Segment{own, arc})
				}
			}
			if mark.seen = true; mark.leads {
				onRoute[r] = append(onRoute[r], mark.segment)
			}
		}
	}
	return curves, onRoute
}

// arcMark is Segments' note on one arc. The first arc of a segment leads it.
type arcMark struct {
	routes      uint64
	segment     int32
	seen, leads bool
}
