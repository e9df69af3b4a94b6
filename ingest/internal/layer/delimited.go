package layer

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// separators are in order of preference: a comma is the likeliest to be part
// of a value.
const separators = "\t;|,"

var sepLine = regexp.MustCompile(`^(?i)"?sep=([\t !#-~])[^\r\n]*`)

func (r *reader) readDelimited(src source, beside []source) error {
	text, err := r.readText(src)
	if err != nil {
		return err
	}
	text = strings.TrimRight(text, "\x1a\x00")
	var separator byte
	if hint := sepLine.FindStringSubmatch(text); hint != nil {
		separator, text = hint[1][0], text[len(hint[0]):]
	} else {
		separator = r.guessSeparator(text)
	}
	r.Format, r.separator = "CSV", rune(separator)
	if strings.Count(text, string(r.separator)) > maxCells {
		return errTooManyCells
	}
	rows, err := splitRows(text, separator, MaxRows+1)
	if err != nil {
		return err
	}
	if r.stated, err = r.sidecarText(src, beside, ".prj"); err != nil {
		return err
	}
	return r.readTable(rows)
}

// guessSeparator picks the separator that gives a header with coordinates, or
// else the most rows of one width.
func (r *reader) guessSeparator(text string) byte {
	best, bestScore := byte(','), 0
	for _, separator := range []byte(separators) {
		rows, _ := splitRows(text[:min(len(text), 1<<20)], separator, headerSearchRows)
		width, score := usualWidth(rows, func(row Feature) int { return len(row.Values) })
		if r.headerWithGeometry(rows) >= 0 {
			score += headerSearchRows
		} else if width < 2 {
			continue
		}
		if score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

// splitter cuts text into cells. Unlike encoding/csv it takes any line end, and
// spaces around quotes and quotes within a value, yet reports a quote that is
// never closed, which would swallow the rows below.
type splitter struct {
	rest      string
	separator byte
	line      int
}

// splitRows returns up to limit rows that are not blank.
func splitRows(text string, separator byte, limit int) (rows []Feature, err error) {
	s := splitter{rest: text, separator: separator, line: 1}
	for width := 0; s.rest != "" && len(rows) < limit; {
		row := Feature{Record: "line " + strconv.Itoa(s.line)}
		if row.Values, err = s.row(width); err != nil {
			return rows, fmt.Errorf("%s: %w", row.Record, err)
		}
		if filled(row) > 0 {
			rows, width = append(rows, row), len(row.Values)
		}
	}
	return rows, nil
}

func (s *splitter) row(width int) ([]string, error) {
	values := make([]string, 0, width)
	for len(values) <= maxFields {
		value, err := s.cell()
		if err != nil {
			return nil, err
		}
		values = append(values, clean(value))
		if s.rest == "" || s.rest[0] != s.separator {
			s.rest = strings.TrimPrefix(strings.TrimPrefix(s.rest, "\r"), "\n")
			s.line++
			return values, nil
		}
		s.rest = s.rest[1:]
	}
	return nil, overLimit(maxFields, "fields")
}

// cellEnd returns the index of the separator or line end that comes next.
func (s *splitter) cellEnd(text string) int {
	for i := range len(text) {
		if c := text[i]; c == s.separator || c == '\n' || c == '\r' {
			return i
		}
	}
	return len(text)
}

func (s *splitter) cell() (string, error) {
	end := s.cellEnd(s.rest)
	value := s.rest[:end]
	if body, ok := strings.CutPrefix(strings.TrimLeft(value, " \t\u00a0"), `"`); ok {
		inner, err := s.quotedCell(s.rest[end-len(body):], end)
		return unformula(inner), err
	}
	s.rest = s.rest[end:]
	return unformula(value), nil
}

// quotedCell reads a cell from after its opening quote. plainEnd is where the
// cell ends if the quote turns out to be part of the value.
func (s *splitter) quotedCell(body string, plainEnd int) (string, error) {
	for i := 0; i < len(body); i++ {
		if body[i] != '"' {
			continue
		}
		if strings.HasPrefix(body[i:], `""`) {
			i++
			continue
		}
		inner, after := body[:i], body[i+1:]
		if end := s.cellEnd(after); clean(after[:end]) == "" {
			s.rest = after[end:]
			s.line += max(strings.Count(inner, "\n"), strings.Count(inner, "\r"))
			return strings.ReplaceAll(inner, `""`, `"`), nil
		}
		if s.cellEnd(inner) < len(inner) {
			break
		}
		value := s.rest[:plainEnd] // such as "Old" Town Hall
		s.rest = s.rest[plainEnd:]
		return value, nil
	}
	return "", fmt.Errorf("the quote before %.30q is not closed; close or remove it", body[:s.cellEnd(body)])
}

// unformula unwraps ="0123", the way to keep leading zeros in a spreadsheet.
func unformula(value string) string {
	if inner, ok := strings.CutPrefix(strings.TrimSpace(value), `="`); ok && strings.Index(inner, `"`) == len(inner)-1 && inner != "" {
		return inner[:len(inner)-1]
	}
	return value
}
