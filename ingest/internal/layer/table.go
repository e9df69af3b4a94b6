package layer

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// headerSearchRows is how far down the column names may stand.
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
		r.warnf("skipped as a title, note or total: %s", some(list, 5))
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

// headerWithGeometry returns the first row that names coordinate columns, or -1.
func (r *reader) headerWithGeometry(rows []Feature) int {
	if r.opt.TableOnly {
		return -1
	}
	return slices.IndexFunc(rows, func(row Feature) bool {
		pairs, _ := r.coordinatePairs(row.Values)
		return pairs != nil || r.wktColumn(row.Values) >= 0 && filled(row) > 1
	})
}

// findHeader returns the row that names coordinates, or else the fullest of
// the rows of words above the first full row that holds a number.
func (r *reader) findHeader(rows []Feature) (int, error) {
	if at := r.headerWithGeometry(rows); at >= 0 {
		return at, nil
	}
	usual, _ := usualWidth(rows, filled)
	best := -1
	for i, row := range rows {
		full := filled(row) >= usual
		if full && countNumeric(row) > 0 && (best >= 0 && filled(rows[best]) >= usual-1 || !namesYears(row)) || isCensusLabels(row) && best >= 0 {
			break
		}
		if !strings.HasSuffix(firstValue(row), ":") && (best < 0 || filled(row) > filled(rows[best])) {
			best = i
		}
	}
	if best < 0 {
		return 0, fmt.Errorf("%s: it holds values where the column names belong; add a first row that names the columns", rows[0].Record)
	}
	return best, nil
}

var year = regexp.MustCompile(`^(19|20)\d\d$`)

// namesYears reports whether a row has words, and no numbers but years.
func namesYears(row Feature) bool {
	return countNumeric(row) < filled(row) &&
		!slices.ContainsFunc(row.Values, func(s string) bool { return isNumeric(s) && !year.MatchString(s) })
}

// isCensusLabels spots the second header row of a data.census.gov table.
func isCensusLabels(row Feature) bool {
	return countNumeric(row) == 0 && slices.ContainsFunc(row.Values, func(s string) bool {
		return strings.Contains(s, "!!") || strings.EqualFold(s, "Geographic Area Name") || strings.EqualFold(s, "Geography")
	})
}

// isUnitsRow spots a row of units or descriptions under the header: it has
// words, and no digit, above two or more columns of numbers.
func (r *reader) isUnitsRow(body []Feature) bool {
	if len(body) < 2 || countNumeric(body[0]) > 0 {
		return false
	}
	words := 0
	for col, value := range body[0].Values {
		if col >= len(body[1].Values) || !isNumeric(body[1].Values[col]) || isBlank(value) {
			continue
		}
		if strings.ContainsFunc(value, unicode.IsDigit) {
			return false
		}
		words++
	}
	return words >= 2
}

func isComment(row, header Feature) bool {
	first := row.Values[0]
	return strings.HasPrefix(first, "#") && (len(row.Values) != len(header.Values) && !strings.ContainsFunc(first[:min(2, len(first))], unicode.IsDigit) || filled(row) == 1)
}

var (
	totalLabel = regexp.MustCompile(`(?i)^((grand |county |sub-?)?totals?|sum)( \(.*\))?:?$`)
	noteLabel  = regexp.MustCompile("(?i)^((data )?(sources?|notes?)|generated|exported|printed|updated)( [a-z]+)?:|^\\*|^```|^\\(\\d+ rows?")
)

// footerStart returns where the totals and notes below the data begin.
func (r *reader) footerStart(body []Feature) int {
	end := len(body)
	for end > 1 && len(r.Fields) > 1 && r.isFooter(body[end-1], body[:end-1]) {
		end--
	}
	return end
}

func (r *reader) isFooter(row Feature, above []Feature) bool {
	label := firstValue(row)
	if col := slices.IndexFunc(row.Values, totalLabel.MatchString); col >= 0 {
		// A column that says "Total" from the top names a category.
		return col >= len(above[0].Values) || !totalLabel.MatchString(above[0].Values[col])
	}
	switch alone := filled(row) == 1; {
	case alone && isNumeric(label):
		return isSum(row, above)
	case noteLabel.MatchString(label):
		return alone || countNumeric(row) < 2 && filled(row) < len(r.Fields)
	default:
		// A bare sentence, unless it may be the name of a place with no values.
		cut := r.separator != 0 && len(row.Values) == 1
		return alone && row.Values[0] != "" && strings.Contains(label, " ") && (cut || strings.ContainsAny(label, ":.") || len(label) > 60)
	}
}

// isSum reports whether a row's one number is the sum of those above it.
func isSum(row Feature, above []Feature) bool {
	col := extent(row) - 1
	return len(above) > 1 && slices.ContainsFunc([]byte(".,"), func(mark byte) bool {
		sum := 0.0
		for i := range above {
			if col < len(above[i].Values) {
				sum += above[i].number(col, mark).Value
			}
		}
		return sum != 0 && math.Abs(sum-row.number(col, mark).Value) < 1e-6
	})
}
