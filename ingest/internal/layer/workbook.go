package layer

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
)

const workbookPart = "xl/workbook.xml"

// workbook reads an xlsx file's stored values. Number formats are not applied.
type workbook struct {
	*reader
	files  []source
	shared []string
	cells  int
}

type sheet struct {
	name, part string
	hidden     bool
}

func (r *reader) readWorkbook(files []source) error {
	r.Format = "Excel workbook"
	w := workbook{reader: r, files: files}
	sheets, err := w.readIndex()
	if err != nil {
		return err
	}
	var names, used, likely []string
	for _, s := range sheets {
		if names = append(names, s.name); s.hidden || r.opt.Layer != "" {
			continue
		}
		top, err := w.readSheet(s, headerSearchRows)
		if err != nil {
			return err
		}
		if len(top) > 0 {
			used = append(used, s.name)
		}
		if r.headerWithGeometry(top) >= 0 {
			likely = append(likely, s.name)
		}
	}
	if likely == nil {
		likely = used
	}
	i, err := r.choose("sheet", names, likely)
	if err != nil {
		return err
	}
	rows, err := w.readSheet(sheets[i], MaxRows+headerSearchRows+1)
	if err != nil {
		return err
	}
	return r.readTable(rows)
}

var errEnough = errors.New("enough rows")

// walk calls visit as each element of a part closes, with its attributes and its text.
func (w *workbook) walk(part string, visit func(e xml.StartElement, text string) error) error {
	src, ok := member(w.files, part)
	if !ok {
		return damaged(fmt.Errorf("%.80q is missing", part))
	}
	return src.use(func(in io.Reader) error {
		item := &io.LimitedReader{R: in}
		dec := xml.NewDecoder(item)
		var open []xml.StartElement
		var text []byte
		for {
			item.N = maxItemBytes
			token, err := dec.Token()
			switch {
			case item.N == 0 || len(text) > maxItemBytes:
				return errTooLong
			case errors.Is(err, io.EOF):
				return nil
			case err != nil:
				return damaged(err)
			}
			switch token := token.(type) {
			case xml.StartElement:
				if open, text = append(open, token), text[:0]; len(open) > MaxNesting {
					return errTooDeep
				}
			case xml.CharData:
				text = append(text, token...)
			case xml.EndElement:
				// rPh holds the pronunciation of a string, not a part of it.
				if n := len(open); n < 2 || open[n-2].Name.Local != "rPh" {
					err = visit(open[n-1], string(text))
				}
				open, text = open[:len(open)-1], text[:0]
			}
			if err != nil {
				return err
			}
		}
	})
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// readIndex lists the worksheets and loads the strings that they share.
func (w *workbook) readIndex() (sheets []sheet, err error) {
	parts, sharedPart := map[string]string{}, ""
	err = w.walk("xl/_rels/workbook.xml.rels", func(e xml.StartElement, _ string) error {
		target, absolute := strings.CutPrefix(attribute(e, "Target"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		switch path.Base(attribute(e, "Type")) {
		case "worksheet":
			parts[attribute(e, "Id")] = target
		case "sharedStrings":
			sharedPart = target
		}
		return checkShape(0, len(parts))
	})
	if err != nil {
		return nil, err
	}
	err = w.walk(workbookPart, func(e xml.StartElement, _ string) error {
		if id := attribute(e, "id"); e.Name.Local == "sheet" && parts[id] != "" {
			sheets = append(sheets, sheet{attribute(e, "name"), parts[id], cmp.Or(attribute(e, "state"), "visible") != "visible"})
			delete(parts, id)
		}
		return nil
	})
	if err != nil || sharedPart == "" {
		return sheets, err
	}
	return sheets, w.readShared(sharedPart)
}

func (w *workbook) readShared(part string) error {
	var runs strings.Builder
	return w.walk(part, func(e xml.StartElement, text string) error {
		switch e.Name.Local {
		case "t":
			runs.WriteString(text)
		case "si":
			w.shared = append(w.shared, cellText(runs.String()))
			runs.Reset()
		}
		if len(w.shared) > maxSharedStrings {
			return overLimit(maxSharedStrings, "different texts")
		}
		return nil
	})
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// cellText undoes the _x000D_ escapes in a cell's text.
func cellText(s string) string {
	if strings.Contains(s, "_x") {
		s = escapedCharacter.ReplaceAllStringFunc(s, func(escape string) string {
			code, _ := strconv.ParseUint(escape[2:6], 16, 16)
			return string(rune(code))
		})
	}
	return clean(s)
}

// sheetCell gathers what one cell's elements hold.
type sheetCell struct {
	value, formula string
	runs           strings.Builder
	hasFormula     bool
}

// readSheet returns up to limit rows that are not blank.
func (w *workbook) readSheet(s sheet, limit int) (rows []Feature, err error) {
	var row Feature
	var cell sheetCell
	number, col := 0, -1
	err = w.walk(s.part, func(e xml.StartElement, text string) (err error) {
		switch e.Name.Local {
		case "v":
			cell.value = text
		case "t":
			cell.runs.WriteString(text)
		case "f":
			cell.formula, cell.hasFormula = text, true
		case "c":
			col = columnIndex(attribute(e, "r"), col+1)
			err = w.setCell(&row, col, attribute(e, "t"), &cell)
			cell = sheetCell{}
		case "row":
			if stated, bad := strconv.Atoi(attribute(e, "r")); bad == nil {
				number = stated
			} else {
				number++
			}
			if row.Record = "row " + strconv.Itoa(number); filled(row) > 0 {
				rows = append(rows, row)
			}
			if row, col = (Feature{}), -1; len(rows) >= limit {
				return errEnough
			}
		}
		return err
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return rows, err
}

// columnIndex reads the letters of a reference such as AB12.
func columnIndex(reference string, otherwise int) int {
	n := 0
	for _, letter := range reference {
		if letter < 'A' || letter > 'Z' || n > maxFields {
			break
		}
		n = n*26 + int(letter-'A') + 1
	}
	if n == 0 {
		return otherwise
	}
	return n - 1
}

func (w *workbook) setCell(row *Feature, col int, kind string, cell *sheetCell) error {
	value := cell.value + cell.runs.String()
	if value == "" && cell.hasFormula && kind != "str" {
		// A formula that was never calculated must not pass for a blank.
		value, kind = "="+cell.formula, "str"
	}
	if value == "" {
		return nil
	}
	if w.cells += max(0, col+1-len(row.Values)); w.cells > maxCells {
		return errTooManyCells
	}
	if err := checkShape(0, col+1); err != nil {
		return err
	}
	row.Values = widen(row.Values, col+1)
	switch _, isNumber := finite(value); {
	case kind == "s":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(w.shared) {
			return damaged(errors.New("a cell's text is missing"))
		}
		row.Values[col] = w.shared[i]
	case kind == "b":
		row.Values[col] = strconv.FormatBool(value != "0")
	case isNumber && (kind == "" || kind == "n"):
		row.setNumber(col, value)
	default:
		row.Values[col] = cellText(value)
	}
	return nil
}
