package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"strconv"
)

// csvDigits is the number of significant digits written, which hides rounding noise.
const csvDigits = 12

var (
	// formulaStart finds where a spreadsheet could begin a formula: at the start
	// of a cell, or after what another locale takes for the end of one.
	formulaStart = regexp.MustCompile(`(^|[;\t\r\n])([\s"]*[=+\-@])`)
	// plainInteger matches what Excel shows unchanged.
	plainInteger = regexp.MustCompile(`^(0|[1-9]\d{0,10})$`)
	// convertible matches text that Excel turns into a number, a date, a time or a truth value.
	convertible = regexp.MustCompile(`(?i)^(true|false|[\s$(.]*\d[\d\s.,:/%e+()-]*([ap]m?)?|` +
		`[\d\s/-]*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\d\s,/-]*\d|\d+[\s/-]*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)$`)
)

// Sheet writes the table as CSV for Excel, which needs a byte-order mark to read UTF-8.
func (t Table) Sheet(w io.Writer) error {
	if _, err := io.WriteString(w, "\uFEFF"); err != nil {
		return err
	}
	return t.CSV(w)
}

// CSV writes the table without its geometry. Text stays text in a spreadsheet:
// an apostrophe goes before what would be a formula, and a tab after what would
// be changed into a number or a date.
func (t Table) CSV(w io.Writer) error {
	out := csv.NewWriter(w)
	out.UseCRLF = true
	record := make([]string, len(t.Fields))
	for c, f := range t.Fields {
		record[c] = f.Name
	}
	if err := out.Write(record); err != nil {
		return err
	}
	for _, row := range t.Rows {
		for c, value := range row.Values {
			record[c] = cell(value)
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func cell(value any) string {
	switch v := value.(type) {
	case nil:
		return ""
	case float64:
		return strconv.FormatFloat(v, 'g', csvDigits, 64)
	case string:
		if convertible.MatchString(v) && !plainInteger.MatchString(v) {
			return v + "\t"
		}
		return formulaStart.ReplaceAllString(v, "$1'$2")
	}
	return fmt.Sprint(value)
}
