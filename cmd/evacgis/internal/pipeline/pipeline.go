// Package pipeline runs the commands. It passes settings and data from ingest
// through routes and model to export, and says what came of it.
package pipeline

import (
	"context"
	"math"
	"sync"
	"time"

	"evacgis/cmd/evacgis/internal/console"
	"evacgis/cmd/evacgis/internal/settings"
	"evacgis/export"
	"evacgis/ingest"
	"evacgis/ingest/graph"
	"evacgis/internal/fault"
	"evacgis/internal/highs"
	"evacgis/model/problem"
	"evacgis/routes"
)

const (
	// grace is by how much a run may pass its time limit without remark.
	grace = 3 * time.Second
	// mostNamed is how many items a message lists.
	mostNamed = 8
)

// Command does one job. The status says why solving stopped; with no error,
// the output folder is whole whatever the status. Cancelling the context
// makes a command write the best that it has.
type Command func(context.Context, settings.Settings, *console.Console) (problem.Status, error)

// session is one command's clock, and what its runs share.
type session struct {
	command  string
	settings settings.Settings
	out      *console.Console
	started  time.Time
	meter    meter
	// plans is how many the command is to write.
	plans int
	// series holds the plans of a command that makes several.
	series export.Series

	// mu is held while a run is prepared, so that nothing is read twice.
	mu      sync.Mutex
	reading memo[ingest.Options, *graph.Study]
	listing memo[listKey, *routes.Set]
	// writing is the time that it takes to write one plan, and reserve the time
	// that it will take to simulate and write the result.
	writing, reserve time.Duration
	// drafted counts the plans in the series, whose time for writing is spent.
	drafted int
}

type listKey struct {
	study   *graph.Study
	options routes.Options
}

// begin checks what can be checked before any work, and starts the clock.
func begin(ctx context.Context, command string, kind export.Kind, s settings.Settings, out *console.Console) (*session, error) {
	if err := s.Require(command); err != nil {
		return nil, err
	}
	if s.Out != "" {
		if err := export.Writable(s.Out, kind, s.Files()...); err != nil {
			return nil, err
		}
	}
	// To stress a plan is to route its people afresh without each shelter.
	if solves(command) || command == settings.Stress && s.Plan != "" {
		if _, err := highs.Ensure(ctx, out.Info); err != nil {
			return nil, err
		}
	}
	return &session{command: command, settings: s, out: out, started: time.Now(), meter: meter{total: 1}, plans: 1}, nil
}

// solves reports whether a command runs the optimiser.
func solves(command string) bool {
	return command != settings.Check && command != settings.Clearance && command != settings.Stress
}

// memo keeps the last answer of a slow stage, with the time that it took.
type memo[K comparable, V any] struct {
	key     K
	filled  bool
	value   V
	err     error
	seconds float64
}

// get runs the stage unless its answer for this key is at hand. It returns as
// soon as ctx ends, even if the stage does not.
func (m *memo[K, V]) get(ctx context.Context, key K, stage func() (V, error)) (V, error) {
	if m.filled && m.key == key {
		return m.value, m.err
	}
	answer := make(chan memo[K, V], 1)
	go func() {
		start, next := time.Now(), memo[K, V]{key: key, filled: true}
		next.err = fault.Catch(func() (err error) {
			next.value, err = stage()
			return err
		})
		next.seconds = time.Since(start).Seconds()
		answer <- next
	}()
	select {
	case *m = <-answer:
	case <-ctx.Done():
		*m = memo[K, V]{err: ctx.Err()}
	}
	return m.value, m.err
}

func (ss *session) read(ctx context.Context, options ingest.Options) (*graph.Study, error) {
	return ss.reading.get(ctx, options, func() (*graph.Study, error) {
		ss.out.Stage("ingest", "Reading the roads, people and sites")
		study, err := ingest.Load(ctx, options)
		if err != nil {
			return nil, err
		}
		// To check, the warnings are part of the result.
		if ss.command != settings.Check {
			for _, w := range study.Warnings {
				ss.out.Warn(w.Kind, w.Message)
			}
		}
		return study, nil
	})
}

func (ss *session) list(ctx context.Context, study *graph.Study, s *settings.Settings) (*routes.Set, error) {
	options := routes.Options{Metric: routes.Metric(s.RouteMetric), Detour: s.Detour, MaxRoutes: s.MaxRoutes}
	return ss.listing.get(ctx, listKey{study, options}, func() (*routes.Set, error) {
		ss.out.Stage("routes", "Finding routes")
		// People seldom go beyond the stretch in which 2.5 shelters are open. The
		// hint is the command's, so that it does not matter which run asks first.
		if open := ss.settings.Open; open > 0 && ss.command != settings.Check {
			options.Nearest = int(math.Ceil(2.5 * float64(len(study.Shelters)) / float64(open)))
		}
		options.Hurry = ss.started.Add(ss.settings.TimeLimit / 3)
		return routes.List(ctx, study, options)
	})
}

// deadline returns when solving must end for the command to keep its time limit.
func (ss *session) deadline() time.Time {
	ss.mu.Lock()
	defer ss.mu.Unlock()
	limit := ss.settings.TimeLimit
	return ss.started.Add(limit - min(ss.reserve-time.Duration(ss.drafted)*ss.writing, limit/2))
}

// writingTime estimates how long export takes for one plan: from the size of
// the network, and for a slow or busy machine from the time it took to read.
func writingTime(study *graph.Study, readingSeconds float64) time.Duration {
	const slowest = 20
	usual := 100*time.Millisecond + time.Duration(len(study.Arcs))*25*time.Microsecond
	return min(max(usual, time.Duration(readingSeconds*float64(time.Second))), slowest*usual)
}

// startWriting announces the last stage.
func (ss *session) startWriting() {
	if time.Since(ss.started) > ss.settings.TimeLimit+grace {
		ss.out.Warn("time_limit", "Reading the inputs and finding a first plan took longer than --time-limit.")
	}
	ss.out.Stage("export", "Writing the layers and the report")
}
