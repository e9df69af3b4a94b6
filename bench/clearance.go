package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"evacgis/ingest"
	"evacgis/model/traffic"
)

// zoneCase is a zone to be emptied.
type zoneCase struct {
	name                            string
	roads, population, zone, filter string
	windowHours                     float64
	// staying is the share of the people whom load leaves at home.
	staying float64
}

func (b *bench) zones() (town, yuba, jefferson zoneCase) {
	in := func(name, dir, roads, population, zone, filter string, hours float64) zoneCase {
		return zoneCase{name, filepath.Join(dir, roads), filepath.Join(dir, population), filepath.Join(dir, zone), filter, hours, 0}
	}
	return in("Town, zone A", filepath.Join("samples", "town"), "roads.osm", "population.csv", "evacuation_zone.geojson", "zone=A", 1),
		in("Yuba, low ground", filepath.Join(b.data, "yuba-county-ca"), "roads.osm.pbf", "population_bg_county.csv", "zone_low_ground.geojson", "", 2),
		in("Jefferson, south", filepath.Join(b.data, "jefferson-county-tx"), "tl_2025_48245_roads.shp", "population_bg_county.csv", "zone_south.geojson", "", 2)
}

func (z zoneCase) args() []string {
	args := []string{"--roads", z.roads, "--population", z.population, "--evacuation-zone", z.zone, "--window-hours", fmt.Sprint(z.windowHours)}
	if z.filter != "" {
		args = append(args, "--evacuation-zone-filter", z.filter)
	}
	return args
}

func (b *bench) clearance(ctx context.Context) error {
	header("Check", "Case", "Measured", "Target", "Result")
	town, yuba, jefferson := b.zones()
	everything := filepath.Join(b.dir, "all-of-columbus.geojson")
	box := `{"type":"Feature","properties":{},"geometry":{"type":"Polygon","coordinates":[[[-83.3,39.8],[-82.7,39.8],[-82.7,40.2],[-83.3,40.2],[-83.3,39.8]]]}}`
	if err := cmp.Or(os.MkdirAll(b.dir, 0o755), os.WriteFile(everything, []byte(box), 0o644)); err != nil {
		return err
	}
	dir := filepath.Join(b.data, "columbus-oh")
	columbus := zoneCase{"All of Columbus", filepath.Join(dir, "roads.osm.pbf"), filepath.Join(dir, "population_bg_covered.csv"), everything, "", 2, 0}

	check := func(check, name string, measure func(report reporter) error) {
		if ctx.Err() != nil || !b.only.MatchString(check+": "+name) {
			return
		}
		if err := measure(func(measured, target string, met bool) { row(check, name, measured, target, verdict(met)) }); err != nil {
			b.fail(check+": "+name, err)
		}
	}
	for _, c := range closedForms {
		check("Closed form", c.name, func(report reporter) error { return c.measure(ctx, report) })
	}
	check("Whole run", yuba.name, func(report reporter) error { return b.wholeRun(ctx, yuba, 2, report) })
	check("Whole run", columbus.name, func(report reporter) error { return b.wholeRun(ctx, columbus, 30, report) })
	for _, z := range []zoneCase{town, yuba, jefferson} {
		check("Step and seed", z.name, func(report reporter) error { return z.steadiness(ctx, report) })
	}
	for _, j := range junctions {
		check("Junction", j.name, func(report reporter) error { return b.junction(ctx, j, report) })
	}
	// Jefferson's nearest exit takes four days to pass its cars, which is too long for SUMO.
	for _, z := range []zoneCase{town, yuba} {
		check("SUMO, nearest exit", z.name, func(report reporter) error { return b.besideSUMO(ctx, z, nearestExit, report) })
	}
	// With all of Jefferson's cars SUMO locks, and never ends.
	half := jefferson
	half.name, half.staying = jefferson.name+", half of the people", 0.5
	for _, z := range []zoneCase{town, yuba, half} {
		check("SUMO, rerouted ways", z.name, func(report reporter) error { return b.besideSUMO(ctx, z, reroutedWays, report) })
	}
	for _, z := range []zoneCase{town, yuba} {
		check("SUMO, rerouted trips", z.name, func(report reporter) error { return b.besideSUMO(ctx, z, reroutedTrips, report) })
	}
	return b.outbound(ctx, town, yuba)
}

