package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"evacgis/model/traffic"
)

// sumoLimit ends a run in which a ring of full roads has locked. SUMO would go on trying its cars every millisecond.
const sumoLimit = 15 * time.Minute

// replay says which ways and departures both models are given.
type replay int

const (
	// nearestExit is the quickest ways on empty roads.
	nearestExit replay = iota
	// reroutedWays is the ways driven with rerouting, and departures drawn afresh.
	reroutedWays
	// reroutedTrips is those ways, each with the departure of the car that drove it.
	reroutedTrips
)

// besideSUMO finds each car's route in a simulation. It then drives those routes here
// and in SUMO's mesoscopic model, with the same departures, capacities and lanes.
func (b *bench) besideSUMO(ctx context.Context, z zoneCase, kind replay, report reporter) error {
	s, err := z.load(ctx)
	if err == nil {
		s.sources, err = s.routed(ctx, kind != nearestExit)
	}
	if err == nil && kind == reroutedTrips {
		s.sources, err = s.inOrderOfDeparture(ctx)
	}
	if err != nil {
		return err
	}
	ours, err := s.drive(ctx, 1, traffic.Options{})
	if err != nil {
		return err
	}
	trips, took, err := b.driveInSUMO(ctx, z.name, s.forSUMO(ours.trips))
	if err != nil {
		return err
	}
	hours := make([]float64, len(trips))
	for i, trip := range trips {
		hours[i] = trip.Clear
	}
	theirs, ourMean, theirMean := traffic.TimesOf(hours), meanMinutes(ours.trips), meanMinutes(trips)
	report(fmt.Sprintf("90%% %s against %s (%s); all %s against %s (%s); mean trip %.0f against %.0f min (%s)",
		clockTime(ours.P90), clockTime(theirs.P90), change(ours.P90, theirs.P90), clockTime(ours.All), clockTime(theirs.All), change(ours.All, theirs.All),
		ourMean, theirMean, change(ourMean, theirMean)),
		"5%; 5%; 15%", within(0.05, ours.P90, theirs.P90) && within(0.05, ours.All, theirs.All) && within(0.15, ourMean, theirMean))
	report(fmt.Sprintf("%d cars: %s s against %s s, %.0f times faster", len(trips), seconds(ours.seconds), seconds(took), took/ours.seconds),
		"20 times", took >= 20*ours.seconds)
	return nil
}

// routed returns a source for each car, in order of departure, with the way that it drove, less any loops.
func (s scene) routed(ctx context.Context, rerouted bool) ([]traffic.Source, error) {
	ways, links := map[int32][]int32{}, s.network.Links
	run, err := s.drive(ctx, 1, traffic.Options{NoRerouting: !rerouted, Enter: func(car, link int32) {
		if back := slices.IndexFunc(ways[car], func(l int32) bool { return links[l].From == links[link].To }); back >= 0 {
			ways[car] = ways[car][:back]
		} else {
			ways[car] = append(ways[car], link)
		}
	}})
	sources := make([]traffic.Source, len(run.trips))
	for car, trip := range run.trips {
		sources[car] = traffic.Source{Node: s.sources[trip.Source].Node, Cars: 1, Routed: true, Route: ways[int32(car)]}
	}
	return sources, err
}

// inOrderOfDeparture rearranges sources of one car each, so that they set out in their present order.
func (s scene) inOrderOfDeparture(ctx context.Context) ([]traffic.Source, error) {
	// The time that a car draws depends only on the place of its source.
	run, err := s.drive(ctx, 1, traffic.Options{})
	sources := make([]traffic.Source, len(run.trips))
	for car, trip := range run.trips {
		sources[trip.Source] = s.sources[car]
	}
	return sources, err
}

func meanMinutes(trips []traffic.Trip) (mean float64) {
	for _, trip := range trips {
		mean += 60 * (trip.Arrive - trip.Depart) / float64(len(trips))
	}
	return mean
}

