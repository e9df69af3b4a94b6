package layer

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/paulmach/orb"
)

var (
	errBadGeometry = errors.New("the geometry is damaged or cut short")
	errNotFinite   = errors.New("a coordinate is not a number")
)

// cursor reads binary geometry. After the first fault it yields zeros, and no
// count that it returns is more than the bytes left can hold.
type cursor struct {
	data  []byte
	order binary.ByteOrder
	err   error
}

func (c *cursor) fail(err error) {
	if c.err == nil {
		c.err = err
	}
	c.data = nil
}

// take returns the next n bytes, for a small n.
func (c *cursor) take(n int) []byte {
	if n > len(c.data) {
		c.fail(errBadGeometry)
		return make([]byte, n)
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

func (c *cursor) uint32() uint32 { return c.order.Uint32(c.take(4)) }

// count reads a number of items that take at least size bytes each.
func (c *cursor) count(size int) int {
	n := c.uint32()
	if int64(n) > int64(len(c.data)/size) {
		c.fail(errBadGeometry)
		return 0
	}
	return int(n)
}

// xy reads a vertex of so many dimensions, whatever its values.
func (c *cursor) xy(dimensions int) orb.Point {
	b := c.take(8 * dimensions)
	return orb.Point{math.Float64frombits(c.order.Uint64(b)), math.Float64frombits(c.order.Uint64(b[8:]))}
}

// point reads a lone point. Writers mark an empty one with NaN or, in
// shapefiles, with a number below -1e38.
func (c *cursor) point(dimensions int) orb.Geometry {
	p := c.xy(dimensions)
	if !(p[0] > -1e38) && !(p[1] > -1e38) {
		return nil
	}
	return c.checked(p)
}

func (c *cursor) checked(p orb.Point) orb.Point {
	if !(math.Abs(p[0]) < 1e38 && math.Abs(p[1]) < 1e38) {
		c.fail(errNotFinite)
	}
	return p
}

// points reads n vertices, where n came from count.
func (c *cursor) points(n, dimensions int) []orb.Point {
	points := make([]orb.Point, 0, n)
	for len(points) < n && c.err == nil {
		points = append(points, c.checked(c.xy(dimensions)))
	}
	return points
}
