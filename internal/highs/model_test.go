package highs

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"evacgis/internal/fault"
)

func newModel(t *testing.T) *Model {
	t.Helper()
	if _, err := Ensure(t.Context(), nil); err != nil {
		t.Fatal(err)
	}
	m, err := New()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(m.Close)
	return m
}

func solveTo(t *testing.T, m *Model, want float64) Solution {
	t.Helper()
	s, err := m.Solve(t.Context())
	if err != nil || s.Status != Optimal || math.Abs(s.Objective-want) > 1e-9 || math.Abs(s.Bound-want) > 1e-6 {
		t.Fatalf("got %+v, %v; want the optimum %v", s, err, want)
	}
	return s
}

func TestGrowingLP(t *testing.T) {
	m := newModel(t)
	x := m.AddCol(2, 0, Inf)
	demand := m.AddRow(4, Inf, Entry{x, 1})
	y := m.AddCol(3, 0, Inf, Entry{demand, 1})
	if s := solveTo(t, m, 8); s.Duals[demand] != 2 || s.ReducedCosts[y] != 1 {
		t.Errorf("duals %v, reduced costs %v", s.Duals, s.ReducedCosts)
	}
	limit := m.AddRow(-Inf, 1, Entry{x, 1})
	solveTo(t, m, 11)
	basis := m.Basis()
	m.SetBounds(y, 0, 1)
	if s, err := m.Solve(t.Context()); err != nil || s.Status != Infeasible {
		t.Fatalf("got %+v, %v; want infeasible", s, err)
	}
	m.SetBounds(y, 0, Inf)
	m.SetBasis(basis)
	if s := solveTo(t, m, 11); s.Iterations != 0 {
		t.Errorf("%d iterations from the optimal basis", s.Iterations)
	}
	cheap := m.AddCol(1, 0, 2, Entry{demand, 1})
	solveTo(t, m, 7)
	m.DeleteRows([]int{limit})
	solveTo(t, m, 6)
	m.DeleteCols([]int{cheap})
	m.SetCost(x, 5)
	m.SetRowBounds(demand, 2, Inf)
	solveTo(t, m, 6)
}

func TestMIPWithStart(t *testing.T) {
	m := newModel(t)
	x, y := m.AddIntegerCol(-5, 0, 9), m.AddIntegerCol(-4, 0, 9)
	m.AddRow(-Inf, 24, Entry{x, 6}, Entry{y, 4})
	m.AddRow(-Inf, 6, Entry{x, 1}, Entry{y, 2})
	m.SetStart(Entry{x, 1}, Entry{y, 1})
	solveTo(t, m, -20)
}

// A market-split problem takes hours to settle.
func TestCancelStopsAHardMIP(t *testing.T) {
	m := newModel(t)
	rng := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		m.AddIntegerCol(0, 0, 1)
	}
	for range 7 {
		var row []Entry
		sum := 0.0
		for col := range 60 {
			row = append(row, Entry{col, float64(rng.IntN(100))})
			sum += row[col].Value
		}
		m.AddRow(math.Floor(sum/2), math.Floor(sum/2), row...)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(100*time.Millisecond, cancel).Stop()
	if s, err := m.Solve(ctx); err != nil || s.Status != Stopped || s.Bound > 1e-9 {
		t.Fatalf("got %+v, %v; want a stop", s, err)
	}
}

func TestRefusedChangeIsASolverFault(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	m := newModel(t)
	m.AddRow(0, 1, Entry{5, 1})
	if _, err := m.Solve(t.Context()); fault.ExitCode(err) != fault.ExitSolver {
		t.Fatalf("got %v, want a solver fault", err)
	}
}
