// Package parallel spreads independent steps over the cores.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// For calls step(0) to step(n−1) on all cores and waits for them. When ctx ends
// it starts no further step and returns the context's error. A panic in a step is
// raised again in the caller, with the step's stack.
func For(ctx context.Context, n int, step func(i int)) error {
	var next atomic.Int64
	var panicked atomic.Value
	var workers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					panicked.Store(fmt.Sprintf("%v\n%s", cause, debug.Stack()))
				}
			}()
			for ctx.Err() == nil && panicked.Load() == nil {
				i := int(next.Add(1)) - 1
				if i >= n {
					return
				}
				step(i)
			}
		})
	}
	workers.Wait()
	if cause := panicked.Load(); cause != nil {
		panic(cause)
	}
	return ctx.Err()
}