// reporter prints a row of the table.
type reporter func(measured, target string, met bool)

func clockTime(hours float64) string {
	minutes := int(math.Round(60 * hours))
	return fmt.Sprintf("%d:%02d", minutes/60, minutes%60)
}

func change(to, from float64) string { return fmt.Sprintf("%+.1f%%", 100*(to/from-1)) }

func within(share, a, b float64) bool { return math.Abs(a/b-1) <= share }

// closedForm is a network whose time on fixed routes is its bottleneck's plus the drive.
type closedForm struct {
	name string
	// Each road is from, to, kilometres at 60 km/h, and vehicles an hour.
	roads [][4]float64
	exits []int32
	// cars is by node. They set out within an hour.
	cars  []int
	hours float64
}

var closedForms = []closedForm{
	{"One bottleneck", [][4]float64{{0, 1, 3, 2000}, {1, 2, 3, 900}}, []int32{2}, []int{2700}, 2700.0/900 + 0.1},
	{"Two in series", [][4]float64{{0, 1, 2, 1200}, {1, 2, 2, 3000}, {2, 3, 2, 600}}, []int32{3}, []int{2400}, 2400.0/600 + 0.1},
	{"A merge", [][4]float64{{0, 2, 3, 1000}, {1, 2, 3, 500}, {2, 3, 3, 1200}}, []int32{3}, []int{2400, 1200}, 3600.0/1200 + 0.1},
	{"Two unequal exits", [][4]float64{{0, 1, 3, 4000}, {1, 2, 3, 500}, {1, 3, 8, 1500}}, []int32{2, 3}, []int{6000}, 6000.0/500 + 0.1},
}

func (c closedForm) measure(ctx context.Context, report reporter) error {
	s := scene{network: traffic.Network{Exits: c.exits}, windowHours: 1}
	for _, r := range c.roads {
		s.network.Links = append(s.network.Links, traffic.Link{
			From: int32(r[0]), To: int32(r[1]), FreeFlowHours: r[2] / 60, CapacityVPH: r[3], Storage: r[2] / carKm, InZone: true,
		})
	}
	for v, cars := range c.cars {
		s.sources = append(s.sources, traffic.Source{Node: int32(v), Cars: cars})
	}
	fixed, err := s.drive(ctx, 1, traffic.Options{NoRerouting: true})
	if err != nil {
		return err
	}
	free, err := s.drive(ctx, 1, traffic.Options{})
	if err != nil {
		return err
	}
	report(fmt.Sprintf("fixed routes %s against %s (%s); rerouting %s against a floor of %s (%s)",
		clockTime(fixed.All), clockTime(c.hours), change(fixed.All, c.hours), clockTime(free.All), clockTime(free.floor), change(free.All, free.floor)),
		"2%; 15%", within(0.02, fixed.All, c.hours) && within(0.15, free.All, free.floor))
	return nil
}

// wholeRun times the command with its defaults, from reading the files to writing the report.
func (b *bench) wholeRun(ctx context.Context, z zoneCase, limit float64, report reporter) error {
	out := filepath.Join(b.dir, "clearance", notInNames.ReplaceAllString(strings.ToLower(z.name), "-"))
	cmd := exec.CommandContext(ctx, b.bin, append([]string{"clearance", "--progress", "none", "--out", out}, z.args()...)...)
	start := time.Now()
	if messages, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, messages)
	}
	wall, peak := time.Since(start).Seconds(), peakMB(cmd.ProcessState)
	var result struct {
		Cars   int `json:"timed_vehicles"`
		Shadow int `json:"shadow_vehicles"`
	}
	text, err := os.ReadFile(filepath.Join(out, "clearance.json"))
	if err = cmp.Or(err, json.Unmarshal(text, &result)); err != nil {
		return err
	}
	report(fmt.Sprintf("%d cars and %d shadow: %s s (%s s of CPU), %s MB", result.Cars, result.Shadow, seconds(wall), seconds(cpuSeconds(cmd)), megabytes(peak)),
		fmt.Sprintf("%.0f s, 2 GB", limit), wall <= limit && peak < 2000)
	return nil
}

