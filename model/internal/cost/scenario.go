package cost

import (
	"cmp"
	"math"
	"slices"

	"evacgis/model/problem"
)

// Part is the amount that one origin contributes to something.
type Part struct {
	Origin int
	Amount float64
}

// Scenario lists, by origin, the share of its deviation by which each count is
// above nominal. No cost falls when a count rises, so the worst case is of this form.
type Scenario []Part

// Counts returns the evacuees at each origin in a scenario.
func Counts(in *problem.Instance, s Scenario) []float64 {
	counts := make([]float64, len(in.Origins))
	for i, o := range in.Origins {
		counts[i] = o.Nominal
	}
	for _, up := range s {
		counts[up.Origin] *= 1 + up.Amount*in.Origins[up.Origin].Deviation
	}
	return counts
}

// AddPart adds an amount to a list that is being built origin by origin.
func AddPart(parts []Part, origin int, amount float64) []Part {
	if last := len(parts) - 1; last >= 0 && parts[last].Origin == origin {
		parts[last].Amount += amount
		return parts
	}
	return append(parts, Part{origin, amount})
}

// SortParts puts the largest amounts first.
func SortParts(parts []Part) {
	slices.SortFunc(parts, func(a, b Part) int {
		return cmp.Or(cmp.Compare(b.Amount, a.Amount), cmp.Compare(a.Origin, b.Origin))
	})
}

// Leaders returns the origins with the largest positive gains that a budget
// covers in whole or in part, the largest first.
func Leaders(gain []float64, budget float64) []Part {
	size := int(min(math.Ceil(budget), float64(len(gain))))
	best := make([]Part, 0, size+1)
	floor := 0.0
	for i, g := range gain {
		if g <= floor || size == 0 {
			continue
		}
		at := len(best)
		best = append(best, Part{})
		for ; at > 0 && best[at-1].Amount < g; at-- {
			best[at] = best[at-1]
		}
		best[at] = Part{Origin: i, Amount: g}
		if len(best) >= size {
			best = best[:size]
			floor = best[size-1].Amount
		}
	}
	return best
}

// Top returns the scenario that maximises Σ gain_i δ_i within a budget.
func Top(gain []float64, budget float64) Scenario {
	s := Leaders(gain, budget)
	for rank := range s {
		s[rank].Amount = min(budget-float64(rank), 1)
	}
	SortByOrigin(s)
	return s
}

// TopValue returns that maximum, and the least gain that it takes; 0 if the
// budget does not bind.
func TopValue(gain []float64, budget float64) (total, threshold float64) {
	best := Leaders(gain, budget)
	for rank, p := range best {
		total += p.Amount * min(budget-float64(rank), 1)
	}
	if len(best) > 0 && float64(len(best)) >= budget {
		threshold = best[len(best)-1].Amount
	}
	return total, threshold
}

// SortByOrigin puts a scenario in its usual order.
func SortByOrigin(s Scenario) {
	slices.SortFunc(s, func(x, y Part) int { return cmp.Compare(x.Origin, y.Origin) })
}
