package pipeline

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync"
	"time"

	"evacgis/cmd/evacgis/internal/console"
	"evacgis/cmd/evacgis/internal/evacuation"
	"evacgis/cmd/evacgis/internal/settings"
	"evacgis/export"
	"evacgis/ingest/graph"
	"evacgis/internal/release"
	"evacgis/internal/words"
	"evacgis/model"
	"evacgis/model/problem"
	"evacgis/routes"
)

// run is one case of the model on its way through the stages.
type run struct {
	session *session
	// name tells the runs of one command apart; it is empty if there is one.
	name     string
	settings settings.Settings
	study    *graph.Study
	instance *problem.Instance
	// stranded holds rows of study.Origins.
	stranded []int
	routes   *routes.Set
	warnings []string
	seconds  export.Seconds
	result   *problem.Result
	// evaluated says that the result brackets the worst case of a given plan.
	evaluated bool
	// traffic is what simulating the plan needs, and simulation nil until that is done.
	traffic    *evacuation.Setup
	simulation *export.Simulation
	// added is the run as the session's series has it.
	added export.Run
}

// prepare takes a case through ingest and routes, up to solving.
func (ss *session) prepare(ctx context.Context, name string, s settings.Settings) (*run, error) {
	ss.mu.Lock()
	defer ss.mu.Unlock()
	study, err := ss.read(ctx, s.Ingest)
	if err != nil {
		return nil, err
	}
	shelters, err := candidates(study, &s)
	if err != nil {
		return nil, err
	}
	if err := enough(study, &s, len(shelters)); err != nil {
		return nil, err
	}
	if err := canCount(&s, shelters); err != nil {
		return nil, err
	}
	if err := ss.budgetMemory(study, len(shelters)); err != nil {
		return nil, err
	}
	set, err := ss.list(ctx, study, &s)
	if err != nil {
		return nil, err
	}
	r := &run{session: ss, name: name, settings: s, study: study}
	start := time.Now()
	if err := r.build(ctx, set, shelters); err != nil {
		return nil, err
	}
	r.seconds = export.Seconds{Ingest: ss.reading.seconds, Routes: ss.listing.seconds + time.Since(start).Seconds()}
	if ss.reserve == 0 {
		ss.out.Stage("model", fmt.Sprintf("Solving for %s and %s",
			words.Of(len(r.instance.Origins), "origin"), words.Of(len(shelters), "candidate shelter")))
	}
	ss.writing = writingTime(study, ss.reading.seconds)
	ss.reserve = time.Duration(ss.plans) * ss.writing
	if s.Checkpoint {
		// The last write may have to wait for one that has just begun.
		ss.reserve *= 2
	}
	for _, message := range r.warnings {
		ss.out.Warn("settings", message)
	}
	if !solves(ss.command) {
		return r, nil
	}
	var simulating time.Duration
	r.traffic, simulating, err = r.readySimulation(ctx)
	ss.reserve += simulating
	return r, err
}

// addSimulation simulates the plan that the run has ended with.
func (r *run) addSimulation(ctx context.Context) (err error) {
	r.simulation, err = r.simulate(ctx, r.traffic)
	return err
}

// solve finds a plan. If improved is not nil, it is given each better one.
func (r *run) solve(ctx context.Context, deadline time.Time, improved func(*problem.Result)) error {
	return r.callModel(ctx, deadline, func(ctx context.Context, options model.Options) (*problem.Result, error) {
		options.Improved = improved
		return model.Solve(ctx, r.instance, options)
	})
}

// evaluate brackets the worst case of a plan.
func (r *run) evaluate(ctx context.Context, deadline time.Time, plan problem.Plan) error {
	r.evaluated = true
	return r.callModel(ctx, deadline, func(ctx context.Context, options model.Options) (*problem.Result, error) {
		return model.Evaluate(ctx, r.instance, plan, options)
	})
}

func (r *run) callModel(ctx context.Context, deadline time.Time, call func(context.Context, model.Options) (*problem.Result, error)) error {
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	s, ss, start := &r.settings, r.session, time.Now()
	overall := ss.meter.call()
	var advise sync.Once
	show := func(p problem.Progress, last bool) {
		if p.Stagnant {
			advise.Do(func() { ss.out.Info(r.prefix() + littleToGain(r.instance, p) + " Stopping now keeps the plan.") })
		}
		done := progress(problem.Gap(p.Upper, p.Lower), s.Gap, time.Since(start), deadline.Sub(start))
		if last {
			done = 1
		}
		ss.out.Progress(console.Row{
			Run: r.name, Round: p.Round, Upper: p.Upper, Lower: p.Lower, Last: last,
			Seconds: time.Since(ss.started).Seconds(), Share: overall(done),
		})
	}
	result, err := call(ctx, model.Options{
		Method: s.Method, Gap: s.Gap, Breakpoints: s.Breakpoints,
		Progress: func(p problem.Progress) { show(p, false) },
	})
	if r.warnIfCrossed(err) {
		r.result = result
		return nil
	}
	if err != nil {
		return err
	}
	final := problem.Progress{Upper: result.Upper, Lower: result.Lower}
	if n := len(result.History); n > 0 {
		final.Round = result.History[n-1].Round
		if result.History[n-1].Stagnant && result.Status != problem.Optimal {
			r.warnings = append(r.warnings, littleToGain(r.instance, final))
		}
	}
	show(final, true)
	r.result = result
	r.seconds.Model += time.Since(start).Seconds()
	return nil
}

