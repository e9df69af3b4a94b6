package ingest

import (
	"slices"
	"strings"

	"evacgis/ingest/graph"
	"evacgis/ingest/internal/layer"
	"evacgis/internal/words"
)

// filter keeps the rows that meet "FIELD=A,B" or "FIELD!=A,B", whatever their
// letter case. It returns the former numbers of the rows it keeps.
func (t *table) filter(expression string) (rows []int) {
	keep := t.matching(t.audit.Role+"-filter", expression)
	var kept []layer.Feature
	for row, f := range t.Features {
		if keep == nil || keep[row] {
			rows, kept = append(rows, row), append(kept, f)
		}
	}
	t.Features = kept
	return rows
}

func splitFilter(expression string) (field, list string, negated bool) {
	field, list, ok := strings.Cut(expression, "=")
	if field, negated = strings.CutSuffix(field, "!"); !ok {
		return "", "", false
	}
	return unquote(field), list, negated
}

// matching returns whether each row meets the expression, or nil for all. A
// value that no row has is an error when nothing else matches, and a warning
// otherwise.
func (t *table) matching(flag, expression string) []bool {
	if expression == "" {
		return nil
	}
	field, list, negated := splitFilter(expression)
	if field == "" {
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
		values := spellingsOf(strings.ToLower(unquote(item)), count)
		for _, value := range values {
			wanted[value] = true
		}
		if values == nil {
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

// spellingsOf returns value if the column has it, or else the column's values
// that are the same whole number, as 0115 and 115.0 are 115.
func spellingsOf(value string, count map[string]int) (values []string) {
	if count[value] > 0 {
		return []string{value}
	}
	for other := range count {
		if joinForm(other) == joinForm(value) {
			values = append(values, other)
		}
	}
	return values
}

// filterOut marks a place that --population-filter does not select.
func filterOut(p *graph.Place, selected bool) {
	if !selected && p.Excluded == "" {
		p.Excluded = graph.FilteredOut
	}
}

func unquote(s string) string { return strings.Trim(strings.TrimSpace(s), `"'`) }
