package export

import (
	"sync"
	"time"

	"evacgis/export/internal/facts"
	"evacgis/export/internal/folder"
	"evacgis/ingest/graph"
	"evacgis/model/problem"
)

// Series writes a comparison or a sweep whose plans come one by one. Add does
// nearly all the work for a plan, so that little is left once the last has come
// or the user stops the run. The zero value is ready for use, and is written once.
type Series struct {
	mu      sync.Mutex
	studies map[*graph.Study]*sharedStudy
	drafts  map[*problem.Result]draft
}

// sharedStudy is what the plans on one study have in common, made when first asked for.
type sharedStudy struct {
	backdrop func() *facts.Backdrop
	archive  folder.File
}

// draft is a plan with those of its files that are already made.
type draft struct {
	plan  *facts.Plan
	files []folder.File
}

// Add makes a run's files, hidden in dir until the series is written there or to
// a folder below. The caller must hold the Claim on dir, whose release removes
// what was never written. The run must be given again when the series is written,
// and only its Scenario may differ then. Several runs may be added at once.
func (s *Series) Add(dir string, run Run) error {
	began, shared := time.Now(), s.shared(run.Study)
	p := facts.NewPlan(run, shared.backdrop())
	files, err := PlanFolder.at(dir).Draft(planFiles(p, shared.archive, began))
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.drafts[run.Result] = draft{p, files}
	return nil
}

func (s *Series) shared(study *graph.Study) *sharedStudy {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.studies == nil {
		s.studies, s.drafts = map[*graph.Study]*sharedStudy{}, map[*problem.Result]draft{}
	}
	if s.studies[study] == nil {
		s.studies[study] = &sharedStudy{sync.OnceValue(func() *facts.Backdrop { return facts.NewBackdrop(study) }), studyArchive(study)}
	}
	return s.studies[study]
}

// plan returns the rows and totals of a run, whether or not it was added.
func (s *Series) plan(run Run) *facts.Plan {
	d, added := s.drafts[run.Result]
	if !added {
		return facts.NewPlan(run, s.shared(run.Study).backdrop())
	}
	d.plan.Run.Scenario = run.Scenario
	return d.plan
}

// files returns all the files of a plan.
func (s *Series) files(p *facts.Plan, began time.Time) []folder.File {
	if d, added := s.drafts[p.Run.Result]; added {
		return append(scenarioFiles(p.Run), d.files...)
	}
	return append(planFiles(p, s.shared(p.Run.Study).archive, began), scenarioFiles(p.Run)...)
}
