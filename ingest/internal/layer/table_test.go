package layer

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
)

const (
	tableHeader = "id,name,people,lon,lat\n"
	tableRow1   = "007,Peña School,887,-71.1,42.375\n"
	tableRow2   = "008,Town Hall,1234,-71.2,42.5\n"
	cleanTable  = tableHeader + tableRow1 + tableRow2
)

func encode(t *testing.T, enc encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := enc.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestTablesSavedManyWaysReadTheSame(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanTable) }
	for name, text := range map[string]string{
		"clean":              cleanTable,
		"byte-order mark":    "\ufeff" + cleanTable,
		"UTF-16 with tabs":   encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), swap(",", "\t")),
		"UTF-16 unmarked":    encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanTable),
		"Windows-1252":       encode(t, charmap.Windows1252, cleanTable),
		"combining accent":   swap("ñ", "n\u0303"),
		"CRLF":               swap("\n", "\r\n") + "\x1a",
		"CR":                 swap("\n", "\r"),
		"bars":               swap(",", "|"),
		"German":             "Liste, Stand, Mai, 2020, neu\n" + swap(",", ";", ".", ",", "1234", "1.234"),
		"French":             swap(",", ";", ".", ",", "1234", "1\u202f234"),
		"thousands":          swap("1234", `"1,234"`),
		"sep line":           "sep=;\r\n" + swap(",", ";"),
		"capitals":           swap("people,lon,lat", "PEOPLE ,LONGITUDE,Latitude"),
		"internal points":    swap("lon,lat", "INTPTLON20,INTPTLAT20", ",42", ",+42", "-71", "-071"),
		"axis letters":       swap("lon,lat", "Longitude (X),Latitude (Y)"),
		"x and y":            swap("lon,lat", "POINT_X,POINT_Y"),
		"WKT":                swap("lon,lat", "shape", "-71.1,42.375", "POINT Z (-71.1 42.375 3)", "-71.2,42.5", "SRID=4326;point(-71.2 42.5)"),
		"degrees, minutes":   swap("-71.1,42.375", `71°06'W,42°22'30"N`, "-71.2", "71.2 W"),
		"minus signs":        swap("-71.1", "−71.1", "-71.2", "(71.2)"),
		"padding":            swap(",", " ,\u00a0", "Town Hall", "\"Town\u00a0Hall\" "),
		"formula ids":        swap("007", `="007"`, "008", `"=""008"""`),
		"trailing separator": swap("\n", ",\n") + ",,,,,\n",
		"blank rows":         "\n" + tableHeader + "\n" + tableRow1 + " \n,,,,\n" + tableRow2 + "\n\n",
		"titles":             "Shelters,,,,\nExported:,2024-05-01\n\n# a comment\n,About,,Place,\n" + cleanTable,
		"units":              tableHeader + ",,persons,deg,deg\n" + tableRow1 + tableRow2,
		"dashes":             tableHeader + ",,-,-,-\n" + tableRow1 + "-----\n" + tableRow2,
		"group names":        "Site,Label,,Geometry,\n" + cleanTable,
		"stray byte":         "Caf\xe9 list\n" + cleanTable,
		"named total":        cleanTable + "Yuba County total,,2121,,\n",
		"total and notes":    cleanTable + "Total,,2121,-142.3,84.875\n\nSource: county GIS, 2024\n2 rows selected\n",
		"bare sum":           cleanTable + ",,2121,,\n",
		"repeated header":    tableHeader + tableRow1 + "# second part\n" + tableHeader + tableRow2,
		"code fence":         "```csv\n" + cleanTable + "```\n",
	} {
		t.Run(name, func(t *testing.T) {
			l := mustRead(t, write(t, "t.csv", text), Options{})
			wantRows(t, l, "id name", "007|Peña School|POINT(-71.1 42.375)", "008|Town Hall|POINT(-71.2 42.5)")
			if got := column(t, l, "people"); got != "887 1234" {
				t.Errorf("people: %s", got)
			}
		})
	}
}

