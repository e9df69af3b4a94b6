// Package highstest gives tests the HiGHS library.
package highstest

import (
	"testing"

	"evacgis/internal/highs"
)

// Need loads HiGHS, fetching it if need be, and returns its path. The test
// fails if it cannot be had.
func Need(tb testing.TB) string {
	tb.Helper()
	found, err := highs.Ensure(tb.Context(), nil)
	if err != nil {
		tb.Fatal(err)
	}
	return found.Path
}
