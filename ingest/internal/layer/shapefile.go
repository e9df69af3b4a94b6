package layer

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/paulmach/orb"

	"evacgis/internal/words"
)

// shapefileParts are the extensions that stand for the .shp beside them.
var shapefileParts = []string{".dbf", ".shx", ".prj", ".cpg"}

const (
	shpHeaderBytes = 100
	shpMagic       = "\x00\x00\x27\x0a"
)

var errBadShapefile = errors.New("the .shp or .shx file is damaged or cut short; copy or export the shapefile again")

func (r *reader) readShapefile(shp source, beside []source) error {
	r.Format = "Shapefile"
	var deleted map[int]bool
	var err error
	dbf, hasTable := sidecar(shp, beside, ".dbf")
	if hasTable {
		r.noteFile(dbf)
		if deleted, err = r.readDBF(dbf, beside); err != nil || r.opt.TableOnly {
			return err
		}
	} else {
		r.warnf("there is no .dbf file beside it, so its features have no fields")
	}
	if r.stated, err = r.sidecarText(shp, beside, ".prj"); err != nil {
		return err
	}
	records, err := r.shapeRecords(shp, beside)
	if err != nil {
		return err
	}
	if rows := len(r.Features) + len(deleted); hasTable && rows != len(records) {
		return fmt.Errorf("it has %s but its .dbf has %s, so they do not belong together; export the shapefile again", words.Of(len(records), "shape"), words.Of(rows, "row"))
	}
	row := 0
	for i, record := range records {
		if !hasTable {
			r.Features = append(r.Features, Feature{Record: recordName(i)})
		} else if deleted[i] {
			continue
		}
		g, cause := parseShape(record)
		if err := r.setGeometry(&r.Features[row], g, cause); err != nil {
			return err
		}
		row++
	}
	return nil
}

func recordName(index int) string { return "record " + strconv.Itoa(index+1) }

// shapeFile returns the whole of a .shp or .shx file.
func shapeFile(src source) ([]byte, error) {
	var data bytes.Buffer
	if !src.packed {
		data.Grow(int(src.size) + bytes.MinRead)
	}
	err := src.use(func(in io.Reader) error {
		_, err := data.ReadFrom(in)
		return damaged(err)
	})
	if err == nil && (data.Len() < shpHeaderBytes || !bytes.HasPrefix(data.Bytes(), []byte(shpMagic))) {
		err = errBadShapefile
	}
	return data.Bytes(), err
}

// bytesAt reads a length or an offset, which the format counts in 16-bit words.
func bytesAt(data []byte, at int64) int64 { return 2 * int64(binary.BigEndian.Uint32(data[at:])) }

// shapeRecords cuts the .shp into records. It follows the index if there is
// one, as a file that was edited in place has its records out of order.
func (r *reader) shapeRecords(shp source, beside []source) (records [][]byte, err error) {
	data, err := shapeFile(shp)
	if err != nil {
		return nil, err
	}
	size, at, used := int64(len(data)), int64(shpHeaderBytes), int64(0)
	next := func() bool { return at < bytesAt(data, 24) }
	if shx, ok := sidecar(shp, beside, ".shx"); ok {
		r.noteFile(shx)
		index, err := shapeFile(shx)
		if err != nil || int64(len(index)) < bytesAt(index, 24) {
			return nil, errBadShapefile
		}
		next = func() bool {
			entry := int64(shpHeaderBytes + 8*len(records))
			if entry+8 > bytesAt(index, 24) {
				return false
			}
			at = bytesAt(index, entry)
			return true
		}
	}
	for next() {
		if at < shpHeaderBytes || at+8 > size {
			return nil, errBadShapefile
		}
		end := at + 8 + bytesAt(data, at+4)
		if used += end - at; end > size || used > size {
			return nil, errBadShapefile
		}
		if records, at = append(records, data[at+8:end]), end; len(records) > MaxRows {
			return nil, overLimit(MaxRows, "rows")
		}
	}
	return records, nil
}

// parseShape reads one record. Z and M follow the x and y, and are left unread.
func parseShape(record []byte) (g orb.Geometry, err error) {
	const boxBytes = 32
	c := cursor{data: record, order: binary.LittleEndian}
	switch kind := c.uint32(); kind {
	case 0:
	case 1, 11, 21:
		g = c.point(2)
	case 8, 18, 28:
		c.take(boxBytes)
		g = unwrapped(orb.MultiPoint(c.points(c.count(16), 2)))
	case 3, 13, 23:
		c.take(boxBytes)
		g = unwrapped(orb.MultiLineString(shapeParts[orb.LineString](&c)))
	case 5, 15, 25:
		c.take(boxBytes)
		rings := shapeParts[orb.Ring](&c)
		if len(rings) > maxRings {
			return nil, overLimit(maxRings, "rings in one shape")
		}
		g = unwrapped(nestRings(rings))
	default:
		return nil, fmt.Errorf("shape type %d is not a point, line or polygon", kind)
	}
	return g, c.err
}

func shapeParts[T ~[]orb.Point](c *cursor) []T {
	starts := make([]int, c.count(4))
	total := c.count(16)
	for i := range starts {
		starts[i] = int(c.uint32())
	}
	points := c.points(total, 2)
	parts := make([]T, len(starts))
	for i, end := len(starts)-1, total; i >= 0; i, end = i-1, starts[i] {
		if c.err != nil || starts[i] < 0 || starts[i] > end {
			c.fail(errBadGeometry)
			return nil
		}
		parts[i] = points[starts[i]:end:end]
	}
	return parts
}
