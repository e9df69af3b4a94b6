package supply

import (
	"cmp"
	"math"
	"slices"

	"evacgis/model/internal/work"
	"evacgis/model/problem"
)

const (
	// meanWeight lets the mean shortfall break ties between placements with the
	// same worst one.
	meanWeight = 0.01
	// hedgeWeight is the weight of the shortfall with one pallet more wanted at
	// each shelter, which keeps a placement clear of losses to rounding.
	hedgeWeight = 0.25
	// placeTol is the least gain, in kits, for which a trailer is moved.
	placeTol = 1e-6
	// shortlist is the number of depots that are tried for one more trailer.
	shortlist = 6
)

// Case is one scenario as the trailers see it.
type Case struct {
	// Demand is parallel to the nodes: as a rule, the open shelters.
	Demand []float64
	// Other is the scenario's cost apart from unmet kits.
	Other float64
}

// Placement is a heuristic's choice of trailers for one set of open shelters.
type Placement struct {
	// Trailers is parallel to Instance.Sites.
	Trailers []int
	// Cost is that of the worst case given, with kits split freely.
	Cost float64
	// Work is the effort that it took.
	Work int
}

type placer struct {
	cases []Case
	// hedge is the size of a pallet, or 0 where pallets are not shared.
	hedge  float64
	raised []float64
	net    *Network
	// component is by node.
	component []int
	load      float64 // kits on a trailer
	stock     []float64
	work      int
}

// Place looks for the placement whose worst case costs least, starting from the
// given one, which may be nil or incomplete. It moves one trailer at a time.
func Place(in *problem.Instance, open []int, cases []Case, start []int) Placement {
	return PlaceForGroups(in, open, nil, cases, start)
}

// PlaceForGroups is Place for people who can be sent to any of several shelters. A
// case's demand is by group, and a group lists places in open. Nil groups are the
// single shelters.
func PlaceForGroups(in *problem.Instance, open []int, groups [][]int, cases []Case, start []int) Placement {
	if in.Supply == problem.Fixed && in.Parked == nil && groups == nil && len(cases) == 1 {
		return placeSingly(in, open, cases[0])
	}
	sites := UsefulSites(in, open)
	// Stock is counted in trailers, so a load of nothing needs a stand-in.
	p := &placer{cases: cases, net: Between(in, open, sites), load: max(float64(in.PalletsPerTrailer*in.KitsPerPallet), placeTol), stock: make([]float64, len(sites))}
	switch {
	case groups != nil:
		p.net = p.net.merged(groups)
	case in.Supply == problem.Adaptive:
		p.hedge, p.raised = float64(in.KitsPerPallet), make([]float64, len(open))
	}
	p.component, _ = p.net.Components()
	for _, site := range in.Sites {
		p.work += work.SiteShelter * (1 + len(site.Serves))
	}
	if in.Parked != nil {
		for depot, l := range sites {
			p.stock[depot] = float64(in.Parked[l]) * p.load
		}
	} else {
		p.complete(Gather(in, open, sites, start), in.Trailers)
		p.improve(float64(in.Trailers) * p.load)
	}
	out := Placement{Trailers: make([]int, len(in.Sites))}
	for depot, l := range sites {
		out.Trailers[l] = int(math.Round(p.stock[depot] / p.load))
	}
	_, out.Cost = p.score()
	out.Work = p.work
	return out
}

// placeSingly is Place for one case under fixed supply, where it is best to give each
// trailer in turn to the shelter that lacks most.
func placeSingly(in *problem.Instance, open []int, c Case) Placement {
	out, lacking := Placement{Trailers: make([]int, len(in.Sites)), Cost: c.Other}, slices.Clone(c.Demand)
	for range in.Trailers {
		k := slices.Index(lacking, slices.Max(lacking))
		out.Trailers[open[k]]++
		lacking[k] -= float64(in.PalletsPerTrailer * in.KitsPerPallet)
	}
	for _, kits := range lacking {
		out.Cost += max(kits, 0)
	}
	out.Work = work.SupplyEdge * in.Trailers * len(open)
	return out
}

// complete adds the trailers that a placement lacks. While those are many, each goes to
// the site with the most demand in reach that is not yet provided for.
func (p *placer) complete(start []int, trailers int) {
	const few = 8
	wanted := make([]float64, len(p.net.Reach))
	for _, c := range p.cases {
		for node, demand := range c.Demand {
			wanted[node] += demand / float64(len(p.cases))
		}
	}
	for depot, count := range start {
		p.stock[depot], trailers = float64(count)*p.load, trailers-count
	}
	if trailers > few {
		p.deficiency(wanted)
		for node := range wanted {
			wanted[node] -= p.net.received(node)
		}
	}
	for ; trailers > few; trailers-- {
		node := 0
		for k := range wanted {
			if len(p.net.Reach[k]) > 0 && (wanted[k] > wanted[node] || len(p.net.Reach[node]) == 0) {
				node = k
			}
		}
		best, most := 0, math.Inf(-1)
		for _, depot := range p.net.Reach[node] {
			inReach := 0.0
			for _, e := range p.net.inbound[depot] {
				inReach += max(wanted[p.net.edges[e].node], 0) + placeTol
			}
			if p.work += work.SupplyEdge * len(p.net.inbound[depot]); inReach > most {
				best, most = depot, inReach
			}
		}
		p.stock[best] += p.load
		// What the neediest node does not take goes to the others in reach.
		left := p.load - min(max(wanted[node], 0), p.load)
		for _, e := range p.net.inbound[best] {
			if other := p.net.edges[e].node; other != node {
				taken := min(max(wanted[other], 0), left)
				wanted[other], left = wanted[other]-taken, left-taken
			}
		}
		wanted[node] -= min(max(wanted[node], 0), p.load) + left
	}
	for ; trailers > 0; trailers-- {
		depot, _ := p.bestAddition(math.Inf(1))
		p.stock[depot] += p.load
	}
}

