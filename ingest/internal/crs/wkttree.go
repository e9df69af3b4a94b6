package crs

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	maxWKTBytes = 1 << 16
	maxWKTDepth = 16
)

// node is KEYWORD[values, children]. Its methods accept nil, for an absent node.
type node struct {
	keyword  string
	values   []string
	children []*node
}

var (
	wktToken  = regexp.MustCompile(`"(?:[^"]|"")*"|[\[\]()"]|[^\s,"\[\]()]+`)
	errBadWKT = errors.New("the WKT of the coordinate system is malformed")
)

func parseWKT(text string) (*node, error) {
	if len(text) > maxWKTBytes {
		return nil, errBadWKT
	}
	open := []*node{{}}
	for _, token := range wktToken.FindAllString(text, -1) {
		top := open[len(open)-1]
		switch last := len(top.values) - 1; token {
		case "[", "(":
			if last < 0 || len(open) > maxWKTDepth {
				return nil, errBadWKT
			}
			child := &node{keyword: strings.ToUpper(top.values[last])}
			top.values, top.children = top.values[:last], append(top.children, child)
			open = append(open, child)
		case "]", ")":
			if open = open[:len(open)-1]; len(open) == 0 {
				return nil, errBadWKT
			}
		case `"`:
			return nil, errBadWKT
		default:
			top.values = append(top.values, strings.Trim(token, `"`))
		}
	}
	if len(open) != 1 || len(open[0].children) == 0 {
		return nil, errBadWKT
	}
	return open[0], nil
}

// all returns the children that have one of the keywords.
func (n *node) all(keywords ...string) (found []*node) {
	if n == nil {
		return nil
	}
	for _, c := range n.children {
		if slices.Contains(keywords, c.keyword) {
			found = append(found, c)
		}
	}
	return found
}

func (n *node) child(keywords ...string) *node {
	if found := n.all(keywords...); found != nil {
		return found[0]
	}
	return nil
}

func (n *node) value(i int) string {
	if n == nil || i >= len(n.values) {
		return ""
	}
	return n.values[i]
}

func (n *node) name() string { return n.value(0) }

// number returns NaN for a value that is absent or not a finite number.
func (n *node) number(i int) float64 {
	v, err := strconv.ParseFloat(n.value(i), 64)
	if err != nil || math.IsInf(v, 0) {
		return math.NaN()
	}
	return v
}

// unit returns the size, in metres or radians, of the unit given in the node
// or on its first axis.
func (n *node) unit(otherwise float64) float64 {
	for _, holder := range []*node{n, n.child("AXIS")} {
		if unit := holder.child("UNIT", "LENGTHUNIT", "ANGLEUNIT"); unit != nil {
			return unit.number(1)
		}
	}
	return otherwise
}
