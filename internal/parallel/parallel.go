// Package parallel spreads numbered jobs over a few goroutines.
package parallel

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
)

// Each calls do for 0 to n-1, and starts no more calls once one has failed or ctx has ended.
// Jobs start in order, so it can return the error of the lowest that fails, whatever the timing.
func Each(ctx context.Context, workers, n int, do func(i int) error) error {
	var group sync.WaitGroup
	var taken atomic.Int64
	var failed atomic.Bool
	errs := make([]error, n)
	for range min(workers, n) {
		group.Go(func() {
			for !failed.Load() && ctx.Err() == nil {
				i := int(taken.Add(1)) - 1
				if i >= n {
					return
				}
				if errs[i] = do(i); errs[i] != nil {
					failed.Store(true)
				}
			}
		})
	}
	group.Wait()
	return cmp.Or(ctx.Err(), cmp.Or(errs...))
}