func cpuSeconds(cmd *exec.Cmd) float64 {
	return (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
}

// steadiness halves the time step, and tries two other seeds.
func (z zoneCase) steadiness(ctx context.Context, report reporter) error {
	s, err := z.load(ctx)
	if err != nil {
		return err
	}
	var runs [4]driven
	for i, seed := range []uint64{1, 1, 2, 3} {
		options := traffic.Options{StepSeconds: 1}
		if i == 1 {
			options.StepSeconds /= 2
		}
		if runs[i], err = s.drive(ctx, seed, options); err != nil {
			return err
		}
	}
	p90 := runs[0].P90
	report(fmt.Sprintf("90%% in %s (all in %s, floor %s); half the step %s; seeds 2 and 3 %s and %s", clockTime(p90), clockTime(runs[0].All), clockTime(runs[0].floor),
		change(runs[1].P90, p90), change(runs[2].P90, p90), change(runs[3].P90, p90)),
		"3%", within(0.03, runs[1].P90, p90) && within(0.03, runs[2].P90, p90) && within(0.03, runs[3].P90, p90))
	return nil
}

// carKm is the length of lane that a car takes in a queue.
const carKm = 0.0075

// scene is an evacuation as the traffic model takes it.
type scene struct {
	network traffic.Network
	// lanes is parallel to the links.
	lanes       []float64
	sources     []traffic.Source
	windowHours float64
}

// load reads a zone with two people to a car, no other traffic and no shadow evacuation.
func (z zoneCase) load(ctx context.Context) (scene, error) {
	options := ingest.DefaultOptions()
	options.Roads.Path, options.Population.Path, options.EvacuationZone.Path = z.roads, z.population, z.zone
	options.EvacuationZoneFilter, options.NoSites = z.filter, true
	study, err := ingest.Load(ctx, options)
	if err != nil {
		return scene{}, err
	}
	egress, err := ingest.Egress(ctx, study, options)
	if err != nil {
		return scene{}, err
	}
	driving := study.Driving()
	s := scene{network: traffic.Network{Node: driving.Node}, windowHours: z.windowHours}
	for _, m := range driving.Moves {
		s.network.Moves = append(s.network.Moves, traffic.Move{From: m.From, To: m.To, Link: m.Arc})
	}
	for _, arc := range study.Arcs {
		lanes := max(arc.Lanes, 1)
		s.lanes = append(s.lanes, lanes)
		s.network.Links = append(s.network.Links, traffic.Link{
			From: arc.From, To: arc.To, FreeFlowHours: arc.FreeFlowHours, CapacityVPH: arc.CapacityVPH,
			Lanes: arc.Lanes, Storage: lanes * arc.LengthKm / carKm, InZone: egress.InZone[arc.Road],
		})
	}
	for _, exit := range egress.Exits {
		s.network.Exits = append(s.network.Exits, exit.Node)
	}
	people, cars := 0.0, 0
	for _, h := range egress.Homes {
		if !h.Shadow {
			people += (1 - z.staying) * h.People
			more := int(math.Round(people/2)) - cars
			s.sources, cars = append(s.sources, traffic.Source{Node: h.Node, Cars: more}), cars+more
		}
	}
	return s, nil
}

// driven is a simulation, which has passed its check, and the seconds that it took.
type driven struct {
	traffic.Times
	trips          []traffic.Trip
	floor, seconds float64
}

func (s scene) drive(ctx context.Context, seed uint64, options traffic.Options) (driven, error) {
	start := time.Now()
	e, err := traffic.New(s.network, s.sources, func(share float64) float64 { return share * s.windowHours }, seed)
	if err != nil {
		return driven{}, err
	}
	result, err := e.Simulate(ctx, options)
	if err != nil {
		return driven{}, err
	}
	took := time.Since(start).Seconds()
	floor, err := e.Floor(ctx, options)
	return driven{e.ZoneEmpty(result), result.Trips, floor.Hours, took}, cmp.Or(err, e.Check(result, floor))
}
