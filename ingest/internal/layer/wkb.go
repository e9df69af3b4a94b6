package layer

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"

	"github.com/paulmach/orb"
)

// Geometry types of WKB.
const (
	wkbPoint = iota + 1
	wkbLineString
	wkbPolygon
	wkbMultiPoint
	wkbMultiLineString
	wkbMultiPolygon
	wkbCollection
	wkbCircularString
	wkbCompoundCurve
	wkbCurvePolygon
	wkbMultiCurve
	wkbMultiSurface
)

// Flags in the type of PostGIS's extended WKB.
const (
	ewkbZ    = 1 << 31
	ewkbM    = 1 << 30
	ewkbSRID = 1 << 29
)

// wkbReader reads ISO and extended WKB. go-geom's reader is not used, as it
// sizes slices by the counts in the data and knows no curves, which layers
// converted from a geodatabase often have.
type wkbReader struct {
	cursor
	system string
	// drawn counts the vertices made up for arcs.
	drawn int
}

func parseWKB(data []byte) (g orb.Geometry, system string, err error) {
	w := wkbReader{cursor: cursor{data: data}}
	g = w.geometry(0)
	return g, w.system, w.err
}

func (w *wkbReader) header() (kind uint32, dimensions int) {
	w.order = binary.LittleEndian
	if order := w.take(1)[0]; order == 0 {
		w.order = binary.BigEndian
	} else if order != 1 {
		w.fail(errBadGeometry)
	}
	code := w.uint32()
	if code&ewkbSRID != 0 {
		if srid := w.uint32(); srid != 0 {
			w.system = strconv.FormatUint(uint64(srid), 10)
		}
	}
	kind, dimensions = code&(ewkbSRID-1), 2
	if kind >= 4000 {
		w.fail(errBadGeometry)
	}
	if code&ewkbZ != 0 || kind/1000&1 != 0 {
		dimensions++
	}
	if code&ewkbM != 0 || kind/1000&2 != 0 {
		dimensions++
	}
	return kind % 1000, dimensions
}

func (w *wkbReader) geometry(depth int) orb.Geometry {
	if depth > MaxNesting {
		w.fail(errTooDeep)
	}
	kind, dimensions := w.header()
	line := func() []orb.Point { return w.points(w.count(8*dimensions), dimensions) }
	switch kind {
	case wkbPoint:
		return w.point(dimensions)
	case wkbLineString:
		return orb.LineString(line())
	case wkbCircularString:
		return w.arcs(line())
	case wkbPolygon:
		var polygon orb.Polygon
		for n := w.count(4); n > 0 && w.err == nil; n-- {
			polygon = append(polygon, line())
		}
		return polygon
	case wkbCurvePolygon:
		var polygon orb.Polygon
		for _, ring := range wkbParts[orb.LineString](w, depth) {
			polygon = append(polygon, orb.Ring(ring))
		}
		return polygon
	case wkbCompoundCurve:
		return joinLines(wkbParts[orb.LineString](w, depth))
	case wkbMultiPoint:
		return orb.MultiPoint(wkbParts[orb.Point](w, depth))
	case wkbMultiLineString, wkbMultiCurve:
		return orb.MultiLineString(wkbParts[orb.LineString](w, depth))
	case wkbMultiPolygon, wkbMultiSurface:
		return orb.MultiPolygon(wkbParts[orb.Polygon](w, depth))
	case wkbCollection:
		return orb.Collection(wkbParts[orb.Geometry](w, depth))
	}
	w.fail(fmt.Errorf("geometry type %d is not a point, line or polygon", kind))
	return nil
}

func wkbParts[T orb.Geometry](w *wkbReader, depth int) (parts []T) {
	const smallest = 9 // a header and a count
	for n := w.count(smallest); n > 0 && w.err == nil; n-- {
		g := w.geometry(depth + 1)
		if part, ok := g.(T); ok {
			parts = append(parts, part)
		} else if g != nil {
			w.fail(errBadGeometry)
		}
	}
	return parts
}

func joinLines(lines []orb.LineString) (joined orb.LineString) {
	for _, line := range lines {
		if len(joined) > 0 && len(line) > 0 && joined[len(joined)-1] == line[0] {
			line = line[1:]
		}
		joined = append(joined, line...)
	}
	return joined
}

// arcs draws a chain of circular arcs, each given by three points, as a line.
func (w *wkbReader) arcs(points []orb.Point) orb.LineString {
	if len(points) == 0 {
		return nil
	}
	if len(points)%2 == 0 {
		w.fail(errBadGeometry)
	}
	line := orb.LineString{points[0]}
	for i := 2; i < len(points) && w.err == nil; i += 2 {
		between := arcBetween(points[i-2], points[i-1], points[i])
		if w.drawn += len(between); w.drawn > maxVertices/10 {
			w.fail(overLimit(maxVertices/10, "vertices on the arcs of one geometry"))
		}
		line = append(append(line, between...), points[i])
	}
	return line
}

// arcBetween returns points at most four degrees apart on the arc from a through
// b to c, without its ends.
func arcBetween(a, b, c orb.Point) (points []orb.Point) {
	bx, by, cx, cy := b[0]-a[0], b[1]-a[1], c[0]-a[0], c[1]-a[1]
	b2, c2, cross := bx*bx+by*by, cx*cx+cy*cy, bx*cy-by*cx
	ox, oy, sweep := bx/2, by/2, 2*math.Pi // a whole circle, if it ends where it starts
	if a != c {
		if math.Abs(cross) <= 1e-9*(b2+c2) {
			return []orb.Point{b}
		}
		ox, oy = (cy*b2-by*c2)/(2*cross), (bx*c2-cx*b2)/(2*cross)
		if sweep = math.Atan2(cy-oy, cx-ox) - math.Atan2(-oy, -ox); sweep*cross < 0 {
			sweep += math.Copysign(2*math.Pi, cross)
		}
	}
	start, radius := math.Atan2(-oy, -ox), math.Hypot(ox, oy)
	steps := math.Ceil(math.Abs(sweep) / (4 * math.Pi / 180))
	for i := 1.0; i < steps; i++ {
		sin, cos := math.Sincos(start + sweep*i/steps)
		points = append(points, orb.Point{a[0] + ox + radius*cos, a[1] + oy + radius*sin})
	}
	return points
}
