package parallel

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestEveryStepRunsOnce(t *testing.T) {
	calls := make([]int, 100)
	if err := For(t.Context(), len(calls), func(i int) { calls[i]++ }); err != nil {
		t.Fatal(err)
	}
	if slices.Min(calls) != 1 || slices.Max(calls) != 1 {
		t.Errorf("calls: %v", calls)
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "broken step") {
			t.Errorf("recovered %q", cause)
		}
	}()
	t.Errorf("returned %v", For(t.Context(), 4, func(int) { panic("broken step") }))
}
