package facts

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"evacgis/ingest/graph"
)

// Survey is the content of check.json: what was read, guessed and left out.
type Survey struct {
	FormatVersion int    `json:"format_version"`
	Version       string `json:"version"`
	// RoadKm is the length of all roads; the next four are parts of it.
	RoadKm            float64 `json:"road_km"`
	SpeedAssumedKm    float64 `json:"speed_assumed_km"`
	CapacityAssumedKm float64 `json:"capacity_assumed_km"`
	ClosedKm          float64 `json:"closed_km"`
	IslandKm          float64 `json:"island_km"`
	Islands           int     `json:"islands"`
	Crossings         int     `json:"crossings"`
	JoinedEnds        int     `json:"joined_ends"`
	LongestSnapM      float64 `json:"longest_snap_m"`
	// Population counts as routed those who can reach a usable candidate.
	Population Population `json:"population"`
	// Candidates counts the shelters read, Usable those that could be opened,
	// and WithCapacity the usable ones whose capacity is recorded.
	Candidates   int `json:"candidates"`
	Usable       int `json:"usable_candidates"`
	WithCapacity int `json:"candidates_with_capacity"`

	Layers   []Source `json:"layers"`
	Inputs   []Input  `json:"inputs"`
	Warnings []string `json:"warnings"`
}

// Source says how one input was read.
type Source struct {
	Role   string `json:"role"`
	Format string `json:"format"`
	CRS    string `json:"crs"`
	Rows   int    `json:"rows"`
	// Fields maps each meaning to the field that supplied it.
	Fields map[string]string `json:"fields"`
}

// Usable is the status of a candidate that a plan could open.
const Usable = "usable"

// NewSurvey sums up a run's study.
func NewSurvey(run Run) Survey {
	study := run.Study
	s := Survey{
		FormatVersion: FormatVersion, Version: run.Version, Population: countPeople(run),
		Crossings: len(study.Audit.Crossings), JoinedEnds: len(study.Audit.JoinedEnds),
		Candidates: len(study.Shelters), Inputs: Inputs(study), Warnings: InputWarnings(run), Layers: []Source{},
	}
	s.measureRoads(study)
	for _, line := range SnapLines(study) {
		s.LongestSnapM = max(s.LongestSnapM, line.SnapM)
	}
	for _, c := range Candidates(run, Usable) {
		if c.Status == Usable {
			s.Usable++
			if c.Capacity != nil {
				s.WithCapacity++
			}
		}
	}
	for _, l := range study.Audit.Layers {
		source := Source{l.Role, l.Format, l.CRS, l.Rows, map[string]string{}}
		for _, f := range l.Fields {
			source.Fields[f.Meaning] = f.Field
		}
		s.Layers = append(s.Layers, source)
	}
	if cutOff, found := Isolation(Omissions(run)); found {
		s.Warnings = slices.Insert(s.Warnings, 0, cutOff.String())
	}
	return s
}

func (s *Survey) measureRoads(study *graph.Study) {
	islands := map[int]bool{}
	for _, road := range Roadways(study) {
		addIf := func(sum *float64, counts bool) {
			if counts {
				*sum += road.LengthKm
			}
		}
		s.RoadKm += road.LengthKm
		addIf(&s.SpeedAssumedKm, road.SpeedAssumed)
		addIf(&s.CapacityAssumedKm, road.CapacityAssumed)
		addIf(&s.ClosedKm, road.Closed)
		addIf(&s.IslandKm, road.Island != 0)
		if road.Island != 0 {
			islands[road.Island] = true
		}
	}
	s.Islands = len(islands)
}

// Roadway is a road with what was read and assumed about it.
type Roadway struct {
	Name     string  `json:"name" alias:"Street"`
	Class    string  `json:"class" alias:"Road class"`
	LengthKm float64 `json:"length_km" alias:"Length (km)" digits:"2"`
	// Speed and capacity are those of the road's first arc; a closed road has none.
	SpeedKmh        *float64 `json:"speed_kmh" alias:"Speed (km/h)"`
	SpeedAssumed    bool     `json:"speed_assumed" alias:"Speed assumed"`
	CapacityVPH     *float64 `json:"capacity_vph" alias:"Capacity (vehicles an hour)"`
	CapacityAssumed bool     `json:"capacity_assumed" alias:"Lanes assumed"`
	Oneway          bool     `json:"oneway" alias:"One way"`
	Closed          bool     `json:"closed" alias:"Closed"`
	Island          int      `json:"island" alias:"Detached part (0: main network)"`
	// Geometry runs in the direction of travel on a one-way road.
	Geometry orb.LineString
}

// Roadways returns a row for each of a study's roads.
func Roadways(study *graph.Study) []Roadway {
	rows := make([]Roadway, len(study.Roads))
	for r, road := range study.Roads {
		rows[r] = Roadway{
			Name: road.Name, Class: road.Class, LengthKm: geo.Length(road.Geometry) / 1000, Geometry: road.Geometry,
			SpeedAssumed: road.SpeedAssumed, CapacityAssumed: road.CapacityAssumed, Closed: road.Closed, Island: road.Island,
		}
	}
	for a, arc := range study.Arcs {
		row := &rows[arc.Road]
		if row.Oneway = row.CapacityVPH == nil; row.Oneway {
			row.LengthKm, row.SpeedKmh, row.CapacityVPH = arc.LengthKm, finite(arc.LengthKm/arc.FreeFlowHours), &arc.CapacityVPH
			row.Geometry = arcLine(study, int32(a))
		}
	}
	return rows
}

// SnapLine joins an input point to where it enters the network.
type SnapLine struct {
	Role     string  `json:"role" alias:"Input"`
	ID       string  `json:"row_id" alias:"Id"`
	SnapM    float64 `json:"snap_m" alias:"Distance to the road (m)"`
	Geometry orb.LineString
}

// SnapLines returns a line for each row in the study area that is not on a road.
func SnapLines(study *graph.Study) []SnapLine {
	var lines []SnapLine
	add := func(role string, place graph.Place) {
		if place.Excluded == "" && place.Node >= 0 && place.Point != study.Nodes[place.Node] {
			lines = append(lines, SnapLine{role, place.ID, place.SnapM, orb.LineString{place.Point, study.Nodes[place.Node]}})
		}
	}
	for _, o := range study.Origins {
		add(People, o.Place)
	}
	for _, site := range study.Shelters {
		add(Shelters, site.Place)
	}
	if hasTrailerFile(study) {
		for _, site := range study.TrailerSites {
			add(TrailerSites, site.Place)
		}
	}
	return lines
}
