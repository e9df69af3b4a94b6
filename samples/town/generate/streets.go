package main

import (
	"math"
	"math/cmplx"
	"slices"
)

// cell is a corner of a neighbourhood's grid.
type cell struct{ i, j int }

// link is the street from a cell to the next one along (axis 0) or across.
type link struct {
	cell
	axis int
}

var steps = [2]cell{{1, 0}, {0, 1}}

// grower floods one neighbourhood's grid, stopping at water, at other
// neighbourhoods and at the avenues, which its streets join.
type grower struct {
	*town
	neighbourhood
	phase   float64
	taken   []xy
	reached map[cell]bool
	built   map[link][]xy
	queue   []cell
}

func (t *town) grow(n neighbourhood) {
	g := grower{
		town: t, neighbourhood: n, phase: 7 * t.random.Float64(),
		reached: map[cell]bool{{}: true}, built: map[link][]xy{}, queue: []cell{{}},
	}
	for _, c := range t.corners {
		g.taken = append(g.taken, c.at)
	}
	tried := map[link]bool{}
	for k := 0; k < len(g.queue); k++ {
		c := g.queue[k]
		t.corners = append(t.corners, corner{g.place(c, cell{}, 0), n.density})
		for axis, s := range steps {
			for _, l := range []link{{c, axis}, {cell{c.i - s.i, c.j - s.j}, axis}} {
				if !tried[l] && (t.random.Float64() >= n.gaps || k == 0) {
					g.build(c, l)
				}
				tried[l] = true
			}
		}
	}
	g.nameStreets()
}

// place returns the point that is share steps on from c, with the grid bent.
func (g *grower) place(c, step cell, share float64) xy {
	u := (float64(c.i) + share*float64(step.i)) * real(g.block)
	v := (float64(c.j) + share*float64(step.j)) * imag(g.block)
	wave := func(s float64) float64 { return math.Sin(s/210+g.phase) - math.Sin(g.phase) }
	return g.at + complex(u+g.bend*0.7*wave(v+u/4), v+g.bend*wave(u-v/5))*heading(g.degrees)
}

func (g *grower) build(from cell, l link) {
	step := steps[l.axis]
	if l.cell != from {
		step = cell{-step.i, -step.j}
	}
	to := cell{from.i + step.i, from.j + step.j}
	start, end := g.place(from, step, 0), g.place(to, step, 0)
	line := []xy{start, end}
	if g.bend > 20 {
		line = []xy{start, g.place(from, step, 0.5), end}
	}
	switch joint, meets := g.meetAvenue(start, g.place(from, step, 1.45)); {
	case meets:
		line = []xy{start, joint}
	case !g.reached[to] && !g.buildable(end) || wet(g.place(from, step, 0.5)):
		return
	case !g.reached[to]:
		g.reached[to], g.queue = true, append(g.queue, to)
	}
	if l.cell != from {
		line = reversed(line)
	}
	g.built[l] = line
}

func (g *grower) buildable(p xy) bool {
	angle := cmplx.Phase(p - g.at)
	edge := g.radius * (1 + 0.16*math.Sin(3*angle+g.phase) + 0.1*math.Sin(5*angle-g.phase))
	return distance(p, g.at) < edge && !wet(p) && !near(shores, p, 75) && !near(g.taken, p, 100) &&
		!slices.ContainsFunc(g.avenues, func(r *road) bool { return r.oneWay && near(r.line, p, 130) || near(r.line, p, 42) })
}

// meetAvenue makes a junction where ab crosses an avenue on dry land.
func (g *grower) meetAvenue(a, b xy) (xy, bool) {
	for _, r := range g.avenues {
		for i := 1; i < len(r.line) && !r.oneWay; i++ {
			p, ok := crossing(a, b, r.line[i-1], r.line[i])
			if !ok || near(shores, p, 50) || wet(p) {
				continue
			}
			if q := r.line[nearest(r.line, p)]; distance(p, q) < 14 {
				return q, true
			}
			r.line = slices.Insert(r.line, i, p)
			return p, true
		}
	}
	return 0, false
}

// nameStreets joins the links on each line of the grid into named streets.
func (g *grower) nameStreets() {
	const reach = 20
	for axis := range steps {
		for row := -reach; row <= reach; row++ {
			var street *road
			for k := -reach; k <= reach; k++ {
				line := g.built[link{[2]cell{{k, row}, {row, k}}[axis], axis}]
				switch {
				case line == nil:
				case street != nil && street.line[len(street.line)-1] == line[0]:
					street.line = append(street.line, line[1:]...)
				default:
					street = g.newStreet(street, line, axis, row)
				}
			}
		}
	}
}

// newStreet starts a street, under the name of the one before it on its line.
func (g *grower) newStreet(before *road, line []xy, axis, row int) *road {
	street := &road{class: "residential", line: line}
	if before != nil {
		street.name = before.name
	} else {
		street.name = streetNames[g.names%len(streetNames)] + " " + streetKinds[g.names/len(streetNames)%len(streetKinds)]
		g.names++
	}
	if g.oneWay && axis == 0 && row >= -2 && row <= 3 {
		street.tags = []string{"oneway=" + [2]string{"yes", "-1"}[row&1]}
	}
	g.roads = append(g.roads, street)
	return street
}