// driveInSUMO returns the trips with SUMO's times, and the seconds that its simulation took.
func (b *bench) driveInSUMO(ctx context.Context, name string, n sumoNet) ([]traffic.Trip, float64, error) {
	dir := filepath.Join(b.dir, "sumo", notInNames.ReplaceAllString(strings.ToLower(name), "-"))
	if err := cmp.Or(os.MkdirAll(dir, 0o755), n.write(dir)); err != nil {
		return nil, 0, err
	}
	took, err := runSUMO(ctx, dir)
	if err != nil {
		return nil, 0, err
	}
	trips, err := n.read(filepath.Join(dir, "trips.xml"))
	return trips, took, err
}

// runSUMO builds the network and simulates until every car has arrived. It returns the seconds that the simulation took.
func runSUMO(ctx context.Context, dir string) (float64, error) {
	python, err := installPeers(ctx)
	if err != nil {
		return 0, err
	}
	home, err := exec.CommandContext(ctx, python, "-c", "import sumo; print(sumo.SUMO_HOME)").Output()
	if err != nil {
		return 0, fmt.Errorf("finding SUMO: %w", err)
	}
	bin := filepath.Join(strings.TrimSpace(string(home)), "bin")
	in := func(name string) string { return filepath.Join(dir, name+".xml") }
	if err := tool(ctx, filepath.Join(bin, "netconvert"), "-n", in("nodes"), "-e", in("edges"), "-x", in("connections"), "-o", in("net"),
		"--precision", "4", "--no-internal-links", "--no-turnarounds", "--ignore-errors.edge-type", "--no-warnings", "--xml-validation", "never"); err != nil {
		return 0, err
	}
	ctx, cancel := context.WithTimeout(ctx, sumoLimit)
	defer cancel()
	start := time.Now()
	// An edge is one segment, however long, with a queue to a lane.
	err = tool(ctx, filepath.Join(bin, "sumo"), "--mesosim", "--meso-edgelength", "1e6", "--meso-lane-queue", "-n", in("net"), "-r", in("routes"), "-a", in("additional"),
		"--time-to-teleport", "-1", "--vehroute-output", in("trips"), "--vehroute-output.exit-times",
		"--no-step-log", "--no-warnings", "--xml-validation", "never", "--xml-validation.net", "never", "--xml-validation.routes", "never")
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		err = fmt.Errorf("SUMO had not finished after %v", sumoLimit)
	}
	return time.Since(start).Seconds(), err
}

// read returns the trips with SUMO's times. The wait to depart stays part of a trip.
func (n sumoNet) read(path string) ([]traffic.Trip, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	trips, missing := make([]traffic.Trip, len(n.trips)), 0
	for car, trip := range n.trips {
		trips[car] = traffic.Trip{Source: trip.Source, Depart: trip.Depart, Clear: trip.Depart, Arrive: trip.Depart}
		missing += min(len(n.routes[car]), 1)
	}
	for decoder := xml.NewDecoder(bufio.NewReader(file)); missing > 0; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil, fmt.Errorf("%d cars did not arrive in SUMO", missing)
		} else if err != nil {
			return nil, err
		}
		start, isStart := token.(xml.StartElement)
		if !isStart || start.Name.Local != "vehicle" {
			continue
		}
		var v struct {
			Car   int `xml:"id,attr"`
			Route struct {
				Exits string `xml:"exitTimes,attr"`
			} `xml:"route"`
		}
		if err := decoder.DecodeElement(&v, &start); err != nil {
			return nil, err
		}
		for i, text := range strings.Fields(v.Route.Exits) {
			at, err := strconv.ParseFloat(text, 64)
			if err != nil {
				return nil, err
			}
			if trips[v.Car].Arrive = at / 3600; n.edges[n.routes[v.Car][i]].inZone {
				trips[v.Car].Clear = at / 3600
			}
		}
		missing--
	}
	return trips, nil
}
