package export

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"evacgis/export/internal/facts"
	"evacgis/export/internal/folder"
	"evacgis/ingest/graph"
	"evacgis/internal/fault"
	"evacgis/internal/words"
	"evacgis/model/problem"
)

// Saved is a plan that was read from its folder.
type Saved struct {
	// ScenarioPath is the file that holds Run.Scenario, or empty if there is none.
	ScenarioPath string
	// Inputs identifies the files that the plan was made from.
	Inputs []graph.Input
	// Open lists the ids of the open shelters.
	Open []string
	// PalletsPerTrailer is the load that the plan was made with.
	PalletsPerTrailer int
	// Settings holds every value used, as JSON decodes it: numbers are float64 and lists []any.
	Settings map[string]any

	path string
	plan savedPlan
}

// savedPlan is the content of plan.json.
type savedPlan struct {
	FormatVersion     int            `json:"format_version"`
	Inputs            []facts.Input  `json:"inputs"`
	Settings          map[string]any `json:"settings"`
	PalletsPerTrailer int            `json:"pallets_per_trailer"`
	Network           string         `json:"network_sha256"`
	Open              []string       `json:"open_shelters"`
	Trailers          []savedTrailer `json:"trailers"`
	Routes            []savedRoute   `json:"routes"`
}

type savedTrailer struct {
	Site     string `json:"site_id"`
	Trailers int    `json:"trailers"`
}

type savedRoute struct {
	Origin  string  `json:"origin_id"`
	Shelter string  `json:"shelter_id"`
	Share   float64 `json:"share"`
	// Length is in the route metric.
	Length float64 `json:"length"`
	Arcs   []int32 `json:"arc_ids"`
}

func savedFiles(p *facts.Plan) []folder.File {
	files := []folder.File{folder.JSON(savedFile, "", func() any { return save(p) })}
	if len(p.Run.Scenario) > 0 {
		files = append(files, folder.Bytes(scenarioFile, p.Run.Scenario))
	}
	return files
}

func save(p *facts.Plan) savedPlan {
	in, plan := p.Run.Instance, p.Run.Result.Plan
	s := savedPlan{
		FormatVersion: facts.FormatVersion, Inputs: p.Summary.Inputs, Settings: p.Summary.Settings,
		PalletsPerTrailer: in.PalletsPerTrailer, Network: fingerprint(p.Run.Study), Open: p.Summary.OpenShelters,
	}
	for l, count := range plan.Trailers {
		if count > 0 {
			s.Trailers = append(s.Trailers, savedTrailer{in.Sites[l].ID, count})
		}
	}
	for _, f := range plan.Flows {
		s.Routes = append(s.Routes, savedRoute{in.Origins[f.Origin].ID, in.Shelters[f.Shelter].ID, f.Share, f.Route.Length, f.Route.Arcs})
	}
	return s
}

// fingerprint identifies what gives arc ids and route lengths their meaning.
// Capacities are left out, so that a plan can be tried under other traffic, and
// figures are rounded, so that processors that round differently agree.
func fingerprint(study *graph.Study) string {
	const steps = 1e6
	var data []byte
	for _, arc := range study.Arcs {
		from, to := study.Nodes[arc.From], study.Nodes[arc.To]
		for _, v := range []float64{from[0], from[1], to[0], to[1], arc.LengthKm, arc.FreeFlowHours} {
			// The offset keeps figures that were typed with seven decimals off the rounding edge.
			data = binary.AppendVarint(data, int64(math.Floor(v*steps+math.Pi/10)))
		}
	}
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// ReadPlan reads the plan in a folder that Plan wrote.
func ReadPlan(dir string) (*Saved, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, fault.Inputf("%s is a file; give --plan the folder that evacgis plan wrote, or name shelters with --open-shelters ID,ID", dir)
	}
	s := &Saved{path: filepath.Join(dir, savedFile)}
	data, err := os.ReadFile(s.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, noPlan(dir)
	}
	if err == nil {
		err = json.Unmarshal(data, &s.plan)
	}
	switch version := s.plan.FormatVersion; {
	case version > facts.FormatVersion:
		return nil, fault.Inputf("%s has format version %d, and this evacgis reads up to version %d; install a newer evacgis", s.path, version, facts.FormatVersion)
	case err != nil:
		return nil, fault.Inputf("%s cannot be read (%w); run evacgis plan again", s.path, err)
	case version < 1 || len(s.plan.Open) == 0:
		return nil, fault.Inputf("%s is not a plan that evacgis saved; give --plan a folder that evacgis plan wrote", s.path)
	}
	s.Open, s.PalletsPerTrailer, s.Settings = slices.Clone(s.plan.Open), s.plan.PalletsPerTrailer, s.plan.Settings
	for _, in := range s.plan.Inputs {
		s.Inputs = append(s.Inputs, graph.Input(in))
	}
	if _, err := os.Stat(filepath.Join(dir, scenarioFile)); err == nil {
		s.ScenarioPath = filepath.Join(dir, scenarioFile)
	}
	return s, nil
}