func TestSkippedRowsAndGuessesAreReported(t *testing.T) {
	l := mustRead(t, write(t, "t.csv", encode(t, charmap.Windows1252, cleanTable+"009,Annex,5,,\nTotal,,2126,,\n")), Options{})
	for _, phrase := range []string{"--encoding", `line 5 ("Total")`, "no location in 1 row (line 4)"} {
		wantWarning(t, l, phrase)
	}
	if l := mustRead(t, write(t, "t.csv", cleanTable), Options{}); l.Warnings != nil {
		t.Errorf("a clean table gave %q", l.Warnings)
	}
}

func TestLastRowWithNoPlaceIsKept(t *testing.T) {
	l := mustRead(t, write(t, "t.csv", "name,people,x,y\nA,1,1,2\nTotal Fitness Gym,5,,\nTown Hall,,,\n"), Options{})
	wantRows(t, l, "name", "A|POINT(1 2)", "Total Fitness Gym", "Town Hall")
}

func TestEncodingFlagSparesUnicode(t *testing.T) {
	const text = "name,x,y\n表ソ,1,2\n"
	for _, content := range []string{text, encode(t, japanese.ShiftJIS, text)} {
		wantRows(t, mustRead(t, write(t, "t.csv", content), Options{Encoding: "cp932"}), "name", "表ソ|POINT(1 2)")
	}
}

func TestQuotes(t *testing.T) {
	l := mustRead(t, write(t, "t.csv", "name,x,y\n\"a, \"\"b\"\"\nc\",1,2\n12\" pipe,1,2\n\"Old\" Hall,1,2\n"), Options{})
	wantRows(t, l, "name", "a, \"b\"\nc|POINT(1 2)", `12" pipe|POINT(1 2)`, `"Old" Hall|POINT(1 2)`)
	if got := l.Features[1].Record; got != "line 4" {
		t.Errorf("the row after a two-line value is on %s", got)
	}
}

func TestTablesWithoutGeometry(t *testing.T) {
	for _, text := range []string{
		"GEOID,POP\n0601,5\n0602,\n",
		"Population by tract\nTable:,B01003\nGEOID,POP\n0601,5\n0602,\nTotal,5\n",
		"GEOID;NAME;POP\n0601;Tract 1, Yuba, CA;5\n0602;Tract 2, Yuba, CA;\n",
		"\"GEOID\",\"POP\",\n\"Geography\",\"Estimate!!Total\",\n\"0601\",\"5\",\n\"0602\",\"\",\n",
		"GEOID,POP,2020\n0601,5,1\n0602,,1\n",
	} {
		wantRows(t, mustRead(t, write(t, "t.csv", text), Options{TableOnly: true}), "geoid pop", "0601|5", "0602|")
	}
}

func TestChoiceOfGeometryColumns(t *testing.T) {
	for _, c := range []struct {
		text string
		opt  Options
		want string
	}{
		{"X,Y,Longitude,Latitude\n-7914000,5217000,1,2\n", Options{}, "POINT(1 2)"},
		{"X,Y,Longitude,Latitude\n1,2,,\n", Options{}, "POINT(1 2)"},
		{"wkt,lon,lat\n\"LINESTRING(1 2,3 4)\",5,6\n", Options{}, "LINESTRING(1 2,3 4)"},
		{"geometry,lon,lat\nPOINT(760000 2960000),5,6\n", Options{}, "POINT(5 6)"},
		{"e,n,lon,lat\n1,2,5,6\n", Options{XField: "E", YField: "N"}, "POINT(1 2)"},
		{"a,b\nPOINT(1 2),POINT(3 4)\n", Options{WKTField: "b"}, "POINT(3 4)"},
		{"id,geom\n1,0101000020E6100000000000000000F03F0000000000000040\n", Options{}, "POINT(1 2)"},
		{"id,shape,pets,ada,beds\n1,POINT(1 2),X,Y,30\n", Options{}, "POINT(1 2)"},
		{"x;y\n1,125;2,375\n", Options{}, "POINT(1.125 2.375)"},
	} {
		wantRows(t, mustRead(t, write(t, "t.csv", c.text), c.opt), "", c.want)
	}
}

