package main

import (
	"fmt"
	"math"
	"slices"
)

// streetMap is the county as OpenStreetMap holds it. A node's id is its position
// in nodes plus one.
type streetMap struct {
	nodes [][2]float64
	ways  []way
	// ids is the node of each lattice point, 0 where there is none.
	ids []int64
}

type way struct {
	nodes []int64
	// tags holds keys and values in turn.
	tags []string
}

var classTags = map[class][]string{
	residential: {"highway", "residential"},
	tertiary:    {"highway", "tertiary", "maxspeed", "35 mph"},
	secondary:   {"highway", "secondary", "maxspeed", "40 mph", "lanes", "4"},
	primary:     {"highway", "primary", "maxspeed", "50 mph", "lanes", "4"},
	ramp:        {"highway", "motorway_link", "oneway", "yes"},
	motorway:    {"highway", "motorway", "maxspeed", "65 mph", "lanes", "3"},
}

func (m *streetMap) addNode(lon, lat float64) int64 {
	m.nodes = append(m.nodes, [2]float64{lon, lat})
	return int64(len(m.nodes))
}

func (m *streetMap) addWay(c class, name string, nodes ...int64) {
	m.ways = append(m.ways, way{nodes, slices.Concat(classTags[c], []string{"name", name})})
}

// draw makes a way of each straight run of one class within a section.
func (g *grid) draw() *streetMap {
	m := &streetMap{ids: make([]int64, g.width*g.height)}
	for at := range m.ids {
		if g.degree(at) > 0 {
			m.ids[at] = m.addNode(g.lonLat(g.point(at)))
		}
	}
	for axis, steps := range g.steps {
		stride := g.stride(axis)
		place := func(at int) [2]int { return [2]int{at % g.width, at / g.width} }
		continues := func(at int) bool { return place(at)[axis]%section != 0 && steps[at-stride] == steps[at] }
		for at, c := range steps {
			if c == 0 || continues(at) {
				continue
			}
			nodes := []int64{m.ids[at], m.ids[at+stride]}
			for next := at + stride; continues(next); next += stride {
				nodes = append(nodes, m.ids[next+stride])
			}
			m.addWay(c, fmt.Sprintf("%s %d", []string{"Street", "Avenue"}[axis], place(at)[1-axis]+1), nodes...)
		}
	}
	return m
}

// addMotorways lays a ring around the city and two motorways across the county.
func (g *grid) addMotorways(m *streetMap) {
	w, h, city := float64(g.width-1), float64(g.height-1), g.towns[0]
	g.addMotorway(m, "Ring Motorway", 8*city.radius, func(t float64) point {
		sin, cos := math.Sincos(2 * math.Pi * t)
		return point{city.centre.x + 1.3*city.radius*cos, city.centre.y + 1.2*city.radius*sin}
	})
	g.addMotorway(m, "East-West Motorway", w, func(t float64) point {
		return point{w * t, h * (0.75 - 0.45*t + 0.04*math.Sin(7*t))}
	})
	g.addMotorway(m, "North-South Motorway", h, func(t float64) point {
		return point{w * (0.25 + 0.35*t + 0.04*math.Sin(6*t)), h * t}
	})
}

// addMotorway lays two carriageways along a curve over [0, 1] of about the given
// length, with ramps to the nearest arterial crossing every two sections.
func (g *grid) addMotorway(m *streetMap, name string, length float64, curve func(t float64) point) {
	const nodesPerExit = 8
	n := nodesPerExit * max(int(length/(2*section)), 1)
	for side, offset := range []float64{-0.2, 0.2} {
		var nodes []int64
		var places []point
		for k := range n + 1 {
			p := curve(math.Abs(float64(side) - float64(k)/float64(n)))
			places = append(places, p)
			nodes = append(nodes, m.addNode(g.lonLat(point{p.x + offset, p.y + offset})))
		}
		m.addWay(motorway, name, nodes...)
		for k := 0; k <= n; k += nodesPerExit {
			x, y := int(math.Round(places[k].x/section)), int(math.Round(places[k].y/section))
			crossing := m.ids[(y*g.width+x)*section]
			if crossing != 0 && k > 0 {
				m.addWay(ramp, name+" exit", nodes[k-1], crossing)
			}
			if crossing != 0 && k < n {
				m.addWay(ramp, name+" entry", crossing, nodes[k+1])
			}
		}
	}
}
