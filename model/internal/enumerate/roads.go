package enumerate

import (
	"math"

	"evacgis/model/internal/work"
)

// roads is the traffic to one set of shelters.
type roads struct {
	listed bool
	// ways lists the routes of each choice in turn, from first[choice] on.
	ways  []way
	first []int
	// arcs lists those on the ways. The others are by arc.
	arcs        []int32
	load, slope []float64
	mark        []int8
	// size is the number of arcs on all ways.
	size int
}

type way struct {
	*route
	// share is of its choice.
	share float64
}

// listWays finds the routes of the set, with each choice on its shortest or as people choose.
func (s *screen) listWays() {
	r := &s.roads
	if n := len(s.t.Arcs); r.load == nil {
		r.load, r.slope, r.mark = make([]float64, n), make([]float64, n), make([]int8, n)
	}
	r.listed, r.ways, r.first, r.arcs, r.size = true, r.ways[:0], r.first[:0], r.arcs[:0], 0
	for i, o := range s.frame.origins {
		for _, c := range s.choicesOf(i) {
			routes := s.routes(i, s.open[c.place], o.limit)
			r.first = append(r.first, len(r.ways))
			for at := range routes {
				w := way{route: &routes[at]}
				if s.urc {
					w.share = w.weight / routes[len(routes)-1].weights
				} else if at == 0 {
					w.share = 1
				}
				r.ways, r.size = append(r.ways, w), r.size+len(w.arcs)
				for _, a := range w.arcs {
					if r.mark[a] == 0 {
						r.mark[a], r.arcs = 1, append(r.arcs, a)
					}
				}
			}
		}
	}
	r.first = append(r.first, len(r.ways))
	for _, a := range r.arcs {
		r.mark[a] = 0
	}
	s.work += work.Term * r.size
}

func (r *roads) perPerson(w *way) float64 {
	total := w.linear
	for _, a := range w.arcs {
		total += r.slope[a]
	}
	return total
}

// linearise adds the plane that touches the cost of travel at some counts, with the
// shares of the choices as they are.
func (s *screen) linearise(counts []float64) *plane {
	const passes = 3
	r := &s.roads
	if !r.listed {
		s.listWays()
	}
	for _, a := range r.arcs {
		r.load[a] = 0
	}
	s.eachChoice(counts, func(ways []way, persons float64) {
		for _, w := range ways {
			if w.share > 0 {
				for _, a := range w.arcs {
					r.load[a] += persons * w.share
				}
			}
		}
	})
	for _, a := range r.arcs {
		r.slope[a] = s.t.Curves[a].Slope(r.load[a])
	}
	for pass := 0; pass < passes && !s.urc; pass++ {
		s.eachChoice(counts, s.balance)
		s.work += work.Term * r.size
	}
	p := s.newPlane(0)
	for _, a := range r.arcs {
		p.constant += s.t.Curves[a].At(r.load[a]) - r.slope[a]*r.load[a]
	}
	for k := range s.choices {
		ways, each := r.ways[r.first[k]:r.first[k+1]], 0.0
		for at := range ways {
			switch price := r.perPerson(&ways[at]); {
			case s.urc:
				each += price * ways[at].share
			case at == 0 || price < each:
				each = price
			}
		}
		p.costs = append(p.costs, each)
	}
	s.work += work.Term*r.size + work.SlopeArc*len(r.arcs)
	return p
}

// eachChoice visits the choices that someone takes.
func (s *screen) eachChoice(counts []float64, visit func(ways []way, persons float64)) {
	for i, count := range counts {
		for k := s.first[i]; k < s.first[i+1]; k++ {
			if persons := count * s.choices[k].share; persons > 0 {
				visit(s.roads.ways[s.roads.first[k]:s.roads.first[k+1]], persons)
			}
		}
	}
}

// balance moves some of the persons on a choice from its dearest way to its cheapest.
func (s *screen) balance(ways []way, count float64) {
	if len(ways) == 1 {
		return
	}
	r := &s.roads
	var from, to *way
	dearest, cheapest := math.Inf(-1), math.Inf(1)
	for k := range ways {
		w := &ways[k]
		price := r.perPerson(w)
		if price < cheapest {
			to, cheapest = w, price
		}
		if w.share > 0 && price > dearest {
			from, dearest = w, price
		}
	}
	if dearest <= cheapest {
		return
	}
	for _, a := range from.arcs {
		r.mark[a]--
	}
	for _, a := range to.arcs {
		r.mark[a]++
	}
	share, rise := from.share, 0.0
	for _, w := range [2]*way{from, to} {
		for _, a := range w.arcs {
			if sign := float64(r.mark[a]); sign != 0 {
				rise += sign * (s.t.Curves[a].Slope(r.load[a]+sign*share*count) - r.slope[a])
			}
		}
	}
	if rise > dearest-cheapest {
		share *= (dearest - cheapest) / rise
	}
	for _, w := range [2]*way{from, to} {
		for _, a := range w.arcs {
			if sign := float64(r.mark[a]); sign != 0 {
				r.load[a] = max(r.load[a]+sign*share*count, 0)
				r.slope[a], r.mark[a] = s.t.Curves[a].Slope(r.load[a]), 0
			}
		}
	}
	from.share, to.share = from.share-share, to.share+share
	s.work += work.SlopeArc * (len(from.arcs) + len(to.arcs))
}