// warnIfCrossed reports whether an error is one of crossed bounds, and makes it a
// warning. The plan is kept, and its status makes the command fail once it is written.
func (r *run) warnIfCrossed(err error) bool {
	crossed := errors.Is(err, model.ErrCrossedBounds)
	if crossed {
		r.warnings = append(r.warnings, words.Capital(err.Error())+".")
	}
	return crossed
}

// prefix starts a message about one run among several.
func (r *run) prefix() string {
	if r.name == "" {
		return ""
	}
	return r.name + ": "
}

// checked returns the run as export takes it, for the folder dir, once its plan
// has passed a check that does not rest on the solver.
func (r *run) checked(dir string) (export.Run, error) {
	if err := model.Check(r.instance, r.result.Plan); err != nil {
		return export.Run{}, fmt.Errorf("the plan was not written, as it fails its check: %w", err)
	}
	out := r.describe()
	out.Instance, out.Result, out.Evaluated, out.Simulation = r.instance, r.result, r.evaluated, r.simulation
	var used [][2]int
	for _, f := range r.result.Plan.Flows {
		used = append(used, [2]int{r.instance.Origins[f.Origin].Row, r.instance.Shelters[f.Shelter].Row})
	}
	out.Routes, out.Scenario = r.routes.Count(used...), r.settings.Scenario(dir)
	out.Copies = r.copies()
	return out, nil
}

// statusOf returns the status of a command from those of its runs, of which some may be nil.
func statusOf(ctx context.Context, runs []*run) problem.Status {
	status := problem.Optimal
	if ctx.Err() != nil {
		status = problem.Interrupted
	}
	for _, r := range runs {
		if r != nil && r.result != nil {
			status = worse(status, r.result.Status)
		}
	}
	return status
}

// describe returns what is known of the run before solving.
func (r *run) describe() export.Run {
	s := &r.settings
	return export.Run{
		Study: r.study, Stranded: r.stranded, Settings: record(s, r.session.command), Warnings: r.warnings,
		Seconds: r.seconds, Started: r.session.started, Title: s.Title, Miles: s.Units == "miles", Version: release.Version,
	}
}

// record lists every value used. Files go by their base name, so that a result
// does not depend on where it was made.
func record(s *settings.Settings, command string) []export.Setting {
	var used []export.Setting
	for _, row := range s.Table() {
		value, meaning := row.Value(), row.Help
		applies := row.For(command) || solves(command) && row.For(settings.Plan)
		if row.Transient || !applies || row.Kind == settings.Text && value == nil {
			continue
		}
		if row.NamesFile(row.Text()) {
			value = filepath.Base(row.Text())
		}
		if !isAssumption(s, row) {
			meaning = ""
		}
		used = append(used, export.Setting{Name: row.Name, Value: value, Meaning: meaning, Default: isDefault(s, row)})
	}
	return used
}

// isAssumption reports whether a reader of the report needs to know the setting.
func isAssumption(s *settings.Settings, row settings.Setting) bool {
	switch row.Name {
	case "title", "units", "agency", "date", "sources":
		return false
	case "coverage":
		return !s.Given("pallets-per-trailer")
	case "default-capacity":
		return s.DefaultCapacity > 0
	case "contraflow-share":
		return s.Ingest.Contraflow.Path != ""
	case "leave-closures":
		return s.Ingest.Closures.Path != ""
	case "breakpoints":
		return s.Method != "auto"
	case "logit-scale":
		return s.Routing == string(problem.URC)
	}
	return row.Kind != settings.File && (row.Group != settings.Formats || !isDefault(s, row))
}

// isDefault sees through a saved scenario, which spells the defaults out.
func isDefault(s *settings.Settings, row settings.Setting) bool {
	if s.Source(row.Name) != settings.FromSavedPlan || row.Derived != "" {
		return !s.Given(row.Name)
	}
	defaults := settings.Defaults()
	initial, _ := defaults.Lookup(row.Name)
	return initial.Text() == row.Text()
}
