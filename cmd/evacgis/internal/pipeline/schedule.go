package pipeline

import (
	"context"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"evacgis/internal/fault"
	"evacgis/model/problem"
)

// job does the i-th of several runs.
type job func(ctx context.Context, i int, deadline func() time.Time) error

// each calls a job for 0 to n−1, several at once, and returns the first error,
// which also cancels the other jobs. Each job's deadline gives it an equal
// share of the time that is left when it asks; what one job does not use
// passes to the later ones.
func (ss *session) each(ctx context.Context, n int, do job) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	workers := workersFor(n)
	var (
		next    atomic.Int64
		failure atomic.Pointer[error]
		running sync.WaitGroup
	)
	for range workers {
		running.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && failure.Load() == nil; i = int(next.Add(1)) - 1 {
				deadline := func() time.Time { return share(ss.deadline(), (n-i+workers-1)/workers) }
				if err := fault.Catch(func() error { return do(ctx, i, deadline) }); err != nil {
					failure.CompareAndSwap(nil, &err)
					cancel()
				}
			}
		})
	}
	running.Wait()
	if err := failure.Load(); err != nil {
		return *err
	}
	return nil
}

// workersFor returns how many of n solves run at once. Each keeps between one and two cores busy.
func workersFor(n int) int { return min(n, runtime.GOMAXPROCS(0)/2+1) }

// noTimeFor reports whether one more plan, after so many, could not be written within the time limit.
func (ss *session) noTimeFor(made int) bool {
	ss.mu.Lock()
	defer ss.mu.Unlock()
	return made > 0 && time.Since(ss.started)+time.Duration(made+1-ss.drafted)*ss.writing > ss.settings.TimeLimit+grace/3
}

// share returns the end of the first of several equal turns before a deadline.
func share(deadline time.Time, turns int) time.Time {
	return time.Now().Add(time.Until(deadline) / time.Duration(turns))
}

// most returns the end of all but the last fifth of the time before a deadline.
func most(deadline time.Time) time.Time {
	return deadline.Add(-time.Until(deadline) / 5)
}

// worse returns the status that says more about unfinished work.
func worse(a, b problem.Status) problem.Status {
	for _, status := range []problem.Status{problem.Unproven, problem.Interrupted, problem.TimeLimit, problem.Stalled} {
		if a == status || b == status {
			return status
		}
	}
	return problem.Optimal
}

// meter adds up how far a command's calls of the model have come.
type meter struct {
	// total is the number of calls, set before the first.
	total int
	mu    sync.Mutex
	sum   float64
}

// call returns a function that records the progress of one more call, from 0
// to 1, and returns that of all.
func (m *meter) call() func(done float64) float64 {
	before := 0.0
	return func(done float64) float64 {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.sum, before = m.sum+done-before, done
		return m.sum / float64(m.total)
	}
}

// progress estimates how much of a solve is done: by the time spent or by the
// orders of magnitude through which the gap has closed, whichever is further.
func progress(gap, target float64, spent, allowed time.Duration) float64 {
	const finest = 1e-6
	done := spent.Seconds() / max(allowed.Seconds(), finest)
	if closed := math.Log(max(gap, finest)) / math.Log(max(target, finest)); closed > done {
		done = closed
	}
	return min(done, 1)
}