// noPlan reports a folder with no plan, naming any plans that lie one level down.
func noPlan(dir string) error {
	next := "a folder that evacgis plan wrote, or name shelters with --open-shelters ID,ID"
	if inside, _ := fs.Glob(os.DirFS(dir), "*/"+savedFile); len(inside) > 0 { // The pattern is valid.
		for i, file := range inside {
			inside[i] = filepath.Dir(file)
		}
		next = "one of the plans inside it: " + words.List(inside, len(inside))
	}
	return fault.Inputf("%s holds no saved plan (%s is missing); give --plan %s", dir, savedFile, next)
}

// Plan rebuilds the saved plan for an instance on the same roads. Routes from
// origins that the instance lacks are dropped. It is an input error if the
// roads have changed, a shelter or site is gone, or an origin has no route.
func (s *Saved) Plan(study *graph.Study, in *problem.Instance) (problem.Plan, error) {
	if fingerprint(study) != s.plan.Network {
		return problem.Plan{}, fault.Inputf("%s was made on another road network: the roads, their speeds, the closures or the places where people and sites join them have changed, "+
			"so its routes no longer apply; use the plan's own inputs, or score just its shelters with --open-shelters", s.path)
	}
	shelters := indexBy(in.Shelters, func(s problem.Shelter) string { return s.ID })
	sites := indexBy(in.Sites, func(s problem.Site) string { return s.ID })
	plan := problem.Plan{Trailers: make([]int, len(in.Sites))}
	for _, id := range s.plan.Open {
		j, ok := shelters[id]
		if !ok {
			return problem.Plan{}, fault.Inputf("%s opens shelter %q, which is not among the usable candidates; use the plan's own shelters and hazard", s.path, id)
		}
		plan.Open = append(plan.Open, j)
	}
	slices.Sort(plan.Open)
	for _, t := range s.plan.Trailers {
		l, ok := sites[t.Site]
		if !ok {
			return problem.Plan{}, fault.Inputf("%s parks trailers at site %q, which is not among the usable sites; use the plan's own sites and --supply", s.path, t.Site)
		}
		plan.Trailers[l] = t.Trailers
	}
	var err error
	plan.Flows, err = s.flows(in, shelters)
	return plan, err
}

func (s *Saved) flows(in *problem.Instance, shelters map[string]int) ([]problem.Flow, error) {
	byOrigin := map[string][]savedRoute{}
	for _, r := range s.plan.Routes {
		byOrigin[r.Origin] = append(byOrigin[r.Origin], r)
	}
	var flows []problem.Flow
	var unrouted []string
	for i, origin := range in.Origins {
		if len(byOrigin[origin.ID]) == 0 {
			unrouted = append(unrouted, origin.ID)
		}
		for _, r := range byOrigin[origin.ID] {
			j, known := shelters[r.Shelter]
			if !known || slices.ContainsFunc(r.Arcs, func(a int32) bool { return a < 0 || int(a) >= len(in.Arcs) }) {
				return nil, fault.Inputf("%s is damaged: the route from %q to %q names a shelter or road that does not exist; run evacgis plan again", s.path, r.Origin, r.Shelter)
			}
			flows = append(flows, problem.Flow{Origin: i, Shelter: j, Share: r.Share, Route: problem.Route{Length: r.Length, Arcs: r.Arcs}})
		}
	}
	if len(unrouted) > 0 {
		return nil, fault.Inputf("%s has no route for %s (%s), from which nobody left when it was made; score just its shelters with --open-shelters, or plan again",
			s.path, words.Of(len(unrouted), "origin"), words.List(unrouted, 5))
	}
	return flows, nil
}

func indexBy[T any](items []T, id func(T) string) map[string]int {
	index := make(map[string]int, len(items))
	for i, item := range items {
		index[id(item)] = i
	}
	return index
}