func TestBadTables(t *testing.T) {
	for text, phrases := range map[string][]string{
		"":                                    {"empty"},
		"id,people\n1,2\n":                    {`"id" and "people"`, "--sites-x-field"},
		"1,-71.1,42.3\n2,-71.2,42.4\n":        {"line 1", "names the columns"},
		"x,y\n1,Inf\n,2\nabc,3\n1,0x10\n":     {"4 faults", "line 2", "line 3", `line 4: x is "abc"`, "line 5"},
		"name,x,y\nHall, East,1,2\n":          {"line 2", "4 values for 3 columns"},
		"n,x,y\n\"A,1,2\n\"B\",3,4\n":         {"line 2", "not closed"},
		"lon,lat\n39.1,-121.5\n":              {"swapped", "--sites-x-field"},
		"lon,lat\n1,2\n3,4\n5,420\n":          {"line 4", "not a place"},
		"lon,lat\n42°N,71°W\n":                {"not a coordinate"},
		"x,y\n760000,2960000\n":               {"not degrees", "--crs"},
		"alon,alat,blon,blat\n1,2,3,4\n":      {`"alon" and "blon"`},
		"id,wkt\n1,\"LINESTRING(1 2,3\"\n":    {"line 2", "WKT"},
		"x,y\n" + strings.Repeat("1,?\n", 50): {"50 faults", "and 30 more"},
	} {
		wantRefusal(t, write(t, "t.csv", text), Options{Role: "sites"}, phrases...)
	}
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct{ text, decimal, want string }{
		{"k,v\na,1e3\nb,+07\nc,15%\nd,N/A\ne,*********\nf,NaN\ng,Inf\nh,1e999\ni,1_0\nj,１２\n", "", "1000 7 0.15 blank blank blank bad bad bad 12"},
		{"k;v\na;1.234\nb;0.5\n", "", "1.234 0.5"},
		{"k;v\na;1.234\nb;2.345,5\n", "", "1234 2345.5"},
		{"v;w\n1.234;0,5\n", "", "1234"},
		{"v;w\n1,234;0,5\n", "", "1.234"},
		{"k,v\na,1.234\n", "", "1.234"},
		{"k,v\na,\"1,234\"\nb,\"12,34\"\nc,0.5\n", ".", "1234 bad 0.5"},
		{"k\tv\na\t1,234\nb\t887\n", "", "1234 887"},
		{"k;v\na;1.234\n", ",", "1234"},
		{"k;v\na;1.234\n", ".", "1.234"},
		{"k,v\na,0.25\n", ",", "0.25"},
	} {
		l := mustRead(t, write(t, "t.csv", c.text), Options{TableOnly: true, Decimal: c.decimal})
		if got := column(t, l, "v"); got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestAmbiguousNumbersAreRefused(t *testing.T) {
	for _, text := range []string{
		"k;v\na;1.234\n", "k\tv\na\t1,234\n", "k;v\na;1.234\nb;0.5\nc;0,5\n", "v;lat\n1.234;39.14\n", "v,lat\n1.234,39.14\n887,39.15\n",
	} {
		got := column(t, mustRead(t, write(t, "t.csv", text), Options{TableOnly: true}), "v")
		if !strings.Contains(got, "line 2") || !strings.Contains(got, "--decimal") {
			t.Errorf("%q: got %s", text, got)
		}
	}
}

func TestLastRowsWithOnlyAShapeAreData(t *testing.T) {
	l := mustRead(t, write(t, "t.csv", "wkt,name\nPOINT (1 2),Elm\nPOINT (1.5 2),\nPOINT (2.5 2)\n"), Options{})
	wantRows(t, l, "name", "Elm|POINT(1 2)", "|POINT(1.5 2)", "|POINT(2.5 2)")
}
