// Package parallel spreads independent steps over the cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls step(0) to step(n−1) on all cores and waits for them. When ctx ends
// it starts no further step and returns the context's error.
func For(ctx context.Context, n int, step func(i int)) error {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for ctx.Err() == nil {
				i := int(next.Add(1)) - 1
				if i >= n {
					return
				}
				step(i)
			}
		})
	}
	workers.Wait()
	return ctx.Err()
}
