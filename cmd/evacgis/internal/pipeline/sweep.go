package pipeline

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"evacgis/cmd/evacgis/internal/console"
	"evacgis/cmd/evacgis/internal/settings"
	"evacgis/export"
	"evacgis/internal/fault"
	"evacgis/model/problem"
)

var errNoTime = errors.New("the time limit came before this value was tried")

// Sweep makes a plan for each value of one setting. A value that has none gets
// a row that says why; it is an error only if no value has one.
func Sweep(ctx context.Context, s settings.Settings, out *console.Console) (problem.Status, error) {
	if s.Vary == "" {
		return "", s.Require(settings.Sweep)
	}
	setting, steps, err := s.Steps()
	if err != nil {
		return "", err
	}
	ss, err := begin(ctx, settings.Sweep, export.SweepFolder, s, out)
	if err != nil {
		return "", err
	}
	for _, step := range steps {
		if err := export.Writable(filepath.Join(s.Out, export.StepFolder(setting, step.Value)), export.PlanFolder, s.Files()...); err != nil {
			return "", err
		}
	}
	ss.meter.total, ss.plans, ss.settings.Open = len(steps), len(steps), steps[0].Settings.Open
	names, runs := make([]string, len(steps)), make([]*run, len(steps))
	for i, step := range steps {
		names[i] = setting + "=" + strconv.FormatFloat(step.Value, 'f', -1, 64)
	}
	failures, err := ss.eachStep(ctx, len(steps), func(ctx context.Context, i int, deadline func() time.Time) (err error) {
		runs[i], err = ss.tryStep(ctx, names[i], steps[i].Settings, deadline)
		return err
	}, func(ctx context.Context, i int) error { return runs[i].addToSeries(ctx) })
	if err != nil {
		return "", err
	}
	if !slices.Contains(failures, nil) {
		return "", failures[0]
	}

	ss.startWriting()
	status, rows, reasons := statusOf(ctx, runs), make([]export.Step, len(steps)), map[string]string{}
	s.Out = destination(s.Out, status)
	for i, r := range runs {
		rows[i].Value = steps[i].Value
		if failures[i] != nil {
			var cause problem.Status
			rows[i].Failure, cause = whyNoPlan(failures[i])
			rows[i].Untried = cause != problem.Optimal
			reasons[names[i]], status = "no plan: "+rows[i].Failure, worse(status, cause)
			if rows[i].Untried {
				reasons[names[i]] = rows[i].Failure
			}
			continue
		}
		rows[i].Run = r.below(s.Out)
	}
	compared, err := ss.series.Sweep(s.Out, setting, rows)
	if err != nil {
		return "", err
	}
	dropInterrupted(&s, status)
	printCases(out, &s, status, names, &compared, reasons)
	return status, nil
}

// eachStep solves for each of n values, keeps those that have a plan, and returns
// why the others have none. Values are passed over for want of time only once
// there is a plan. An error from keep, or one that is not the value's fault, ends it.
func (ss *session) eachStep(ctx context.Context, n int, solve job, keep func(ctx context.Context, i int) error) (failures []error, err error) {
	failures = make([]error, n)
	// begun counts the plans that are made or under way. One under way may yet fail.
	var begun atomic.Int64
	var anyPlan atomic.Bool
	return failures, ss.each(ctx, n, func(ctx context.Context, i int, deadline func() time.Time) error {
		if before := int(begun.Add(1)) - 1; anyPlan.Load() && ss.noTimeFor(before) {
			begun.Add(-1)
			failures[i] = errNoTime
			return nil
		}
		failures[i] = solve(ctx, i, deadline)
		switch fault.ExitCode(failures[i]) {
		case 0:
			anyPlan.Store(true)
			return keep(ctx, i)
		case fault.ExitOther, fault.ExitSolver:
			return failures[i]
		}
		begun.Add(-1)
		return nil
	})
}

func (ss *session) tryStep(ctx context.Context, name string, s settings.Settings, deadline func() time.Time) (*run, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	r, err := ss.prepare(ctx, name, s)
	if err != nil {
		return nil, err
	}
	if err := r.solve(ctx, deadline(), nil); err != nil {
		return nil, err
	}
	return r, nil
}

// whyNoPlan words a step's failure, and says what it makes of the sweep's status.
func whyNoPlan(err error) (string, problem.Status) {
	switch {
	case errors.Is(err, context.Canceled):
		return "interrupted before this value was tried", problem.Interrupted
	case errors.Is(err, errNoTime):
		return err.Error(), problem.TimeLimit
	}
	return err.Error(), problem.Optimal
}
