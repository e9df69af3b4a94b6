package search

import (
	"math/rand/v2"
	"slices"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/supply"
	"evacgis/model/internal/work"
	"evacgis/model/problem"
)

// divertShare is the share of the cost of travel from which a lack of kits is worth
// sending people to the trailers for.
const divertShare = 0.02

// placeTrailers moves the trailers to suit the arrivals, and estimates the unmet kits.
func (s *localSearch) placeTrailers() {
	// Sending people to where the kits are is taken to cost this share of going without.
	const diversion = 0.25
	if !s.t.Relief() {
		return
	}
	open := cost.Marked(s.open)
	demand := make([]float64, len(open))
	for k, j := range open {
		demand[k] = s.peakFactor * s.arrivals[j]
	}
	if s.diverts = false; s.t.ByCapacity() {
		s.placeForRoom(open, demand)
		return
	}
	if s.t.Routing == problem.URC || !s.short {
		placed := supply.Place(s.t.Instance, open, []supply.Case{{Demand: demand}}, s.trailers)
		s.trailers, s.unmet, s.work = placed.Trailers, placed.Cost, s.work+placed.Work
		return
	}
	groups, persons := s.groups(open)
	placed := supply.PlaceForGroups(s.t.Instance, open, groups, []supply.Case{{Demand: persons}}, s.trailers)
	s.trailers, s.work = placed.Trailers, s.work+placed.Work
	s.unmet = placed.Cost + diversion*(supply.Unmet(s.t.Instance, open, s.trailers, demand)-placed.Cost)
	s.diverts = s.unmet > s.leastUnmet()+divertShare*s.travel
}

// placeForRoom is placeTrailers under capacity assignment. People can then be sent to
// where the kits are, for a longer trip, as far as there is room. The arrivals in hand may
// exceed that room, as the ceilings are only priced.
func (s *localSearch) placeForRoom(open []int, demand []float64) {
	// Sending a person elsewhere is taken to cost this many mean trips.
	const trips = 2
	in, everyone, floor := s.t.Instance, s.peakFactor*s.peak, s.leastUnmet()
	room, wanted, places := make([]float64, len(open)), make([]float64, len(open)), 0.0
	for k, j := range open {
		room[k] = min(s.t.Ceilings[j]*everyone/s.high, everyone)
		wanted[k], places = min(room[k], demand[k]+s.t.Stock()/float64(s.t.Trailers)), places+room[k]
	}
	place := func(demand []float64, start []int) []int {
		placed := supply.Place(in, open, []supply.Case{{Demand: demand}}, start)
		s.work += placed.Work
		return placed.Trailers
	}
	// estimate returns the unmet kits with the cost of such trips, and those without any trips.
	estimate := func(trailers []int) (unmet, unmoved float64) {
		s.work += 2 * work.SiteShelter * len(in.Sites)
		unserved := max(everyone-places+supply.Unmet(in, open, trailers, room), floor)
		unmoved = max(supply.Unmet(in, open, trailers, demand), unserved)
		return unserved + min(trips*s.travel/s.peak, 1)*(unmoved-unserved), unmoved
	}
	s.trailers = place(demand, s.trailers)
	unmet, unmoved := estimate(s.trailers)
	if s.unmet, s.diverts = unmoved, unmoved > floor+divertShare*s.travel; !s.diverts {
		return
	}
	s.unmet = unmet
	roomy := place(wanted, s.trailers)
	if unmet, _ = estimate(roomy); unmet < s.unmet {
		s.trailers, s.unmet = roomy, unmet
	}
}

// groups gathers the origins by the open shelters that they may be sent to, which it
// gives as places in open.
func (s *localSearch) groups(open []int) (groups [][]int, persons []float64) {
	index := map[string]int{}
	var key []byte
	var group []int
	for i := range s.t.Origins {
		key, group = key[:0], group[:0]
		for k, j := range open {
			if problem.Within(float64(s.shortest[j][i]), s.limits[i]) {
				key, group = append(key, byte(k), byte(k>>8)), append(group, k)
			}
		}
		k, ok := index[string(key)]
		if !ok {
			k, index[string(key)] = len(groups), len(groups)
			groups, persons = append(groups, slices.Clone(group)), append(persons, 0)
		}
		persons[k] += s.peakFactor * s.counts[i]
	}
	s.work += len(s.t.Origins) * (work.Send + work.ScanOrigin*len(open))
	return groups, persons
}

// leastUnmet returns the shortfall that no placement can avoid.
func (s *localSearch) leastUnmet() float64 {
	if !s.t.Relief() {
		return 0
	}
	return max(s.peakFactor*s.peak-s.t.Stock(), 0)
}

// supplied marks the shelters in reach of some trailers.
func supplied(t *cost.Table, trailers []int) []bool {
	marks := make([]bool, len(t.Shelters))
	for l, count := range trailers {
		for _, j := range t.Sites[l].Serves {
			marks[j] = marks[j] || count > 0
		}
	}
	return marks
}

// relocate moves one trailer to another site, mostly a near one, and returns a set of
// shelters that follows it. Where trailers are few and reach little, no single swap of
// shelters could pay for such a move.
func relocate(t *cost.Table, open []bool, trailers []int, rng *rand.Rand) ([]bool, []int) {
	sites, _ := supply.Stocked(t.Instance, trailers)
	from, to := sites[rng.IntN(len(sites))], rng.IntN(len(t.Sites))
	if served := t.Sites[from].Serves; len(served) > 0 && rng.IntN(4) > 0 {
		j := served[rng.IntN(len(served))]
		near := slices.DeleteFunc(rng.Perm(len(t.Sites)), func(l int) bool { return !slices.Contains(t.Sites[l].Serves, j) })
		to = near[0]
	}
	trailers = slices.Clone(trailers)
	trailers[from]--
	trailers[to]++
	weights, inReach := make([]float64, len(open)), supplied(t, trailers)
	for _, j := range t.Sites[to].Serves {
		weights[j] = 1
	}
	for j := range weights {
		if weights[j] += rng.Float64(); inReach[j] {
			weights[j]++
		}
		if inReach[j] && open[j] {
			weights[j] += 2
		}
	}
	return heaviest(t, weights), trailers
}
