package pipeline

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"evacgis/internal/fault"
)

func TestALateSweepTriesValuesUntilOneHasAPlan(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ss, noPlan := minuteSession(t), fault.Infeasiblef("too few shelters")
		time.Sleep(2 * ss.settings.TimeLimit)
		// Two run at once. The third and fourth begin with no plan made, and the fifth after one.
		want, kept := []error{noPlan, noPlan, nil, nil, errNoTime}, make([]bool, 5)
		got, err := ss.eachStep(t.Context(), len(want), func(_ context.Context, i int, _ func() time.Time) error {
			time.Sleep(time.Duration(1+i) * time.Second)
			if i < 2 {
				return noPlan
			}
			return nil
		}, func(_ context.Context, i int) error {
			kept[i] = true
			return nil
		})
		if err != nil || !slices.EqualFunc(got, want, errors.Is) || !slices.Equal(kept, []bool{false, false, true, true, false}) {
			t.Errorf("the values ended with %v and %v were kept (%v), want %v", got, kept, err, want)
		}
	})
}

func TestAPlanThatCannotBeKeptEndsASweep(t *testing.T) {
	unwritable := fault.Inputf("cannot write to the output folder")
	_, err := minuteSession(t).eachStep(t.Context(), 3,
		func(context.Context, int, func() time.Time) error { return nil },
		func(context.Context, int) error { return unwritable })
	if !errors.Is(err, unwritable) {
		t.Errorf("got %v, want the failure to write", err)
	}
}
