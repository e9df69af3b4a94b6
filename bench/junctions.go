package main

import (
	"context"
	"fmt"

	"evacgis/model/traffic"
)

// junctionCase is a few roads on which the time of the first stream of cars has a
// closed form. It checks SUMO's set-up, as well as the simulation.
type junctionCase struct {
	name string
	// Each road is from, to, kilometres at 60 km/h, vehicles an hour, and lanes.
	roads [][5]float64
	// routes and cars are by stream. The cars set out within six minutes.
	routes [][]int32
	cars   []int
	hours  float64
}

var junctions = []junctionCase{
	{
		"Unequal roads merge into a queue",
		[][5]float64{{0, 2, 0.3, 950, 1}, {1, 2, 0.3, 500, 1}, {2, 3, 0.3, 950, 1}, {3, 4, 0.3, 500, 1}},
		[][]int32{{0, 2, 3}, {1, 2, 3}}, []int{1000, 1500}, 1000 / (500.0 / 2),
	},
	{
		"Two lanes and one merge into a queue",
		[][5]float64{{0, 2, 0.3, 2800, 2}, {1, 2, 0.3, 1400, 1}, {2, 3, 0.3, 2800, 2}, {3, 4, 0.3, 1400, 1}},
		[][]int32{{0, 2, 3}, {1, 2, 3}}, []int{2800, 2800}, 2800 / (1400 * 2.0 / 3),
	},
	{
		"A side street whose share is above its capacity",
		[][5]float64{{0, 2, 0.3, 500, 1}, {1, 2, 0.3, 4200, 3}, {2, 3, 0.1, 4200, 3}, {3, 4, 0.3, 2800, 2}},
		[][]int32{{0, 2, 3}, {1, 2, 3}}, []int{1500, 8000}, 1500.0 / 500,
	},
	{
		"A merge with room to spare",
		[][5]float64{{0, 2, 0.3, 1000, 1}, {1, 2, 0.3, 500, 1}, {2, 3, 0.3, 1600, 1}},
		[][]int32{{0, 2}, {1, 2}}, []int{3000, 1500}, 3000.0 / 1000,
	},
	{
		"A fork with one branch blocked",
		[][5]float64{{0, 1, 0.3, 950, 1}, {1, 2, 0.3, 950, 1}, {1, 3, 0.1, 950, 1}, {3, 4, 0.3, 250, 1}},
		[][]int32{{0, 1}, {0, 2, 3}}, []int{2000, 1000}, 1000.0 / 250,
	},
	{
		"Roads of a few metres",
		[][5]float64{{0, 1, 0.3, 1600, 1}, {1, 2, 0.014, 1600, 1}, {2, 3, 0.003, 1600, 1}, {3, 4, 0.3, 1600, 1}},
		[][]int32{{0, 1, 2, 3}}, []int{4800}, 4800.0 / 1600,
	},
}

func (b *bench) junction(ctx context.Context, c junctionCase, report reporter) error {
	s := scene{windowHours: 0.1}
	for _, r := range c.roads {
		s.lanes, s.network.Links = append(s.lanes, r[4]), append(s.network.Links, traffic.Link{
			From: int32(r[0]), To: int32(r[1]), FreeFlowHours: r[2] / 60, CapacityVPH: r[3], Lanes: r[4], Storage: r[4] * r[2] / carKm, InZone: true,
		})
	}
	for i, route := range c.routes {
		s.sources = append(s.sources, traffic.Source{Node: s.network.Links[route[0]].From, Cars: c.cars[i], Routed: true, Route: route})
	}
	run, err := s.drive(ctx, 1, traffic.Options{})
	if err != nil {
		return err
	}
	trips, _, err := b.driveInSUMO(ctx, c.name, s.forSUMO(run.trips))
	if err != nil {
		return err
	}
	ours, theirs := lastOfFirstSource(run.trips), lastOfFirstSource(trips)
	report(fmt.Sprintf("%s, and SUMO %s, against %s", clockTime(ours), clockTime(theirs), clockTime(c.hours)),
		"2%", within(0.02, ours, c.hours) && within(0.02, theirs, c.hours))
	return nil
}

func lastOfFirstSource(trips []traffic.Trip) (hours float64) {
	for _, trip := range trips {
		if trip.Source == 0 {
			hours = max(hours, trip.Arrive)
		}
	}
	return hours
}
