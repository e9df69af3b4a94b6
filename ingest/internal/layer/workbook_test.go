package layer

import (
	"fmt"
	"testing"
)

// workbookFiles has the sheets S1, S2 and so on, from the XML of their rows.
func workbookFiles(sheets ...string) files {
	fs := files{"xl/sharedStrings.xml": `<sst><si><t>lon</t></si><si><r><t>Town_x0020_</t></r><r><t>Hall</t></r><rPh><t>x</t></rPh></si></sst>`}
	var list, links string
	for i, rows := range sheets {
		list += fmt.Sprintf(`<sheet name="S%d" r:id="r%[1]d"/>`, i+1)
		links += fmt.Sprintf(`<Relationship Id="r%d" Type="x/worksheet" Target="/xl/worksheets/s%[1]d.xml"/>`, i+1)
		fs[fmt.Sprintf("xl/worksheets/s%d.xml", i+1)] = "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"
	}
	fs[workbookPart] = `<workbook xmlns:r="r"><sheets>` + list + "</sheets></workbook>"
	fs["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + `<Relationship Id="s" Type="x/sharedStrings" Target="sharedStrings.xml"/></Relationships>`
	return fs
}

func inline(text string) string { return `<c t="inlineStr"><is><t>` + text + `</t></is></c>` }

var (
	notesSheet = "<row>" + inline("Read me") + "</row>"
	dataSheet  = notesSheet + `<row r="3"><c r="B3" t="s"><v>0</v></c>` + inline("lat") + inline("name") + inline("v") + `</row>
		<row r="4"><c r="B4"><v>1.5</v></c><c><v>2E0</v></c><c t="s"><v>1</v></c><c><f>1+0.234</f><v>1.234</v></c></row>
		<row r="6"><c r="B6"><v>3</v></c><c><v>4</v></c><c r="E6"><f>E4*2</f></c>` + inline("a remark") + `</row>
		<row r="7"><c r="B7"><v>5</v></c><c><v>6</v></c><c r="XFD7" s="1"/></row>`
)

func TestWorkbook(t *testing.T) {
	l := mustRead(t, write(t, "w.xlsx", workbookFiles(notesSheet, dataSheet, "").zipped(t)), Options{Decimal: ","})
	wantRows(t, l, "name", "Town Hall|POINT(1.5 2)", "|POINT(3 4)", "|POINT(5 6)")
	if got := column(t, l, "v"); got != "1.234 bad blank" || l.Features[1].Record != "row 6" {
		t.Errorf("got %s, with the second on %s", got, l.Features[1].Record)
	}
}

func TestChoiceOfSheet(t *testing.T) {
	other := "<row>" + inline("x") + inline("y") + "</row><row><c><v>7</v></c><c><v>8</v></c></row>"
	path := write(t, "w.xlsx", workbookFiles(dataSheet, other).zipped(t))
	wantRefusal(t, path, Options{Role: "shelters"}, "--shelters-layer", `"S1" and "S2"`)
	wantRows(t, mustRead(t, path, Options{Layer: "s2"}), "", "POINT(7 8)")
}
