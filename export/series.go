package export

import (
	"errors"
	"io"
	"path"
	"slices"
	"strconv"
	"time"

	"evacgis/export/internal/facts"
	"evacgis/export/internal/folder"
	"evacgis/export/internal/report"
	"evacgis/export/internal/table"
	"evacgis/internal/fault"
)

const (
	comparisonFile = "comparison.csv"
	sweepFile      = "sweep.csv"
	sweepChartFile = "sweep.svg"
)

// Compared is the outcome of several plans side by side.
type Compared struct {
	// Cases holds a summary for each run or step, in the order given. That of a
	// step with no plan is empty.
	Cases []Summary
	// Findings says in plain sentences what the plans show.
	Findings []string
}

// Step is one value of a sweep.
type Step struct {
	Value float64
	Run   Run
	// Failure says why this value has no plan. Run is then ignored.
	Failure string
	// Untried says that the run ended before this value's turn. It needs a Failure.
	Untried bool
}

// Comparison writes comparison.csv, a report and a folder for each run, whose
// models must differ. nominal, which may be nil, is the plan that one of those
// models makes for nominal demand alone, evaluated under the full uncertainty.
func Comparison(dir string, runs []Run, nominal *Run) (Compared, error) {
	return new(Series).Comparison(dir, runs, nominal)
}

// Comparison is the function of that name, with the files that Add has made.
func (s *Series) Comparison(dir string, runs []Run, nominal *Run) (Compared, error) {
	if len(runs) == 0 {
		return Compared{}, errors.New("export: no runs to compare")
	}
	began := time.Now()
	plans := make([]*facts.Plan, len(runs))
	for i, run := range runs {
		plans[i] = s.plan(run)
	}
	var nominalPlan *facts.Plan
	if nominal != nil {
		nominalPlan = s.plan(*nominal)
	}
	c := facts.NewComparison(plans, nominalPlan)
	cases, err := s.write(ComparisonFolder.at(dir), c.Variants, began,
		folder.Stream(comparisonFile, table.Of("", table.None, c.Rows).CSV),
		folder.Stream(reportFile, func(w io.Writer) error { return report.Comparison(w, c) }))
	if err != nil {
		return Compared{}, err
	}
	return Compared{cases[:len(runs)], c.Findings}, nil
}

// Sweep writes sweep.csv, a chart, a report and a folder for each step that has a plan.
func Sweep(dir, setting string, steps []Step) (Compared, error) {
	return new(Series).Sweep(dir, setting, steps)
}

// Sweep is the function of that name, with the files that Add has made.
func (s *Series) Sweep(dir, setting string, steps []Step) (Compared, error) {
	began := time.Now()
	variants := make([]facts.Variant, len(steps))
	for i, step := range steps {
		value := stepLabel(step.Value)
		if slices.ContainsFunc(variants, func(v facts.Variant) bool { return v.Label == value }) {
			return Compared{}, fault.Inputf("--vary gives %s the value %s twice; list each value once", setting, value)
		}
		variants[i] = facts.Variant{Folder: StepFolder(setting, step.Value), Label: value, Value: step.Value, Failure: step.Failure, Untried: step.Untried}
		if step.Failure == "" {
			variants[i].Plan = s.plan(step.Run)
		}
	}
	if !slices.ContainsFunc(variants, func(v facts.Variant) bool { return v.Plan != nil }) {
		return Compared{}, fault.Infeasiblef("no value of %s gives a plan; try one of them with evacgis plan to see why", setting)
	}
	sweep := facts.NewSweep(setting, variants)
	cases, err := s.write(SweepFolder.at(dir), variants, began,
		folder.Stream(sweepFile, table.Of("", table.None, sweep.Rows()).CSV),
		folder.Bytes(sweepChartFile, report.SweepChart(sweep)),
		folder.Stream(reportFile, func(w io.Writer) error { return report.Sweep(w, sweep) }))
	if err != nil {
		return Compared{}, err
	}
	return Compared{cases, sweep.Findings}, nil
}

// StepFolder names the folder, within a sweep's, of the plan for one value.
func StepFolder(setting string, value float64) string { return setting + "-" + stepLabel(value) }

func stepLabel(value float64) string { return strconv.FormatFloat(value, 'g', 12, 64) }

// write writes each variant's folder and the given files as one whole.
func (s *Series) write(to folder.Folder, variants []facts.Variant, began time.Time, files ...folder.File) ([]Summary, error) {
	for _, v := range variants {
		if v.Plan == nil {
			continue
		}
		for _, file := range s.files(v.Plan, began) {
			file.Name = path.Join(v.Folder, file.Name)
			files = append(files, file)
		}
	}
	err := to.Write(files)
	cases := make([]Summary, len(variants))
	for i, v := range variants {
		if v.Plan != nil {
			cases[i] = v.Plan.Summary
		}
	}
	return cases, err
}
