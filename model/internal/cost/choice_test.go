package cost

import (
	"math"
	"testing"

	"evacgis/model/problem"
)

func TestLongestIsTheLastLengthWithinALimit(t *testing.T) {
	for _, limit := range []float64{0, 0.1, 1, 7.3, 1234.5} {
		if longest := Longest(limit); !problem.Within(longest, limit) || problem.Within(math.Nextafter(longest, math.Inf(1)), limit) {
			t.Errorf("limit %v: got %v", limit, longest)
		}
	}
}
