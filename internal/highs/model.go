package highs

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"evacgis/internal/fault"
)

// Inf is an absent bound.
var Inf = math.Inf(1)

// cError is the status that a C function returns on failure.
const cError = -1

// Entry is a coefficient: in a row Index is a column, in a column it is a row.
type Entry struct {
	Index int
	Value float64
}

// Model is a linear or mixed-integer program to minimise. It may be changed
// between solves, and an LP then starts from the last basis. Changes are sent
// to HiGHS in batches, and the first one that fails is reported by Solve. One
// goroutine may use a Model at a time.
type Model struct {
	c          *capi
	h          uintptr
	cols, rows int
	newCols    []vector
	newRows    []vector
	bounds     map[int32][2]float64
	integers   []int32
	mixed      bool
	err        error
}

// vector is a row or column that HiGHS has not seen yet.
type vector struct {
	cost, lo, hi float64
	entries      []Entry
}

// New returns an empty, silent, single-threaded model with no presolve.
// Close frees it.
func New() (*Model, error) {
	c := library.Load()
	if c == nil {
		return nil, fault.Solverf("the HiGHS solver is not loaded; run evacgis doctor")
	}
	m := &Model{c: c, h: c.create(), bounds: map[int32][2]float64{}}
	m.SetOption("output_flag", false)
	m.SetOption("threads", 1)
	// HiGHS 1.15.1's presolve has returned a wrong optimum, with a dual bound to
	// match, on a small MIP of this kind. Bounds rest on these solves.
	m.SetOption("presolve", "off")
	m.watchInterrupts()
	return m, nil
}

// Close frees the model.
func (m *Model) Close() {
	if m.h != 0 {
		m.c.destroy(m.h)
		m.h = 0
	}
}

// Cols returns the number of columns.
func (m *Model) Cols() int { return m.cols }

// Rows returns the number of rows.
func (m *Model) Rows() int { return m.rows }

// SetOption sets a HiGHS option to a bool, int, float64 or string.
func (m *Model) SetOption(name string, value any) {
	status := int32(cError)
	switch v := value.(type) {
	case bool:
		flag := int32(0)
		if v {
			flag = 1
		}
		status = m.c.boolOption(m.h, name, flag)
	case int:
		status = m.c.intOption(m.h, name, int32(min(v, math.MaxInt32)))
	case float64:
		status = m.c.doubleOption(m.h, name, v)
	case string:
		status = m.c.stringOption(m.h, name, v)
	}
	m.check(status, "the option "+name)
}

// AddCol adds a continuous variable and returns its index. The entries name
// distinct rows.
func (m *Model) AddCol(cost, lo, hi float64, entries ...Entry) int {
	col := vector{cost: cost, lo: lo, hi: hi}
	firstNew := m.rows - len(m.newRows)
	for _, e := range entries {
		if e.Index < firstNew {
			col.entries = append(col.entries, e)
			continue
		}
		row := &m.newRows[e.Index-firstNew]
		row.entries = append(row.entries, Entry{m.cols, e.Value})
	}
	m.newCols = append(m.newCols, col)
	m.cols++
	return m.cols - 1
}

// AddIntegerCol is AddCol for a variable that takes whole values.
func (m *Model) AddIntegerCol(cost, lo, hi float64, entries ...Entry) int {
	col := m.AddCol(cost, lo, hi, entries...)
	m.integers = append(m.integers, int32(col))
	m.mixed = true
	return col
}

// AddRow adds lo ≤ Σ entries ≤ hi and returns its index. The entries name
// distinct columns.
func (m *Model) AddRow(lo, hi float64, entries ...Entry) int {
	m.newRows = append(m.newRows, vector{lo: lo, hi: hi, entries: slices.Clone(entries)})
	m.rows++
	return m.rows - 1
}

// SetBounds changes a column's bounds.
func (m *Model) SetBounds(col int, lo, hi float64) {
	m.bounds[int32(col)] = [2]float64{lo, hi}
}

// SetRowBounds changes a row's bounds.
func (m *Model) SetRowBounds(row int, lo, hi float64) {
	m.flush()
	m.check(m.c.rowBounds(m.h, 1, []int32{int32(row)}, []float64{lo}, []float64{hi}), "a row's bounds")
}

