package highs

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/ebitengine/purego"

	"evacgis/internal/fault"
)

// Status says how a solve ended.
type Status int

// The ways in which a solve can end without an error.
const (
	Optimal Status = iota
	// Infeasible also covers "unbounded or infeasible".
	Infeasible
	// Stopped means that the context ended or that a limit was reached.
	Stopped
)

// Solution is the result of a solve.
type Solution struct {
	Status Status
	// Objective is the value of Values, +Inf if there are none.
	Objective float64
	// Bound is proven to be at most the optimum: a MIP's dual bound, a solved
	// LP's objective, +Inf if infeasible, and −Inf if nothing is known.
	Bound float64
	// Values holds the columns and Activities the rows of a feasible point, or
	// nil if none was found.
	Values, Activities []float64
	// Duals and ReducedCosts belong to a solved LP: a column's reduced cost is
	// its cost less Σ dual × coefficient.
	Duals, ReducedCosts []float64
	Iterations          int
}

// Values of the C API's model status, solution status and callback type.
const (
	cEmpty, cOptimal, cInfeasible, cUnboundedOrInfeasible = 6, 7, 8, 9
	cObjectiveBound, cTimeLimit, cIterationLimit          = 11, 13, 14
	cSolutionLimit, cInterrupt                            = 16, 17

	cFeasible = 2

	cSimplexInterrupt, cIpmInterrupt, cMipInterrupt = 1, 2, 6
)

// deadlineSlack puts the solver's own time limit just after the context's, so
// that a solve never stops for time while its context still looks alive.
const deadlineSlack = 50 * time.Millisecond

// running maps the handle of each model being solved to its context.
var running sync.Map

// interruptCallback is made once, because callbacks are never freed.
var interruptCallback = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(_, _, _ uintptr, interrupt *int32, handle uintptr) uintptr {
		if interrupt == nil {
			return 0
		}
		*interrupt = 0
		if ctx, ok := running.Load(handle); ok && ctx.(context.Context).Err() != nil {
			*interrupt = 1
		}
		return 0
	})
})

func (m *Model) watchInterrupts() {
	m.check(m.c.setCallback(m.h, interruptCallback(), m.h), "the callback")
	for _, kind := range []int32{cSimplexInterrupt, cIpmInterrupt, cMipInterrupt} {
		m.check(m.c.startCallback(m.h, kind), "the callback")
	}
}

// Solve optimises the model until it is done or ctx ends. HiGHS does not look
// for interrupts in every phase, so a caller with a hard deadline should not
// wait for it. A solve that fails is tried afresh with scaling, then by the primal simplex; if it
// still fails, the model is saved and the error says where.
func (m *Model) Solve(ctx context.Context) (Solution, error) {
	m.flush()
	running.Store(m.h, ctx)
	defer running.Delete(m.h)
	// HiGHS keeps its task scheduler in thread-local storage.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	for attempt := 0; m.err == nil; attempt++ {
		if ctx.Err() != nil {
			return Solution{Status: Stopped, Objective: Inf, Bound: -Inf}, nil
		}
		m.limitTime(ctx)
		m.c.run(m.h)
		switch code := m.c.modelStatus(m.h); code {
		case cOptimal, cEmpty:
			return m.solution(Optimal), nil
		case cInfeasible, cUnboundedOrInfeasible:
			return Solution{Status: Infeasible, Objective: Inf, Bound: Inf}, nil
		case cObjectiveBound, cTimeLimit, cIterationLimit, cSolutionLimit, cInterrupt:
			return m.solution(Stopped), nil
		default:
			m.prepareRetry(attempt, code)
		}
	}
	return Solution{}, m.failure()
}

func (m *Model) limitTime(ctx context.Context) {
	seconds := Inf
	if deadline, ok := ctx.Deadline(); ok {
		seconds = (max(time.Until(deadline), 0) + deadlineSlack).Seconds()
	}
	m.c.zeroClocks(m.h)
	m.SetOption("time_limit", seconds)
}

func (m *Model) prepareRetry(attempt int, code int32) {
	m.c.clearSolver(m.h)
	switch attempt {
	case 0:
		const equilibrate = 2
		m.SetOption("simplex_scale_strategy", equilibrate)
	case 1:
		const primal = 4
		m.SetOption("simplex_strategy", primal)
	default:
		m.err = fmt.Errorf("it ended with model status %d", code)
	}
}

func (m *Model) solution(status Status) Solution {
	s := Solution{Status: status, Objective: Inf, Bound: -Inf}
	var iterations, primal int32
	m.c.intInfo(m.h, "simplex_iteration_count", &iterations)
	m.c.intInfo(m.h, "primal_solution_status", &primal)
	s.Iterations = max(int(iterations), 0)
	if status == Optimal || primal == cFeasible {
		m.c.doubleInfo(m.h, "objective_function_value", &s.Objective)
		s.Values, s.Activities = make([]float64, m.cols), make([]float64, m.rows)
		if status == Optimal && !m.mixed {
			s.ReducedCosts, s.Duals = make([]float64, m.cols), make([]float64, m.rows)
			s.Bound = s.Objective
		}
		m.c.getSolution(m.h, s.Values, s.ReducedCosts, s.Activities, s.Duals)
	}
	if m.mixed {
		m.c.doubleInfo(m.h, "mip_dual_bound", &s.Bound)
	}
	return s
}

func (m *Model) failure() error {
	saved := "the model could not be saved"
	if f, err := os.CreateTemp("", "evacgis-*.mps"); err == nil && f.Close() == nil && m.c.writeModel(m.h, f.Name()) != cError {
		saved = "the model is saved in " + f.Name()
	}
	return fault.Solverf("HiGHS %s failed: %v; %s. Look for extreme values in the input, and run evacgis doctor", Version(), m.err, saved)
}
