package layer

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

// checkRead reads the named file from memory. It may fail, but a layer that
// comes back must keep every promise of the type.
func checkRead(t *testing.T, fs files, name string, tableOnly bool) {
	var all []source
	for file, content := range fs {
		open := func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil }
		all = append(all, source{name: file, size: int64(len(content)), open: open, packed: true})
	}
	r := &reader{Layer: &Layer{File: name}, opt: Options{TableOnly: tableOnly}}
	var err error
	if src, ok := member(all, name); ok {
		err = r.readSource(src, all)
	} else {
		err = r.readWorkbook(all)
	}
	if err != nil || r.bad.Len() > 0 || r.place() != nil {
		return
	}
	for _, f := range r.Features {
		if len(f.Values) != len(r.Fields) {
			t.Fatalf("%s has %d values for %d fields", f.Record, len(f.Values), len(r.Fields))
		}
		for _, p := range vertices(f.Geometry) {
			if !(math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90) {
				t.Fatalf("%s has the vertex %v", f.Record, p)
			}
		}
	}
	for col := range min(len(r.Fields), 8) {
		numbers, _ := r.Numbers(col)
		if slices.ContainsFunc(numbers, func(n Number) bool { return math.IsNaN(n.Value) || math.IsInf(n.Value, 0) }) {
			t.Fatalf("column %d has %v", col, numbers)
		}
	}
}

func FuzzGeoJSON(f *testing.F) {
	f.Add(withCRS("EPSG:26919", "[500000,4982950.4]"))
	f.Add(collection(feature(`"a":1.5,"A":"\u00e9"`, shape("MultiPolygon", "[[[[0,0],[1,0],[1,1]]]]")),
		feature(`"b":null`, `{"type":"GeometryCollection","geometries":[`+shape("LineString", "[[1,2],[3,4]]")+`]}`)))
	f.Fuzz(func(t *testing.T, text string) { checkRead(t, files{"f.json": text}, "f.json", false) })
}

func FuzzTable(f *testing.F) {
	f.Add("Title\n"+cleanTable+"Total,,2121\n", false)
	f.Add("sep=;\nlat;lon;v\n42°22'30\"N;\"71,1 W\";=\"1.234,5\"\n", false)
	f.Add("id,wkt\n1,\"GEOMETRYCOLLECTION(MULTIPOINT(1 2,EMPTY),POLYGON((0 0,1 0,1 1,0 0)))\"\n", false)
	f.Add("GEO_ID\tN\nGeography\tEstimate!!Total\n1\t2\n3\t4\n\t6\n", true)
	f.Fuzz(func(t *testing.T, text string, tableOnly bool) {
		checkRead(t, files{"t.csv": text}, "t.csv", tableOnly)
	})
}

func FuzzShapefile(f *testing.F) {
	s := pointShapefile()
	f.Add(s["s.shp"], s["s.shx"], s["s.dbf"])
	rings, _ := shpFiles(pack(int32(5), [4]float64{}, [4]int32{2, 8, 0, 4}, [16]float64{0, 0, 0, 9, 9, 0, 0, 0, 1, 1, 2, 1, 1, 2, 1, 1}))
	f.Add(rings, "", dbfFile(1, " Pe\xa4a         1"))
	f.Fuzz(func(t *testing.T, shp, shx, dbf string) {
		fs := files{"s.shp": shp, "s.dbf": dbf}
		if shx != "" {
			fs["s.shx"] = shx
		}
		checkRead(t, fs, "s.shp", false)
	})
}

func FuzzWorkbook(f *testing.F) {
	f.Add(dataSheet)
	f.Fuzz(func(t *testing.T, rows string) { checkRead(t, workbookFiles(rows), "w.xlsx", false) })
}

func FuzzGeoPackageBlob(f *testing.F) {
	const header = "GP\x00\x01\x00\x00\x00\x00"
	f.Add(header + pack(byte(1), [2]int32{wkbMultiPolygon, 1}, byte(1), [3]int32{1000 + wkbPolygon, 1, 3}, [9]float64{0, 0, 0, 1, 0, 0, 1, 1, 0}))
	f.Add(header + pack(byte(1), [2]int32{wkbCurvePolygon, 1}, byte(1), [2]int32{wkbCircularString, 3}, [6]float64{1, 0, 0, 1, -1, 0}))
	f.Fuzz(func(t *testing.T, blob string) {
		if g, err := parseGeoPackageBlob([]byte(blob)); err == nil && !isFinite(new(reader).tidy(g)) {
			t.Fatalf("got %v", g)
		}
	})
}
