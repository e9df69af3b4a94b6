package pipeline

import (
	"context"
	"path/filepath"

	"evacgis/export"
)

// addToSeries simulates one of a command's several plans and makes its files,
// so that an interrupt later on has not to wait for them.
func (r *run) addToSeries(ctx context.Context) (err error) {
	ss := r.session
	if err := r.addSimulation(ctx); err != nil {
		return err
	}
	if r.added, err = r.checked(ss.settings.Out); err != nil {
		return err
	}
	if err := ss.series.Add(ss.settings.Out, r.added); err != nil {
		return err
	}
	ss.mu.Lock()
	defer ss.mu.Unlock()
	ss.drafted++
	return nil
}

// below returns the run as it was added to the series, for its own folder within dir.
func (r *run) below(dir string) export.Run {
	plan := r.added
	plan.Scenario = r.settings.Scenario(filepath.Join(dir, r.name))
	return plan
}
