package layer

import (
	"slices"

	"github.com/paulmach/orb"
)

// setGeometry gives a feature the geometry that was read for it, or notes why
// none could be. It fails only at the limit on vertices.
func (r *reader) setGeometry(f *Feature, g orb.Geometry, cause error) error {
	if cause != nil {
		r.bad.Addf(f.Record, "%v", cause)
		return nil
	}
	f.Geometry = r.tidy(g)
	if r.vertices > maxVertices {
		return overLimit(maxVertices, "vertices")
	}
	return nil
}

// tidy closes rings and drops parts with too few points to be what they claim.
// It returns nil if nothing is left.
func (r *reader) tidy(g orb.Geometry) orb.Geometry {
	switch g := g.(type) {
	case orb.Point:
		r.vertices++
		return g
	case orb.MultiPoint:
		r.vertices += len(g)
		return unlessEmpty(g)
	case orb.LineString:
		if r.vertices += len(g); len(g) >= 2 {
			return g
		}
	case orb.Polygon:
		return r.tidyPolygon(g)
	case orb.MultiLineString:
		return unlessEmpty(tidyParts(r, g))
	case orb.MultiPolygon:
		return unlessEmpty(tidyParts(r, g))
	case orb.Collection:
		return tidyCollection(tidyParts(r, g))
	}
	return nil
}

func (r *reader) tidyPolygon(p orb.Polygon) orb.Geometry {
	for i, ring := range p {
		if r.vertices += len(ring); len(ring) > 0 && ring[0] != ring[len(ring)-1] {
			p[i] = append(ring, ring[0])
		}
	}
	flat := func(ring orb.Ring) bool { return len(ring) < 4 }
	if len(p) == 0 || flat(p[0]) {
		return nil
	}
	return slices.DeleteFunc(p, flat)
}

func tidyParts[S ~[]T, T orb.Geometry](r *reader, parts S) S {
	kept := parts[:0]
	for _, part := range parts {
		if g, ok := r.tidy(part).(T); ok {
			kept = append(kept, g)
		}
	}
	return kept
}

// tidyCollection unwraps a collection of one geometry.
func tidyCollection(c orb.Collection) orb.Geometry {
	if len(c) == 1 {
		return c[0]
	}
	return unlessEmpty(c)
}

func unlessEmpty[S interface {
	~[]T
	orb.Geometry
}, T any](parts S) orb.Geometry {
	if len(parts) == 0 {
		return nil
	}
	return parts
}
