package layer

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
)

// pack writes values in little-endian order.
func pack(values ...any) string {
	var buffer bytes.Buffer
	for _, value := range values {
		if err := binary.Write(&buffer, binary.LittleEndian, value); err != nil {
			panic(err)
		}
	}
	return buffer.String()
}

func shpLength(n int) string { return string(binary.BigEndian.AppendUint32(nil, uint32(n/2))) }

// shpFiles returns the .shp and .shx for the records.
func shpFiles(records ...string) (shp, shx string) {
	for i, record := range records {
		shx += shpLength(shpHeaderBytes+len(shp)) + shpLength(len(record))
		shp += shpLength(2*i+2) + shpLength(len(record)) + record
	}
	header := func(body string) string {
		return shpMagic + pack([20]byte{}) + shpLength(shpHeaderBytes+len(body)) + pack([72]byte{}) + body
	}
	return header(shp), header(shx)
}

// dbfFile has the fields NAME, of 8 bytes, and POP, of 6. Each row starts with its deletion mark.
func dbfFile(language byte, rows ...string) string {
	field := func(name, kind string, width byte) string {
		return name + strings.Repeat("\x00", 11-len(name)) + kind + pack(int32(0), width, [15]byte{})
	}
	return pack([4]byte{3}, uint32(len(rows)), uint16(97), uint16(15), [17]byte{}, language, [2]byte{}) +
		field("NAME", "C", 8) + field("POP", "N", 6) + "\r" + strings.Join(rows, "") + "\x1a"
}

func pointShapefile() files {
	shp, shx := shpFiles(pack(int32(11), [4]float64{1, 2, 9, 9}), pack(int32(1), [2]float64{3, 4}), pack(int32(0)))
	return files{"s.shp": shp, "s.shx": shx, "s.dbf": dbfFile(0, " Hall     12.50", "*Gone         1", " Annex   ******")}
}

var pointRows = []string{"Hall|12.5|POINT(1 2)", "Annex|"}

func TestShapefileLayouts(t *testing.T) {
	s := pointShapefile()
	upper := files{"S.SHP": s["s.shp"], "S.SHX": s["s.shx"], "s.DBF": s["s.dbf"]}
	nested := files{"a/b/s.shp": s["s.shp"], "a/b/s.dbf": s["s.dbf"], "__MACOSX/a/b/._s.shp": "x", "a/notes.csv": "x"}
	for name, path := range map[string]string{
		"plain":      s.write(t, "s.shp"),
		"by its dbf": s.write(t, "s.dbf"),
		"its folder": s.write(t, ""),
		"capitals":   upper.write(t, "S.SHP"),
		"zipped":     write(t, "s.zip", upper.zipped(t)),
		"nested":     write(t, "s.zip", nested.zipped(t)),
	} {
		t.Run(name, func(t *testing.T) {
			l := mustRead(t, path, Options{})
			wantRows(t, l, "name pop", pointRows...)
			wantWarning(t, l, "1 record marked as deleted")
			wantWarning(t, l, "states no coordinate system")
		})
	}
}

func TestShapefileFollowsItsIndex(t *testing.T) {
	s := pointShapefile()
	shx := s["s.shx"]
	s["s.shx"] = shx[:100] + shx[108:116] + shx[100:108] + shx[116:]
	wantRows(t, mustRead(t, s.write(t, "s.shp"), Options{}), "name", "Hall|POINT(3 4)", "Annex")
}

func TestShapefileWithoutTable(t *testing.T) {
	l := mustRead(t, write(t, "s.shp", pointShapefile()["s.shp"]), Options{})
	wantRows(t, l, "", "POINT(1 2)", "POINT(3 4)", "")
	wantWarning(t, l, "no .dbf")
}

func TestChoiceOfFileInZip(t *testing.T) {
	s := pointShapefile()
	s["other.shp"], _ = shpFiles(pack(int32(1), [2]float64{7, 8}))
	path := write(t, "two.zip", s.zipped(t))
	wantRefusal(t, path, Options{Role: "roads"}, "--roads-layer", `"other" and "s"`)
	wantRefusal(t, path, Options{Layer: "third"}, `no file "third"`)
	for _, name := range []string{"OTHER", "other.shp"} {
		wantRows(t, mustRead(t, path, Options{Layer: name}), "", "POINT(7 8)")
	}
	census := files{"T-Data.csv": "GEO_ID,N\n1,2\n", "T-Column-Metadata.csv": "a,b\n", "T-Table-Notes.txt": "notes"}
	wantRows(t, mustRead(t, write(t, "t.zip", census.zipped(t)), Options{TableOnly: true}), "n", "2")
}

func TestDBFCodePages(t *testing.T) {
	for _, c := range []struct {
		name, cpg, flag string
		language        byte
	}{
		{name: "Peña"}, {name: "Pe\xf1a"}, {name: "Peña", language: 0x57},
		{name: "Peña", cpg: "UTF-8\r\n", language: 0x03}, {name: "Peña\xc3", cpg: "65001"},
		{name: "Pe\xf1a", cpg: "ANSI 1252"}, {name: "Pe\xf1a", cpg: "88591"}, {name: "Pe\xa4a", cpg: "OEM 850"},
		{name: "Pe\xa4a", language: 0x01}, {name: "Pe\x96a", flag: "macintosh"},
	} {
		row := " " + c.name + strings.Repeat(" ", 14-len(c.name))
		path := files{"t.dbf": dbfFile(c.language, row), "t.cpg": c.cpg}.write(t, "t.dbf")
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			wantRows(t, mustRead(t, path, Options{TableOnly: true, Encoding: c.flag}), "name", "Peña")
		})
	}
}

func TestNullNumberOfFullWidth(t *testing.T) {
	table := strings.Replace(dbfFile(0, " ********     1"), "\x00C", "\x00N", 1)
	wantRows(t, mustRead(t, write(t, "t.dbf", table), Options{TableOnly: true}), "name pop", "|1")
}

func TestDamagedShapefiles(t *testing.T) {
	s := pointShapefile()
	huge, _ := shpFiles(pack(int32(3), [4]float64{}, int32(1), int32(1<<31-1), int32(0)))
	for phrase, broken := range map[string]files{
		"do not belong together": {"s.shp": s["s.shp"], "s.dbf": dbfFile(0, " Hall         1")},
		".dbf file is damaged":   {"s.shp": s["s.shp"], "s.dbf": s["s.dbf"][:120]},
		".shx file is damaged":   {"s.shp": s["s.shp"][:len(s["s.shp"])-12]},
		"record 1: the geometry": {"s.shp": huge},
		"malformed":              {"s.shp": s["s.shp"], "s.prj": `PROJCS["x",GEOGCS[]`},
	} {
		wantRefusal(t, broken.write(t, "s.shp"), Options{}, phrase)
	}
}

func TestRingsNestWhicheverWayTheyRun(t *testing.T) {
	square := func(lo, hi float64, clockwise bool) orb.Ring {
		ring := orb.Ring{{lo, lo}, {hi, lo}, {hi, hi}, {lo, hi}, {lo, lo}}
		if clockwise {
			slices.Reverse(ring)
		}
		return ring
	}
	for _, way := range []bool{true, false} {
		land, lake, island, pond, apart := square(0, 10, way), square(1, 9, !way), square(2, 8, way), square(3, 4, !way), square(20, 21, !way)
		got := wkt.MarshalString(nestRings([]orb.Ring{pond, apart, lake, land, island}))
		if want := wkt.MarshalString(orb.MultiPolygon{{land, lake}, {island, pond}, {apart}}); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
