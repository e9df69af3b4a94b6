package pipeline

import (
	"context"
	"errors"
	"strings"
	"time"

	"evacgis/cmd/evacgis/internal/console"
	"evacgis/cmd/evacgis/internal/settings"
	"evacgis/export"
	"evacgis/internal/fault"
	"evacgis/internal/words"
	"evacgis/model/problem"
)

// Compare solves the four models, and scores in the first of them the plan that
// is made for the expected counts alone.
func Compare(ctx context.Context, s settings.Settings, out *console.Console) (problem.Status, error) {
	if s.Method == "rp" {
		return "", fault.Inputf("--method rp solves assigned routes only, and compare also lets evacuees choose; use auto or pb")
	}
	ss, err := begin(ctx, settings.Compare, export.ComparisonFolder, s, out)
	if err != nil {
		return "", err
	}
	names := []string{"cso-adaptive", "cso-fixed", "urc-adaptive", "urc-fixed", "nominal-plan"}
	const nominal = 4
	ss.meter.total, ss.plans = len(names)+1, len(names)
	runs := make([]*run, len(names))
	for i, name := range names {
		routing, supply, _ := strings.Cut(names[i%nominal], "-")
		if err := errors.Join(s.Set("routing", routing, settings.FromFlag), s.Set("supply", supply, settings.FromFlag)); err != nil {
			return "", err
		}
		variant := s
		if routing == string(problem.URC) {
			// Evacuees who choose their routes cannot be assigned by capacity.
			if err := variant.Set("assignment", string(problem.Nearest), settings.FromFlag); err != nil {
				return "", err
			}
		}
		if runs[i], err = ss.prepare(ctx, name, variant); err != nil {
			return "", err
		}
	}
	err = ss.each(ctx, len(runs), func(ctx context.Context, i int, deadline func() time.Time) error {
		if i > 0 && ctx.Err() != nil || ss.noTimeFor(i) {
			return nil //nolint:nilerr // The comparison goes on without this run.
		}
		var err error
		if i == nominal {
			err = runs[i].planForNominal(ctx, deadline())
		} else {
			err = runs[i].solve(ctx, deadline(), nil)
		}
		if err != nil {
			return err
		}
		return runs[i].addToSeries(ctx)
	})
	if err != nil {
		return "", err
	}

	ss.startWriting()
	status := statusOf(ctx, runs)
	s.Out = destination(s.Out, status)
	var (
		plans          []export.Run
		blind          *export.Run
		tried, untried []string
	)
	for i, r := range runs {
		if r.result == nil {
			status, untried = worse(status, problem.TimeLimit), append(untried, r.name)
			continue
		}
		if plan := r.below(s.Out); i == nominal {
			blind = &plan
		} else {
			plans, tried = append(plans, plan), append(tried, r.name)
		}
	}
	compared, err := ss.series.Comparison(s.Out, plans, blind)
	if err != nil {
		return "", err
	}
	if len(untried) > 0 {
		out.Caveat("The run ended before the turn of " + words.List(untried, len(untried)) + ".")
	}
	dropInterrupted(&s, status)
	printCases(out, &s, status, tried, &compared, nil)
	return status, nil
}

// planForNominal plans as if no count could be off, with the same trailers and
// pallets, and then brackets that plan's worst case.
func (r *run) planForNominal(ctx context.Context, deadline time.Time) error {
	blind, certain := *r, *r.instance
	certain.Budget = 0
	blind.instance = &certain
	if err := blind.solve(ctx, most(deadline), nil); err != nil {
		return err
	}
	r.seconds = blind.seconds
	if err := r.evaluate(ctx, deadline, blind.result.Plan); err != nil {
		return err
	}
	r.result.Status = worse(r.result.Status, blind.result.Status)
	return nil
}
