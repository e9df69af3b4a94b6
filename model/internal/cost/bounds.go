package cost

import (
	"errors"
	"fmt"
	"math"
)

// Rounding error and the LP solver's tolerances may carry a lower bound past an
// upper one by the share crossShare of the cost, plus crossKits.
const crossShare, crossKits = 1e-6, 1e-5

// ErrCrossed is wrapped by the error for bounds that contradict each other.
var ErrCrossed = errors.New("internal error: the bounds contradict each other")

// Beyond returns a cost that is above an upper bound by a little more than rounding error.
func Beyond(upper float64) float64 { return upper + 2*(crossShare*math.Abs(upper)+crossKits) }

// CheckBounds returns an error if lower is above upper by more than rounding
// error, or if either is not a number.
func CheckBounds(lower, upper float64) error {
	if lower <= upper+crossShare*math.Abs(upper)+crossKits {
		return nil
	}
	return fmt.Errorf("%w, as %.9g is claimed to be at most %.9g. The plan keeps the model's rules, but nothing is proven about its cost. "+
		"This is a fault in evacgis; please report it with your command. Weights that are closer in size may avoid it", ErrCrossed, lower, upper)
}
