package ingest

import (
	"slices"
	"strings"

	"evacgis/ingest/internal/layer"
	"evacgis/internal/words"
)

// filter keeps the rows that meet "FIELD=A,B" or "FIELD!=A,B", whatever their
// letter case. A value that no row has is an error when nothing else matches,
// and a warning otherwise. It returns the former numbers of the rows it keeps.
func (t *table) filter(expression string) (rows []int) {
	keep := t.parseFilter(expression)
	var kept []layer.Feature
	for row, f := range t.Features {
		if keep == nil || keep[row] {
			rows, kept = append(rows, row), append(kept, f)
		}
	}
	t.Features = kept
	return rows
}

// parseFilter returns whether each row meets the expression, or nil for all.
func (t *table) parseFilter(expression string) []bool {
	if expression == "" {
		return nil
	}
	flag := t.audit.Role + "-filter"
	field, list, ok := strings.Cut(expression, "=")
	field, negated := strings.CutSuffix(field, "!")
	if field = unquote(field); !ok || field == "" {
		t.failf("--%s is %q; write FIELD=VALUE or FIELD=A,B with one of the fields %s", flag, expression, t.fieldList())
		return nil
	}
	c := t.find(flag, field, "").as("filter")
	count, wanted := c.tally(), map[string]bool{}
	items := strings.Split(strings.TrimPrefix(list, "="), ",")
	if count[strings.ToLower(unquote(list))] > 0 {
		items = []string{list} // one value with a comma in it
	}
	var unseen []string
	for _, item := range items {
		value := strings.ToLower(unquote(item))
		if wanted[value] = true; count[value] == 0 {
			unseen = append(unseen, quoted(unquote(item)))
		}
	}
	keep := make([]bool, len(t.Features))
	for row := range keep {
		keep[row] = wanted[strings.ToLower(c.text(row))] != negated
	}
	if !slices.Contains(keep, true) {
		t.failf("--%s %q matches no row; the values of %s are %s", flag, expression, field, distinct(c.texts(), 30))
		return nil
	}
	if len(unseen) > 0 {
		t.warnf("filter", "no row has %s in %s, whose values are %s.", words.List(unseen, 5), field, distinct(c.texts(), 30))
	}
	return keep
}

func unquote(s string) string { return strings.Trim(strings.TrimSpace(s), `"'`) }
