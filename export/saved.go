package export

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"evacgis/export/internal/conflate"
	"evacgis/export/internal/facts"
	"evacgis/export/internal/folder"
	"evacgis/export/internal/stored"
	"evacgis/ingest/graph"
	"evacgis/internal/fault"
	"evacgis/internal/words"
)

const (
	// savedVersion is the format_version of plan.json. From 2 on, the folder holds studyFile.
	savedVersion = 2
	studyFile    = "study.zip"
)

func init() { PlanFolder.holds(studyFile) }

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
	// Trailers lists the sites that have any.
	Trailers []SavedTrailers
	// Stranded lists the ids of the origins that had no way to a shelter.
	Stranded []string

	dir, path string
	plan      savedPlan
	// past is as much of the plan's study as the folder tells, which may be nothing.
	// whole says that it is all of it.
	past  *graph.Study
	whole bool
}

// SavedTrailers is what a saved plan parks at one site.
type SavedTrailers struct {
	Site     string `json:"site_id"`
	Trailers int    `json:"trailers"`
	// Serves lists the ids of the open shelters in reach. It is nil if they are not known.
	Serves []string `json:"serves"`
}

// savedPlan is the content of plan.json.
type savedPlan struct {
	FormatVersion     int             `json:"format_version"`
	Inputs            []facts.Input   `json:"inputs"`
	Settings          map[string]any  `json:"settings"`
	PalletsPerTrailer int             `json:"pallets_per_trailer"`
	Network           string          `json:"network_sha256"`
	Open              []string        `json:"open_shelters"`
	Trailers          []SavedTrailers `json:"trailers"`
	Stranded          []string        `json:"stranded_origins"`
	Routes            []savedRoute    `json:"routes"`
}

type savedRoute struct {
	Origin  string  `json:"origin_id"`
	Shelter string  `json:"shelter_id"`
	Share   float64 `json:"share"`
	// Length is in the route metric.
	Length float64 `json:"length"`
	Arcs   []int32 `json:"arc_ids"`
}

// studyArchive returns a study's file, which is packed once however often it is written.
func studyArchive(study *graph.Study) folder.File {
	pack := sync.OnceValues(func() ([]byte, error) {
		var packed bytes.Buffer
		err := stored.WriteStudy(&packed, study)
		return packed.Bytes(), err
	})
	return folder.Stream(studyFile, func(w io.Writer) error {
		data, err := pack()
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	})
}

func savedFiles(p *facts.Plan) []folder.File {
	files := []folder.File{folder.JSON(savedFile, "", func() any { return save(p) })}
	for _, name := range slices.Sorted(maps.Keys(p.Run.Copies)) {
		files = append(files, folder.Bytes(name, p.Run.Copies[name]))
	}
	return files
}

// scenarioFiles returns the one file of a plan that depends on where its folder lies, if it has it.
func scenarioFiles(run Run) []folder.File {
	if len(run.Scenario) == 0 {
		return nil
	}
	return []folder.File{folder.Bytes(scenarioFile, run.Scenario)}
}

