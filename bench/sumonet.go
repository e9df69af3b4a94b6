package main

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"evacgis/model/traffic"
)

const (
	// Each car's headway is one of driverTypes, spread evenly within headwaySpread
	// of the road's. With equal headways SUMO's events tie to the millisecond, and
	// one approach to a full road wins every tie until it is empty.
	driverTypes   = 101
	headwaySpread = 0.02
	// A bay or a driveway takes instantSeconds to drive, and passes a car a lane in that time.
	instantSeconds = 0.05
)

// sumoEdge is a road, a bay or a driveway, each lane of which is one queue.
type sumoEdge struct {
	from, to     int
	lanes        int
	metres       float64
	seconds, vph float64
	inZone       bool
}

// sumoNet is a scene as SUMO takes it.
type sumoNet struct {
	edges []sumoEdge
	// routes holds each car's edges, and is parallel to trips.
	routes [][]int
	trips  []traffic.Trip
}

// forSUMO lays out the roads that the trips use. Of the trips it takes only the sources and the departures.
//
// Cars start on a driveway that holds them all, so that they merge like any
// others. Where routes meet or part, the last car's length of each lane is a bay
// for each turn. SUMO never makes up a headway that was lost in giving way, so
// without the bays a junction passes less than its roads' capacities.
func (s scene) forSUMO(trips []traffic.Trip) sumoNet {
	const driveway = -1
	links, nodes := s.network.Links, 0
	for _, link := range links {
		nodes = max(nodes, int(link.From)+1, int(link.To)+1)
	}
	turns, before, after := map[[2]int32]bool{}, map[int32]int{}, map[int32]int{}
	for _, source := range s.sources {
		from := int32(driveway)
		for _, to := range source.Route {
			if turn := [2]int32{from, to}; !turns[turn] {
				turns[turn] = true
				after[from]++
				before[to]++
			}
			from = to
		}
	}
	hasBays := map[int32]bool{}
	for turn := range turns {
		if after[turn[0]] > 1 || before[turn[1]] > 1 {
			hasBays[turn[0]] = true
		}
	}

	n := sumoNet{routes: make([][]int, len(trips)), trips: trips}
	// A road's key is its link twice, a bay's its turn, and a driveway's holds its node.
	known := map[[2]int32]int{}
	edge := func(key [2]int32, e sumoEdge) int {
		if _, made := known[key]; !made {
			known[key], n.edges = len(n.edges), append(n.edges, e)
		}
		return known[key]
	}
	for car, trip := range trips {
		source := s.sources[trip.Source]
		if len(source.Route) == 0 {
			continue
		}
		home := int(source.Node)
		route := []int{edge([2]int32{driveway, source.Node}, instantEdge(nodes+len(links)+home, home, 1, false))}
		n.edges[route[0]].metres += carMetres
		for i, l := range source.Route {
			road := s.sumoRoad(l, hasBays[l])
			if hasBays[l] {
				road.to = nodes + int(l)
			}
			route = append(route, edge([2]int32{l, l}, road))
			if hasBays[l] && i+1 < len(source.Route) {
				route = append(route, edge([2]int32{l, source.Route[i+1]}, instantEdge(road.to, int(links[l].To), road.lanes, road.inZone)))
			}
		}
		n.routes[car] = route
	}
	return n
}

const carMetres = 1000 * carKm

func instantEdge(from, to, lanes int, inZone bool) sumoEdge {
	return sumoEdge{from, to, lanes, carMetres, instantSeconds, float64(lanes) * 3600 / instantSeconds, inZone}
}

// sumoRoad keeps a link's free-flow time. As in the simulation, a short link holds
// the cars that are on it at full flow and three more, so it is made that long.
func (s scene) sumoRoad(l int32, hasBays bool) sumoEdge {
	link, lanes := s.network.Links[l], math.Round(s.lanes[l])
	least := math.Floor((link.FreeFlowHours+1.0/3600)*link.CapacityVPH + 3)
	cars := max(math.Floor(link.Storage/lanes), math.Ceil(least/lanes))
	if hasBays {
		cars = max(cars-1, 1)
	}
	return sumoEdge{int(link.From), int(link.To), int(lanes), cars * carMetres, max(3600*link.FreeFlowHours, instantSeconds), link.CapacityVPH, link.InZone}
}

// write makes the files for netconvert and SUMO. Each edge is a type of its own, whose headway gives its capacity.
func (n sumoNet) write(dir string) error {
	var nodes, edges, turns, types, cars bytes.Buffer
	hasNode, hasTurn := map[int]bool{}, map[[2]int]bool{}
	for id, e := range n.edges {
		for _, v := range []int{e.from, e.to} {
			if !hasNode[v] {
				// Lengths are stated, so where a node lies does not matter.
				hasNode[v] = true
				fmt.Fprintf(&nodes, `<node id="%d" x="%d" y="%d" type="unregulated"/>`+"\n", v, 100*(v%173), 100*(v/173)+v%7)
			}
		}
		// A centimetre more keeps rounding from costing a car's room.
		metres := e.metres + 0.01
		speed := metres / e.seconds
		tau := 3600*float64(e.lanes)/e.vph - carMetres/speed
		fmt.Fprintf(&edges, `<edge id="%d" type="t%[1]d" from="%d" to="%d" numLanes="%d" speed="%.4f" length="%.2f"/>`+"\n", id, e.from, e.to, e.lanes, speed, metres)
		fmt.Fprintf(&types, `<type id="t%d"><meso tauff="%.4f" taufj="%.4[2]f" taujf="%.4[2]f" taujj="%.4[2]f" jamThreshold="1.0"/></type>`+"\n", id, tau)
	}
	for i := range driverTypes {
		fmt.Fprintf(&cars, `<vType id="d%d" tau="%.4f" length="5" minGap="2.5" speedDev="0" maxSpeed="1e6" desiredMaxSpeed="1e6"/>`+"\n",
			i, 1+headwaySpread*(2*float64(i)/(driverTypes-1)-1))
	}
	random := rand.New(rand.NewPCG(1, 1))
	for car, route := range n.routes {
		for i := 1; i < len(route); i++ {
			if turn := [2]int{route[i-1], route[i]}; !hasTurn[turn] {
				hasTurn[turn] = true
				from, to := n.edges[turn[0]].lanes, n.edges[turn[1]].lanes
				for k := range from * to {
					fmt.Fprintf(&turns, `<connection from="%d" to="%d" fromLane="%d" toLane="%d"/>`+"\n", turn[0], turn[1], k/to, k%to)
				}
			}
		}
		if len(route) > 0 {
			fmt.Fprintf(&cars, `<vehicle id="%d" type="d%d" depart="%.2f" insertionChecks="none"><route edges=%q/></vehicle>`+"\n",
				car, random.IntN(driverTypes), 3600*n.trips[car].Depart, strings.Trim(fmt.Sprint(route), "[]"))
		}
	}
	write := func(root string, body *bytes.Buffer) error {
		return os.WriteFile(filepath.Join(dir, root+".xml"), fmt.Appendf(nil, "<%s>\n%s</%[1]s>\n", root, body), 0o644)
	}
	return errors.Join(write("nodes", &nodes), write("edges", &edges), write("connections", &turns), write("additional", &types), write("routes", &cars))
}
