package cost

import (
	"math"
	"slices"

	"evacgis/model/problem"
)

// Turnout says at which counts a shelter's arrivals are taken.
type Turnout int

// The turnouts, and their number.
const (
	InScenario Turnout = iota
	Expected
	High
	Turnouts
)

// roomTol is the share of a level by which rounding error may carry arrivals past it.
const roomTol = 1e-9

// Hinge is a cost on the arrivals at a shelter that is open by b:
// Weight·(arrivals − Level·b)+. With an infinite weight it is a constraint. Every
// method works from a shelter's list of hinges, so a further cost of this form needs
// only an entry in Hinges.
type Hinge struct {
	Turnout       Turnout
	Level, Weight float64
}

// At returns the cost at an open shelter.
func (h Hinge) At(arrivals float64) float64 {
	if h.Turnout == InScenario || arrivals > h.Level*(1+2*roomTol) {
		return h.Weight * max(arrivals-h.Level, 0)
	}
	return 0
}

// Hinges returns what a shelter's capacity, if it has one, adds to the cost.
func Hinges(in *problem.Instance, shelter int) []Hinge {
	capacity := in.Shelters[shelter].Capacity
	switch {
	case capacity == 0:
		return nil
	case in.Assignment == problem.Capacity:
		return []Hinge{{High, capacity, in.OverflowWeight}, {Expected, capacity, in.OverflowWeight}}
	}
	return []Hinge{{InScenario, capacity, in.OverflowWeight}}
}

// Hinged reports whether some shelter has a hinge that depends on the scenario.
func (t *Table) Hinged() bool {
	return slices.ContainsFunc(t.Hinges, func(hinges []Hinge) bool { return len(hinges) > 0 })
}

// HingeCost returns the sum of some hinges at the same arrivals.
func HingeCost(hinges []Hinge, arrivals float64) (total float64) {
	for _, h := range hinges {
		total += h.At(arrivals)
	}
	return total
}

// Persons returns an origin's count at the Expected or the High turnout.
func Persons(in *problem.Instance, turnout Turnout, origin int) float64 {
	if turnout == High {
		return in.HighTurnout(origin)
	}
	return in.Origins[origin].Nominal
}

// Arrivals returns each shelter's arrivals at the Expected or the High turnout.
func Arrivals(in *problem.Instance, turnout Turnout, flows []problem.Flow) []float64 {
	arrivals := make([]float64, len(in.Shelters))
	for _, f := range flows {
		arrivals[f.Shelter] += f.Share * Persons(in, turnout, f.Origin)
	}
	return arrivals
}

// FirstStageCost returns the sum of the hinges that no scenario changes, with the
// shelters open by these degrees; nil counts all as open.
func FirstStageCost(in *problem.Instance, flows []problem.Flow, open []float64) (total float64) {
	var arrivals [Turnouts][]float64
	for j := range in.Shelters {
		for _, h := range Hinges(in, j) {
			if h.Turnout == InScenario {
				continue
			}
			if arrivals[h.Turnout] == nil {
				arrivals[h.Turnout] = Arrivals(in, h.Turnout, flows)
			}
			if open != nil {
				h.Level *= open[j]
			}
			total += h.At(arrivals[h.Turnout][j])
		}
	}
	return total
}

// HingeFloor returns the least that the hinges can cost in the scenario with the
// most evacuees, and by turnout the least that one more person then adds.
func (t *Table) HingeFloor() (total float64, marginal [Turnouts]float64) {
	everyone := [Turnouts]float64{InScenario: t.PeakEvacuees()}
	for i := range t.Origins {
		everyone[Expected] += Persons(t.Instance, Expected, i)
		everyone[High] += Persons(t.Instance, High, i)
	}
	for k, h := range Hinges(t.Instance, 0) {
		room := t.mostRoom(k, h)
		if over := everyone[h.Turnout] - room; over > room*roomTol {
			total += h.Weight * over
			marginal[h.Turnout] += h.Weight
		}
	}
	return total, marginal
}

// SteepestHinge returns the most that one hinge charges for a person.
func (t *Table) SteepestHinge() float64 { return t.OverflowWeight }

// mostRoom returns the largest sum of N shelters' levels in their kth hinge, +Inf if
// one has no such hinge that is like the given one.
func (t *Table) mostRoom(k int, like Hinge) float64 {
	levels, forced, left := make([]float64, len(t.Shelters)), 0.0, t.Open
	for j, s := range t.Shelters {
		switch hinges := Hinges(t.Instance, j); {
		case k >= len(hinges) || hinges[k].Turnout != like.Turnout || hinges[k].Weight != like.Weight:
			return math.Inf(1)
		case s.MustOpen:
			forced, left = forced+hinges[k].Level, left-1
		default:
			levels[j] = hinges[k].Level
		}
	}
	room, _ := TopValue(levels, float64(left))
	return forced + room
}
