package layer

import (
	"errors"
	"fmt"
	"slices"

	"evacgis/internal/words"
)

// headerSearchRows is how far down the column names may stand, and how far up
// the footer may reach.
const headerSearchRows = 200

// readTable makes the layer from the rows of a text table or a sheet, none of
// them blank, setting aside what is not data.
func (r *reader) readTable(rows []Feature) error {
	if len(rows) == 0 {
		return errors.New("the table is empty; export it again")
	}
	at, err := r.findHeader(rows[:min(len(rows), headerSearchRows)])
	if err != nil {
		return err
	}
	header, body := rows[at], rows[at+1:]
	r.Fields = header.Values[:extent(header)]
	if err := checkShape(len(body), len(r.Fields)); err != nil {
		return err
	}
	skipped := slices.Clone(rows[:at])
	body = slices.DeleteFunc(body, isRule)
	if len(body) > 0 && isCensusLabels(body[0]) {
		body = body[1:]
	} else if r.isUnitsRow(body) {
		skipped, body = append(skipped, body[0]), body[1:]
	}
	end := r.footerStart(body)
	r.Features = make([]Feature, 0, end)
	for _, row := range body[:end] {
		if isComment(row, header) || slices.Equal(row.Values, header.Values) {
			skipped = append(skipped, row)
			continue
		}
		r.addRow(row, len(header.Values))
	}
	r.warnOfSkipped(append(skipped, body[end:]...))
	return r.geometryFromColumns()
}

// addRow fits a row to the header, which had width cells with its blank ones.
func (r *reader) addRow(row Feature, width int) {
	isText := r.separator != 0
	if isText && extent(row) > len(r.Fields) && len(row.Values) != width {
		r.bad.Addf(row.Record, "it has %d values for %d columns; a value that holds %q needs quotes around it", extent(row), len(r.Fields), r.separator)
		return
	}
	if isText && len(row.Values) < len(r.Fields) {
		r.warnf("some rows have fewer values than there are columns; their last columns were read as blank")
	}
	row.Values = widen(row.Values, len(r.Fields))[:len(r.Fields)]
	r.Features = append(r.Features, row)
}

func (r *reader) warnOfSkipped(rows []Feature) {
	var list []string
	for _, row := range rows {
		list = append(list, fmt.Sprintf("%s (%.30q)", row.Record, firstValue(row)))
	}
	if list != nil {
		r.warnf("skipped as a title, note or total: %s", words.List(list, 5))
	}
}

// filled counts the cells that hold something.
func filled(row Feature) (n int) {
	for _, value := range row.Values {
		if value != "" {
			n++
		}
	}
	return n
}

// extent counts the cells up to the last that holds something.
func extent(row Feature) int {
	n := len(row.Values)
	for n > 0 && row.Values[n-1] == "" {
		n--
	}
	return n
}

func firstValue(row Feature) string {
	return row.Values[slices.IndexFunc(row.Values, func(s string) bool { return s != "" })]
}

// usualWidth returns the commonest width, the larger of a tie, and how many rows have it.
func usualWidth(rows []Feature, width func(Feature) int) (usual, count int) {
	counts := map[int]int{}
	for _, row := range rows {
		w := width(row)
		if counts[w]++; counts[w] > count || counts[w] == count && w > usual {
			usual, count = w, counts[w]
		}
	}
	return usual, count
}

func countNumeric(row Feature) (n int) {
	for _, value := range row.Values {
		if isNumeric(value) {
			n++
		}
	}
	return n
}