func (p *placer) deficiency(demand []float64) (unmet float64, short []bool) {
	p.work += work.SupplyEdge * (len(p.net.edges) + len(p.stock))
	return p.net.Deficiency(demand, p.stock)
}

// score returns what the search minimises, and the cost of the worst case.
func (p *placer) score() (score, worst float64) {
	return p.scoreBy(func(demand []float64, _ float64) float64 {
		unmet, _ := p.deficiency(demand)
		return unmet
	})
}

func (p *placer) scoreBy(shortfall func(demand []float64, other float64) float64) (score, worst float64) {
	hedgedWorst := 0.0
	for _, c := range p.cases {
		unmet := shortfall(c.Demand, c.Other)
		worst = max(worst, unmet+c.Other)
		if p.hedge > 0 {
			for k, demand := range c.Demand {
				p.raised[k] = demand + p.hedge
			}
			unmet += hedgeWeight * (shortfall(p.raised, c.Other) - unmet)
		}
		hedgedWorst = max(hedgedWorst, unmet+c.Other)
		score += unmet * meanWeight / float64(len(p.cases))
	}
	return score + hedgedWorst, worst
}

// promise returns the score, and for each depot an estimate of what one more trailer
// would save there: no more than its load, the demand that is short in its reach, or
// the shortfall of its component.
func (p *placer) promise() (score float64, gain []float64) {
	gain = make([]float64, len(p.stock))
	inWorst, worst := make([]float64, len(p.stock)), math.Inf(-1)
	lacking, own := make([]float64, len(p.component)), make([]float64, len(p.stock))
	score, _ = p.scoreBy(func(demand []float64, other float64) float64 {
		unmet, short := p.deficiency(demand)
		clear(lacking)
		for node, c := range p.component {
			lacking[c] += demand[node] - p.net.received(node)
		}
		for depot, edges := range p.net.inbound {
			inReach, most := 0.0, 0.0
			for _, e := range edges {
				if node := p.net.edges[e].node; short[node] {
					inReach, most = inReach+demand[node], lacking[p.component[node]]
				}
			}
			own[depot] = min(inReach, most, p.load) + meanWeight*min(inReach, most)
			gain[depot] += own[depot] / float64(len(p.cases))
		}
		if unmet+other > worst {
			worst = unmet + other
			copy(inWorst, own)
		}
		return unmet
	})
	for depot := range gain {
		gain[depot] += inWorst[depot]
	}
	return score, gain
}

// bestAddition returns the depot where one more trailer helps most, of those that might
// bring the score below target. Of equals it takes the one that serves the most nodes.
func (p *placer) bestAddition(target float64) (best int, score float64) {
	before, gain := p.promise()
	order := make([]int, len(gain))
	for depot := range order {
		if order[depot] = depot; len(p.net.inbound[depot]) > len(p.net.inbound[best]) {
			best = depot
		}
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(gain[b], gain[a]), cmp.Compare(len(p.net.inbound[b]), len(p.net.inbound[a])))
	})
	score = before
	for _, depot := range order[:min(len(order), shortlist)] {
		if gain[depot] == 0 || before-(1+meanWeight)*p.load >= target {
			break
		}
		p.stock[depot] += p.load
		s, _ := p.score()
		p.stock[depot] -= p.load
		if s < score-placeTol || s < score+placeTol && len(p.net.inbound[depot]) > len(p.net.inbound[best]) {
			best, score = depot, min(s, score)
		}
	}
	return best, score
}

// improve moves trailers for as long as that helps and a pooled stock would do better.
func (p *placer) improve(total float64) {
	floor, _ := p.scoreBy(func(demand []float64, _ float64) float64 {
		unmet := -total
		for _, d := range demand {
			unmet += d
		}
		return max(unmet, 0)
	})
	score, _ := p.score()
	for from, idle := 0, 0; idle < len(p.stock) && score > floor+placeTol; from = (from + 1) % len(p.stock) {
		idle++
		if p.stock[from] < p.load/2 {
			continue
		}
		p.stock[from] -= p.load
		to, s := p.bestAddition(score - placeTol)
		if s < score-placeTol {
			score, idle = s, 0
		} else {
			to = from
		}
		p.stock[to] += p.load
	}
}
