package master

import (
	"math"
	"slices"

	"evacgis/model/internal/cost"
)

// catchment is a set of shelters that have only some depots in reach.
type catchment struct {
	component        int
	shelters, depots []bool
	// only is its shelter if it has just one, else −1.
	only int
}

// closure returns the catchment of some depots within a component.
func (m *Master) closure(component int, depots []bool) catchment {
	c := catchment{component: component, depots: depots, shelters: make([]bool, len(m.net.Reach)), only: -1}
	for j, reach := range m.net.Reach {
		c.shelters[j] = m.component[j] == component && !slices.ContainsFunc(reach, func(depot int) bool { return !depots[depot] })
	}
	if members := cost.Marked(c.shelters); len(members) == 1 {
		c.only = members[0]
	}
	return c
}

// remember keeps a catchment for wholeTrailers to look at.
func (m *Master) remember(c catchment) {
	// most limits the time that looking takes.
	const most = 400
	if len(m.catchments) < most && !slices.ContainsFunc(m.catchments, func(old catchment) bool { return slices.Equal(old.shelters, c.shelters) }) {
		m.catchments = append(m.catchments, c)
	}
}

// wholeTrailers looks for unmet kits that split trailers hide, and returns the
// most that it finds in each component.
//
// Take origins that have W evacuees in all, of whom X go to a catchment with s
// trailers of L kits. With n = ⌈W/L⌉ and r = W − (n − 1)L, whole s gives
//
//	unmet ≥ X − W + r(n − s)
//
// which is a residual capacity inequality. It is tightest for the origins whose
// share there exceeds the fraction of s. For a catchment of one shelter, W and n
// count only as far as that is open.
func (m *Master) wholeTrailers(a *audit) map[int]float64 {
	s, most := a.scenario, map[int]float64{}
	load := float64(m.t.KitsPerPallet*m.t.PalletsPerTrailer) / m.unit
	for k, c := range m.catchments {
		open, trailers := 1.0, m.trailersIn(c.depots)
		if c.only >= 0 {
			open = m.shelter(c.only).value
		}
		if open < wholeTol || load == 0 || fraction(trailers/open) < wholeTol {
			continue
		}
		_, part := math.Modf(trailers / open)
		var origins []int
		everyone, arriving := 0.0, 0.0
		for _, share := range m.sharesTo(k) {
			if count := m.origins[share.Origin].nominal + s.rise[share.Origin]; share.Amount > part*open {
				origins, everyone, arriving = append(origins, share.Origin), everyone+count, arriving+share.Amount*count
			}
		}
		needed := math.Ceil(everyone / load)
		rest := everyone - (needed-1)*load
		constant := rest*needed - everyone
		unmet := (arriving + constant*open - rest*trailers) * m.unit
		if unmet <= 0 {
			continue
		}
		most[c.component] = max(most[c.component], unmet)
		a.faults = append(a.faults, fault{size: unmet - valueOf(s.unmet[c.component])*m.unit, mend: func() {
			entries := append(m.trailersAt(c.depots, rest), m.costOf(s, s.unmet, c.component, 1).times(1))
			if c.only >= 0 {
				entries, constant = append(entries, m.shelter(c.only).times(-constant)), 0
			}
			m.addDemand(s, demand{shelters: c.shelters, depots: c.depots, origins: origins}, constant, entries...)
		}})
	}
	return most
}

// sharesTo returns the share of each origin that the last solution sends to a catchment.
func (m *Master) sharesTo(k int) []cost.Part {
	if shares, ok := m.at.shares[k]; ok {
		return shares
	}
	var shares []cost.Part
	for i, ways := range m.at.ways {
		for _, w := range ways {
			if share := w.shareTo(m.catchments[k].shelters); share > 0 {
				shares = cost.AddPart(shares, i, w.value*share)
			}
		}
	}
	m.Work += 5 * len(m.at.ways)
	m.at.shares[k] = shares
	return shares
}
