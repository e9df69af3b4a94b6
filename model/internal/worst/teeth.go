package worst

import (
	"cmp"
	"math"
	"slices"
)

// toothTol is the part of a pallet that counts as none.
const toothTol = 1e-9

// interval is a closed range.
type interval struct{ lo, hi float64 }

func (v interval) width() float64 { return v.hi - v.lo }

// tooth is a function of a shelter's arrivals D = m(q + r), with q whole:
// m(price·q + r) up to r = corner, and m(price·q + top) from there.
type tooth struct {
	price, corner, top float64
}

// exactTooth returns g(·, π) = m(πq + min(r, π)), the least that a shelter's unmet
// kits and its pallets, at the price mπ each, can cost together.
func exactTooth(price float64) tooth { return tooth{price, price, price} }

// endTeeth returns functions for the two ends of a range of prices, such that g
// lies below the line between them. g is concave in π, and the line is its
// tangent at the low end, or at 1 if the range ends there.
func endTeeth(prices interval) [2]tooth {
	switch {
	case prices.width() == 0:
		return [2]tooth{exactTooth(prices.lo), exactTooth(prices.lo)}
	case prices.lo > 0 && prices.hi == 1:
		return [2]tooth{{prices.lo, 1 - toothTol, 1}, exactTooth(1)}
	}
	return [2]tooth{exactTooth(prices.lo), {prices.hi, prices.lo + toothTol, prices.hi}}
}

func (t tooth) at(arrivals, size float64) float64 {
	q, r := math.Modf(arrivals / size)
	if r >= t.corner {
		r = t.top
	}
	return size * (t.price*q + r)
}

// response is one shelter's best answer to a price on the budget.
type response struct {
	// value is its whole worth, of which kits is the tooth's, and spent is its use of the budget.
	value, kits, arrivals, spent float64
}

// share is one origin's part in a shelter's arrivals, within a cell.
type share struct {
	origin int
	// persons is the most that it can add, and worth and budget are per person.
	persons, worth, budget float64
}

// shares returns the origins that can add to a shelter's arrivals, the best first
// at a price on the budget. An origin that feeds several shelters is taken to
// move separately for each, with its gain and budget split between them.
func (c *cell) shares(k int, mu float64, into []share) []share {
	into = into[:0]
	for _, p := range c.a.arrivals[k].parts {
		if room := c.delta[p.Origin].width(); room > 0 {
			rise := c.a.t.Rise(p.Origin)
			into = append(into, share{p.Origin, p.Amount * room, (c.gain[p.Origin] - mu) / rise, 1 / rise})
		}
	}
	slices.SortStableFunc(into, func(x, y share) int { return cmp.Compare(y.worth, x.worth) })
	c.a.Work += 30 * (1 + len(into))
	return into
}

func (a *Adversary) overflow(k int, arrivals float64) float64 {
	if capacity := a.t.Shelters[a.shelters[k]].Capacity; capacity > 0 {
		return a.t.OverflowWeight * max(arrivals-capacity, 0)
	}
	return 0
}

// respond maximises a tooth, overflow and the shares' worth over a shelter's
// arrivals. Along one share the corners lie on a convex curve, so the maximum is
// at an end or at the first or the last corner.
func (c *cell) respond(k int, t tooth, shares []share) response {
	size := float64(c.a.t.KitsPerPallet)
	best, at := response{value: math.Inf(-1)}, response{arrivals: c.least[k]}
	for step := 0; step == 0 || step < len(shares); step++ {
		var s share
		if step < len(shares) {
			s = shares[step]
		}
		try := func(arrivals, kits float64) {
			more := arrivals - at.arrivals
			if value := at.value + more*s.worth + kits + c.a.overflow(k, arrivals); value > best.value {
				best = response{value, kits, arrivals, at.spent + more*s.budget}
			}
		}
		lo, hi := max(at.arrivals, c.arrivals[k].lo), min(at.arrivals+s.persons, c.arrivals[k].hi)
		if lo <= hi {
			try(lo, t.at(lo, size))
			try(hi, t.at(hi, size))
			if first, last := math.Ceil(lo/size-t.corner), math.Floor(hi/size-t.corner); first <= last {
				try(size*(first+t.corner), size*(t.price*first+t.top))
				try(size*(last+t.corner), size*(t.price*last+t.top))
			}
		}
		at = response{at.value + s.persons*s.worth, 0, at.arrivals + s.persons, at.spent + s.persons*s.budget}
	}
	return best
}
