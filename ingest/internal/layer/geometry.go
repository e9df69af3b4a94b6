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
		return unwrapped(g)
	case orb.LineString:
		if r.vertices += len(g); len(g) >= 2 {
			return g
		}
	case orb.Polygon:
		return r.tidyPolygon(g)
	case orb.MultiLineString:
		return unwrapped(tidyParts(r, g))
	case orb.MultiPolygon:
		return unwrapped(tidyParts(r, g))
	case orb.Collection:
		return unwrapped(tidyParts(r, g))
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

// multipart is any of orb's geometries that are lists of others.
type multipart[T orb.Geometry] interface {
	~[]T
	orb.Geometry
}

// unwrapped returns nil for no parts and the part itself for one, so that a
// feature reads the same from formats that store everything as multipart.
func unwrapped[S multipart[T], T orb.Geometry](parts S) orb.Geometry {
	switch len(parts) {
	case 0:
		return nil
	case 1:
		return parts[0]
	}
	return parts
}
