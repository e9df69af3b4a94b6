package main

import (
	"math/rand/v2"
	"slices"
)

// class is a kind of road; 0 is no road.
type class uint8

const (
	residential class = iota + 1
	tertiary
	secondary
	primary
	ramp
	motorway
)

// grid holds the roads on the lattice, whose points are numbered row by row.
type grid struct {
	*land
	// steps[0] is the road from each point to the east, steps[1] to the north.
	steps [2][]class
}

// pattern is how a section is built up, from a least density on.
type pattern struct {
	density float64
	// block is the spacing of streets along the two axes, in steps.
	block [2]int
	// through is the chance that a block's side is a through street.
	through float64
}

var patterns = []pattern{
	{1.1, [2]int{1, 2}, 0.92},
	{0.6, [2]int{1, 2}, 0.68},
	{0.3, [2]int{2, 2}, 0.66},
	{0.12, [2]int{2, 4}, 0.62},
	{0.04, [2]int{5, 5}, 0.55},
	{0, [2]int{10, 10}, 0.3},
}

func (g *grid) point(at int) point {
	return point{float64(at % g.width), float64(at / g.width)}
}

// stride is the difference between the numbers of neighbours along an axis.
func (g *grid) stride(axis int) int {
	return []int{1, g.width}[axis]
}

// pave lays out the roads with the towns' density scaled by growth.
func (l *land) pave(growth float64) *grid {
	g := &grid{land: l}
	g.steps = [2][]class{make([]class, l.width*l.height), make([]class, l.width*l.height)}
	for y := 0; y < l.height; y += section {
		for x := 0; x < l.width; x += section {
			rng := rand.New(rand.NewPCG(l.seed, uint64(y*l.width+x)))
			density := growth * l.density(point{float64(x + section/2), float64(y + section/2)}) * (0.5 + rng.Float64())
			g.paveArterials(x, y, density, rng)
			if x+section < l.width && y+section < l.height {
				g.paveStreets(y*l.width+x, density, rng)
			}
		}
	}
	g.cutAtRiver()
	g.dropIslands()
	return g
}

func (g *grid) line(at, axis, steps int, c class) {
	for k := range steps {
		g.steps[axis][at+k*g.stride(axis)] = c
	}
}

// paveArterials builds the south and west sides of a section. Every fourth line
// is a primary road; the others are lesser, and in the country some are missing.
func (g *grid) paveArterials(x, y int, density float64, rng *rand.Rand) {
	fits := [2]bool{x+section < g.width, y+section < g.height}
	for axis, number := range [2]int{y / section, x / section} {
		c := tertiary
		switch missing := rng.Float64() < 0.3; {
		case number%4 == 2:
			c = primary
		case density > 0.2:
			c = secondary
		case missing:
			continue
		}
		if fits[axis] {
			g.line(y*g.width+x, axis, section, c)
		}
	}
}

// paveStreets fills a section with local streets, of which few meet its sides.
func (g *grid) paveStreets(corner int, density float64, rng *rand.Rand) {
	p := patterns[slices.IndexFunc(patterns, func(p pattern) bool { return density >= p.density })]
	if rng.IntN(2) == 0 {
		p.block[0], p.block[1] = p.block[1], p.block[0]
	}
	for axis, length := range p.block {
		spacing := p.block[1-axis]
		for across := spacing; across < section; across += spacing {
			for along := 0; along < section; along += length {
				at := corner + across*g.stride(1-axis) + along*g.stride(axis)
				chance := p.through
				if along == 0 || along+length == section {
					chance *= p.through
				}
				switch draw := rng.Float64(); {
				case across == section/2 && density > 0.3:
					g.line(at, axis, length, tertiary)
				case draw < chance:
					g.line(at, axis, length, residential)
				case draw < chance+0.15:
					g.line(at, axis, length/2, residential)
				}
			}
		}
	}
}

// cutAtRiver keeps only the north-south primary roads as bridges.
func (g *grid) cutAtRiver() {
	for axis, steps := range g.steps {
		for at, c := range steps {
			x, y := at%g.width, at/g.width
			if c != 0 && (c != primary || axis == 0) && g.northOfRiver(x, y) != g.northOfRiver(x+1-axis, y+axis) {
				steps[at] = 0
			}
		}
	}
}

// neighbours appends the points that a road joins to this one.
func (g *grid) neighbours(list []int, at int) []int {
	for axis, steps := range g.steps {
		stride := g.stride(axis)
		if steps[at] != 0 {
			list = append(list, at+stride)
		}
		if at >= stride && steps[at-stride] != 0 {
			list = append(list, at-stride)
		}
	}
	return list
}

func (g *grid) degree(at int) int {
	var room [4]int
	return len(g.neighbours(room[:0], at))
}

// dropIslands removes the roads that do not lead to the first primary crossing.
func (g *grid) dropIslands() {
	joined := make([]bool, g.width*g.height)
	for todo := []int{2*section*g.width + 2*section}; len(todo) > 0; {
		at := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if !joined[at] {
			joined[at] = true
			todo = g.neighbours(todo, at)
		}
	}
	for at, ok := range joined {
		if !ok {
			g.steps[0][at], g.steps[1][at] = 0, 0
		}
	}
}

// arcs counts the directed roads between junctions and dead ends.
func (g *grid) arcs() int {
	count := 0
	for at := range g.steps[0] {
		if d := g.degree(at); d != 2 {
			count += d
		}
	}
	return count
}

// streetCorners lists the junctions from which a residential street runs east.
// They lie as thick as people do.
func (g *grid) streetCorners() []int {
	var corners []int
	for at, c := range g.steps[0] {
		if c == residential && g.degree(at) > 2 {
			corners = append(corners, at)
		}
	}
	return corners
}
