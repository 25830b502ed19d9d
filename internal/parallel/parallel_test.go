package parallel

import (
	"context"
	"errors"
	"slices"
	"testing"
)

func TestEachJobRunsOnce(t *testing.T) {
	calls := make([]int, 100)
	err := Each(t.Context(), 3, len(calls), func(i int) error { calls[i]++; return nil })
	if err != nil || slices.Min(calls) != 1 || slices.Max(calls) != 1 {
		t.Errorf("calls %v, error %v", calls, err)
	}
}

func TestTheLowestErrorWinsThoughItComesLast(t *testing.T) {
	low, highFailed := errors.New("low"), make(chan struct{})
	err := Each(t.Context(), 2, 2, func(i int) error {
		if i == 0 {
			<-highFailed
			return low
		}
		defer close(highFailed)
		return errors.New("high")
	})
	if err != low {
		t.Errorf("error %v, want %v", err, low)
	}
}

func TestNoJobStartsAfterAnErrorOrTheEnd(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, stop := range []func() error{func() error { return errors.New("failed") }, func() error { cancel(); return nil }} {
		calls := 0
		if err := Each(ctx, 1, 10, func(int) error { calls++; return stop() }); err == nil || calls != 1 {
			t.Errorf("%d calls, error %v; want one call and an error", calls, err)
		}
	}
}
