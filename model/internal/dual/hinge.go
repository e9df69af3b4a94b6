package dual

import "evacgis/model/internal/cost"

// byTurnout holds a figure for each of the counts at which arrivals are taken.
type byTurnout [cost.Turnouts]float64

func (a *byTurnout) dot(b *byTurnout) float64 {
	return a[cost.InScenario]*b[cost.InScenario] + a[cost.Expected]*b[cost.Expected] + a[cost.High]*b[cost.High]
}

func (a *byTurnout) add(scale float64, b *byTurnout) {
	for k := range a {
		a[k] += scale * b[k]
	}
}

// hinge is a cost.Hinge that is replaced by price·(arrivals − level), which is no
// more for any price from 0 to its weight.
type hinge struct {
	cost.Hinge
	// price is the multiplier plus the augmented Lagrangian's penalty.
	multiplier, price float64
}

// priceAt returns the hinge's price at a number of arrivals.
func (h *hinge) priceAt(d *Bound, arrivals float64) float64 {
	// A shelter that is over by this many times its level charges about what its
	// people pay in all. A steeper penalty makes the prices swing.
	const overfull = 2
	if d.held {
		return h.multiplier
	}
	penalty := d.countPenalty / countPenaltyShare / (overfull * h.Level * h.Level)
	return min(max(h.multiplier+penalty*(arrivals-h.Level), 0), h.Weight)
}

// HoldHinges keeps the hinges at their first prices: their weights if the largest shelters
// are too small for everyone, and otherwise 0.
func (d *Bound) HoldHinges() { d.held = true }

// ReleaseHinges lets those prices move again if they are 0, and reports whether it has.
func (d *Bound) ReleaseHinges() bool {
	d.held = d.unavoidable != byTurnout{}
	return !d.held
}

// hingeRise returns how much more the hinges would charge an origin once a share of it has come.
func (s *shelter) hingeRise(d *Bound, o *origin, share float64) (total float64) {
	for k := range s.hinges {
		h := &s.hinges[k]
		total += o.persons[h.Turnout] * (h.priceAt(d, s.arrivals[h.Turnout]+share*o.persons[h.Turnout]) - h.price)
	}
	return total
}

// priceHinges brings the hinges' prices up to date.
func (s *shelter) priceHinges(d *Bound) {
	s.hingePrices = byTurnout{}
	for k := range s.hinges {
		h := &s.hinges[k]
		h.price = h.priceAt(d, s.arrivals[h.Turnout])
		s.hingePrices[h.Turnout] += h.price
	}
}

// charge returns what the hinges charge all of an origin.
func (s *shelter) charge(o *origin) float64 { return s.hingePrices.dot(&o.persons) }