func save(p *facts.Plan) savedPlan {
	in, plan := p.Run.Instance, p.Run.Result.Plan
	s := savedPlan{
		FormatVersion: savedVersion, Inputs: p.Summary.Inputs, Settings: p.Summary.Settings,
		PalletsPerTrailer: in.PalletsPerTrailer, Network: fingerprint(p.Run.Study), Open: p.Summary.OpenShelters,
	}
	for _, t := range p.Trailers {
		s.Trailers = append(s.Trailers, SavedTrailers{t.ID, t.Trailers, append([]string{}, t.Serves...)})
	}
	for _, row := range p.Run.Stranded {
		s.Stranded = append(s.Stranded, p.Run.Study.Origins[row].ID)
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
	sum := sha256.Sum256(slices.Concat(arcPrints(study)...))
	return hex.EncodeToString(sum[:])
}

func arcPrints(study *graph.Study) [][]byte {
	const steps = 1e6
	prints := make([][]byte, len(study.Arcs))
	for a, arc := range study.Arcs {
		from, to := study.Nodes[arc.From], study.Nodes[arc.To]
		prints[a] = make([]byte, 0, 32)
		for _, v := range []float64{from[0], from[1], to[0], to[1], arc.LengthKm, arc.FreeFlowHours} {
			// The offset keeps figures that were typed with seven decimals off the rounding edge.
			prints[a] = binary.AppendVarint(prints[a], int64(math.Floor(v*steps+math.Pi/10)))
		}
	}
	return prints
}

// ReadPlan reads the plan in a folder that Plan wrote, in any format version.
func ReadPlan(dir string) (*Saved, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, fault.Inputf("%s is a file; give --plan the folder that evacgis plan wrote, or name shelters with --open-shelters ID,ID", dir)
	}
	if err := restore(dir); err != nil {
		return nil, err
	}
	s := &Saved{dir: dir, path: filepath.Join(dir, savedFile)}
	err := stored.JSON(dir, savedFile, &s.plan)
	switch version := s.plan.FormatVersion; {
	case errors.Is(err, fs.ErrNotExist):
		return nil, noPlan(dir)
	case version > savedVersion:
		return nil, fault.Inputf("%s has format version %d, and this evacgis reads up to version %d; install a newer evacgis", s.path, version, savedVersion)
	case err != nil:
		return nil, fault.Inputf("%s cannot be read (%w); run evacgis plan again", s.path, err)
	case version < 1 || len(s.plan.Open) == 0:
		return nil, fault.Inputf("%s is not a plan that evacgis saved; give --plan a folder that evacgis plan wrote", s.path)
	}
	s.Open, s.PalletsPerTrailer, s.Settings = slices.Clone(s.plan.Open), s.plan.PalletsPerTrailer, s.plan.Settings
	s.Trailers, s.Stranded = slices.Clone(s.plan.Trailers), s.plan.Stranded
	for _, in := range s.plan.Inputs {
		s.Inputs = append(s.Inputs, graph.Input(in))
	}
	if _, err := os.Stat(filepath.Join(dir, scenarioFile)); err == nil {
		s.ScenarioPath = filepath.Join(dir, scenarioFile)
	}
	return s, s.readPast()
}

// readPast reads the study, or in version 1 the layers. A plan opens without
// them, as long as its inputs give the same roads.
func (s *Saved) readPast() (err error) {
	if s.plan.FormatVersion > 1 {
		s.past, err = stored.ReadStudy(filepath.Join(s.dir, studyFile))
		if s.whole = err == nil; s.whole && fingerprint(s.past) != s.plan.Network {
			err = errors.New(studyFile + " is that of another plan")
		}
	} else {
		var layers stored.Version1
		if layers, err = stored.ReadVersion1(s.dir, s.Settings); err == nil {
			s.past, s.Stranded = layers.Study, layers.Stranded
			for i, t := range s.Trailers {
				s.Trailers[i].Serves = layers.Serves[t.Site]
			}
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, r := range s.plan.Routes {
		if err == nil && !isPath(s.past, r.Arcs) {
			err = fmt.Errorf("the route from %q to %q is not one along its roads", r.Origin, r.Shelter)
		}
	}
	if err != nil {
		return fault.Inputf("the plan in %s is damaged (%w); copy the whole folder again, or run evacgis plan again", s.dir, err)
	}
	return nil
}

// isPath reports whether each arc has a line, which starts where the last one ends.
func isPath(study *graph.Study, arcs []int32) bool {
	const widestJoinM = 100
	var end orb.Point
	for k, a := range arcs {
		if a < 0 || int(a) >= len(study.Arcs) || len(study.Roads[study.Arcs[a].Road].Geometry) == 0 {
			return false
		}
		line := conflate.Line(study, a)
		if k > 0 && conflate.Metres(end, line[0]) > widestJoinM {
			return false
		}
		end = line[len(line)-1]
	}
	return true
}

// Study returns the study that the plan was made on, or nil if the folder does
// not hold it. It must not be changed.
func (s *Saved) Study() *graph.Study {
	if !s.whole {
		return nil
	}
	return s.past
}

// noPlan reports a folder with no plan, naming any plans that lie one level down.
func noPlan(dir string) error {
	next := "a folder that evacgis plan wrote, or name shelters with --open-shelters ID,ID"
	if inside := plansInside(dir); len(inside) > 0 {
		next = "one of the plans inside it: " + words.List(inside, len(inside))
	}
	return fault.Inputf("%s holds no saved plan (%s is missing); give --plan %s", dir, savedFile, next)
}

func plansInside(dir string) []string {
	inside, _ := fs.Glob(os.DirFS(dir), "*/"+savedFile) // The pattern is valid.
	for i, file := range inside {
		inside[i] = filepath.Dir(file)
	}
	return inside
}