// SetCost changes a column's cost.
func (m *Model) SetCost(col int, cost float64) {
	m.flush()
	m.check(m.c.colCosts(m.h, 1, []int32{int32(col)}, []float64{cost}), "a cost")
}

// DeleteRows removes rows, given in rising order; later rows move up. The basis
// survives if all of them are basic.
func (m *Model) DeleteRows(rows []int) {
	m.flush()
	m.check(m.c.deleteRows(m.h, int32(len(rows)), narrow(rows)), "the removal of rows")
	m.rows -= len(rows)
}

// DeleteCols removes columns, given in rising order; later columns move up. The
// basis survives if none of them is basic.
func (m *Model) DeleteCols(cols []int) {
	m.flush()
	m.check(m.c.deleteCols(m.h, int32(len(cols)), narrow(cols)), "the removal of columns")
	m.cols -= len(cols)
}

// SetStart gives the next MIP solve the values of some or all columns.
func (m *Model) SetStart(values ...Entry) {
	m.flush()
	_, index, value := pack([]vector{{entries: values}})
	m.check(m.c.setStart(m.h, int32(len(index)), index, value), "a starting point")
}

// Basis is the state of an LP's columns and rows at a vertex.
type Basis struct {
	Cols, Rows []int32
}

// Basic is the state of a basic column or row.
const Basic = 1

// Basis returns the basis of the LP that was just solved.
func (m *Model) Basis() Basis {
	m.flush()
	b := Basis{make([]int32, m.cols), make([]int32, m.rows)}
	m.check(m.c.getBasis(m.h, b.Cols, b.Rows), "a request for the basis")
	return b
}

// SetBasis starts the next solve from a basis saved when the model had its
// present columns and rows.
func (m *Model) SetBasis(b Basis) {
	m.flush()
	if len(b.Cols) != m.cols || len(b.Rows) != m.rows {
		m.check(cError, "a basis of another size")
		return
	}
	m.check(m.c.setBasis(m.h, b.Cols, b.Rows), "a basis")
}

func (m *Model) flush() {
	if n := int32(len(m.newCols)); n > 0 {
		cost, lo, hi := limits(m.newCols)
		start, index, value := pack(m.newCols)
		m.check(m.c.addCols(m.h, n, cost, lo, hi, int32(len(index)), start, index, value), "new columns")
		m.newCols = nil
	}
	if n := int32(len(m.newRows)); n > 0 {
		_, lo, hi := limits(m.newRows)
		start, index, value := pack(m.newRows)
		m.check(m.c.addRows(m.h, n, lo, hi, int32(len(index)), start, index, value), "new rows")
		m.newRows = nil
	}
	if n := len(m.integers); n > 0 {
		m.check(m.c.integrality(m.h, int32(n), m.integers, slices.Repeat([]int32{1}, n)), "integer columns")
		m.integers = nil
	}
	if n := len(m.bounds); n > 0 {
		set := slices.Sorted(maps.Keys(m.bounds))
		lo, hi := make([]float64, n), make([]float64, n)
		for k, col := range set {
			lo[k], hi[k] = m.bounds[col][0], m.bounds[col][1]
		}
		m.check(m.c.colBounds(m.h, int32(n), set, lo, hi), "column bounds")
		clear(m.bounds)
	}
}

func (m *Model) check(status int32, what string) {
	if status == cError && m.err == nil {
		m.err = fmt.Errorf("it refused %s", what)
	}
}

func limits(vectors []vector) (cost, lo, hi []float64) {
	for _, v := range vectors {
		cost, lo, hi = append(cost, v.cost), append(lo, v.lo), append(hi, v.hi)
	}
	return cost, lo, hi
}

func pack(vectors []vector) (start, index []int32, value []float64) {
	for _, v := range vectors {
		start = append(start, int32(len(index)))
		for _, e := range v.entries {
			index, value = append(index, int32(e.Index)), append(value, e.Value)
		}
	}
	return start, index, value
}

func narrow(indices []int) []int32 {
	out := make([]int32, len(indices))
	for k, index := range indices {
		out[k] = int32(index)
	}
	return out
}
