package layer

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOtherFormatsAreRefusedByName(t *testing.T) {
	for path, phrase := range map[string]string{
		write(t, "a.kml", "<?xml?><kml/>"):                                       "KML",
		write(t, "a.txt", "<?xml?><kml/>"):                                       "KML",
		write(t, "a.kmz", files{"doc.kml": ""}.zipped(t)):                        "KMZ",
		write(t, "a.xls", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"):                    "xls",
		write(t, "a.zip", files{"x.gdb/a1.gdbtable": "", "r.txt": ""}.zipped(t)): "file geodatabase",
		write(t, "a.json", `{"geometryType":"esriGeometryPoint","features":[]}`): "Esri JSON",
		write(t, "a.bin", "\x00\x01\x02"):                                        "no known format",
	} {
		wantRefusal(t, path, Options{Role: "roads"}, phrase, "ogr2ogr roads-converted.gpkg")
	}
	folder := filepath.Join(t.TempDir(), "county.gdb")
	wantRefusal(t, folder, Options{}, "no such file")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	wantRefusal(t, folder, Options{}, "file geodatabase", "ogr2ogr")
	wantRefusal(t, write(t, "$(x).kml", "x"), Options{}, "converted.gpkg INPUT")
}

func TestBadOptions(t *testing.T) {
	path := write(t, "t.csv", cleanTable)
	wantRefusal(t, path, Options{Encoding: "klingon"}, "--encoding")
	wantRefusal(t, path, Options{Decimal: ";"}, "--decimal")
	wantRefusal(t, path, Options{XField: "east", YField: "lat"}, `"east"`)
	wantRefusal(t, path, Options{WKTField: "shape"}, `"shape"`)
}

func gzipped(text string) string {
	var buffer bytes.Buffer
	w := gzip.NewWriter(&buffer)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return buffer.String()
}

func TestGzip(t *testing.T) {
	packed := gzipped("x,y\n1,2\n")
	wantRows(t, mustRead(t, write(t, "t.csv.gz", packed), Options{}), "", "POINT(1 2)")
	wantRefusal(t, write(t, "t.csv.gz", packed[:len(packed)-5]), Options{}, "cut short")
}

// stored zips files with no compression, which no limit on growth can catch.
func stored(fs files) string {
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	for name, content := range fs {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
		_, _ = w.Write([]byte(content))
	}
	_ = archive.Close()
	return buffer.String()
}

func TestLimits(t *testing.T) {
	padding := "x,y\n" + strings.Repeat(" ", expansionFloor)
	long := strings.Repeat("a", maxItemBytes+2<<20)
	manyRows := []byte(dbfFile(0))
	manyRows[7] = 0x7f
	deepWKT := strings.Repeat("GEOMETRYCOLLECTION(", 100) + "POINT(1 2)" + strings.Repeat(")", 100)
	deepWKB := strings.Repeat("010700000001000000", 100)
	for _, c := range []struct{ name, content, phrase string }{
		{"t.zip", files{"t.csv": padding}.zipped(t), "unpacks to over the limit"},
		{"t.csv.gz", gzipped(padding), "unpacks to over the limit"},
		{"t.zip", files{"t.xlsx": files{"t.csv": "x"}.zipped(t)}.zipped(t), "archive within an archive"},
		{"t.csv", "x,y\n" + strings.Repeat("1,2\n", MaxRows), "2,000,000 rows"},
		{"t.csv", "x,y" + strings.Repeat(",a", maxFields), "5,000 fields"},
		{"t.csv", "x,y" + strings.Repeat(",a", 4000) + strings.Repeat("\n1,2", 20000), "cells"},
		{"t.csv", "x,y\n" + long, "one row or feature"},
		{"t.json", `{"features":[{"id":"` + long, "one row or feature"},
		{"t.xlsx", stored(workbookFiles(long)), "one row or feature"},
		{"t.dbf", string(manyRows), "2,000,000 rows"},
		{"t.json", `{"features":` + strings.Repeat("[", 1e5), "nested more than"},
		{"t.csv", "id,wkt\n1," + deepWKT, "nested more than"},
		{"t.csv", "id,wkt\n1," + deepWKB, "nested more than"},
		{"t.xlsx", workbookFiles(strings.Repeat("<a>", 100)).zipped(t), "nested more than"},
		{"t.xlsx", workbookFiles(`<row><c r="ZZZZZZ1"><v>1</v></c></row>`).zipped(t), "5,000 fields"},
	} {
		wantRefusal(t, write(t, c.name, c.content), Options{}, c.phrase)
	}
	sparse := write(t, "t.csv", "")
	if err := os.Truncate(sparse, maxFileBytes+1); err != nil {
		t.Fatal(err)
	}
	wantRefusal(t, sparse, Options{}, "limit of 1,024 MB")
}
