package export_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"evacgis/export"
	"evacgis/model/problem"
)

func bounded(routing problem.Routing, supply problem.Supply, lower, upper float64) export.Run {
	run := village()
	run.Instance.Routing, run.Instance.Supply, run.Result.Lower, run.Result.Upper = routing, supply, lower, upper
	return run
}

func TestComparisonClaimsOnlyWhatIsProven(t *testing.T) {
	dir := t.TempDir()
	nominal := bounded(problem.CSO, problem.Adaptive, 1000, 1200)
	nominal.Evaluated = true
	compared := must(export.Comparison(dir, []export.Run{
		bounded(problem.CSO, problem.Adaptive, 720, 800), bounded(problem.CSO, problem.Fixed, 790, 1000),
		bounded(problem.URC, problem.Adaptive, 1000, 1600), bounded(problem.URC, problem.Fixed, 1600, 1600),
	}, &nominal))
	findings := strings.Join(compared.Findings, "\n")
	holds(t, findings,
		"Assigning routes centrally, with supplies sent where needed, lowers the worst-case cost by about 50% (proven to be between 20% and 55%)",
		"Redistributing supplies, with assigned routes, gave a plan that costs 20% less in the worst case. No gain is proven",
		"costs about 50% more in the worst case (proven to be at least 25%)")
	page := text(dir, "report.html")
	holds(t, plain(page), compared.Findings...)
	holds(t, strings.Join(cells(t, page, "plan", "urc-adaptive"), "|"), "|1,600|1,000|37.5%|")
	if strings.Contains(page, "<script") {
		t.Error("the report holds a name as markup")
	}
	rows := sheet(dir, "comparison.csv")
	for column, want := range map[string]string{
		"model": "cso-adaptive", "upper_bound": "800", "routing_gain_percent": "50", "routing_gain_proven_percent": "20",
		"supply_gain_percent": "20", "supply_gain_proven_percent": "0", "nominal_plan_loss_percent": "50",
	} {
		if rows[0][column] != want {
			t.Errorf("%s is %q, want %q", column, rows[0][column], want)
		}
	}
	for i, row := range rows {
		near(t, row["folder"], object(t, filepath.Join(dir, row["folder"]), "summary.json")["upper_bound"].(float64), compared.Cases[i].UpperBound)
	}
	if len(rows) != 4 || export.Writable(dir, export.ComparisonFolder) != nil {
		t.Errorf("%d rows, in a folder that cannot be written again", len(rows))
	}
}

func TestFindingsSayWhatLiesBehindTheCost(t *testing.T) {
	robust, nominal := bounded(problem.CSO, problem.Adaptive, 699.96, 700.04), bounded(problem.CSO, problem.Adaptive, 1400, 1400)
	nominal.Result.Worst.Overflow = 130
	dir := t.TempDir()
	compared := must(export.Comparison(dir, []export.Run{robust}, &nominal))
	holds(t, compared.Findings[0], "at least 99.9%), with 130 people over capacity against 60.")
	holds(t, strings.Join(cells(t, text(dir, "report.html"), "plan", "cso-adaptive"), "|"), "|700.1|699.9|")

	wider := bounded(problem.CSO, problem.Adaptive, 500, 1000)
	wider.Instance.Budget, wider.Instance.PalletsPerTrailer, wider.Result.Status = 2, 12, problem.TimeLimit
	swept := must(export.Sweep(dir, "budget", []export.Step{{Value: 1, Run: robust}, {Value: 2, Run: wider}}))
	holds(t, strings.Join(swept.Findings, "\n"), "The stock follows the largest turnout, from 450 to 600 kits",
		"With budget at 2 the search stopped early, so a plan that costs up to 50% less may exist")
}

func TestSweep(t *testing.T) {
	dir := t.TempDir()
	steps := []export.Step{{Value: 3, Run: village()}, {Value: 1, Failure: "too few: " + scriptName}, {Value: 0, Run: bare()}}
	compared := must(export.Sweep(dir, "trailers", steps))
	findings := strings.Join(compared.Findings, "\n")
	holds(t, findings, "As trailers goes from 0 to 3", "None of the plans has a kit for everyone", "leaves relief out", "no plan with trailers at 1")
	if rows := sheet(dir, "sweep.csv"); rows[0]["unmet_kits_worst"] != "40" || rows[1]["status"] != "no_plan" || rows[1]["upper_bound"] != "" || rows[2]["folder"] != "trailers-0" {
		t.Errorf("sweep.csv is %v", rows)
	}
	wellFormed(t, "sweep.svg", text(dir, "sweep.svg"))
	holds(t, text(dir, "report.html"), "No plan: too few: &lt;script&gt;")

	must(export.Sweep(dir, "time-weight", steps[:1]))
	holds(t, text(dir, "sweep.svg"), "Kits short", "person-hours")
	if _, err := os.Stat(filepath.Join(dir, "trailers-3")); err == nil {
		t.Error("the earlier sweep's folder is still there")
	}
	must(export.Plan(filepath.Join(dir, "time-weight-3"), bare()))
	_, err := export.Sweep(dir, "open", append(steps, steps[0]))
	refused(t, err, "the value 3 twice")
}

func TestCheckSharesAFolderWithAPlan(t *testing.T) {
	dir, _ := written(t, village())
	run := village()
	run.Instance, run.Result = nil, nil
	s := must(export.Check(dir, run))
	if s.SpeedAssumedKm != 2 || s.CapacityAssumedKm != 1 || s.Islands != 1 || s.Crossings != 1 || s.Usable != 3 || s.WithCapacity != 1 || s.Population.Stranded != 200 {
		t.Errorf("the survey is %+v", s)
	}
	for layer, want := range map[string]int{"check_roads": 4, "check_islands": 1, "check_snap_lines": 8, "check_left_out": 4, "check_crossings": 1, "check_joined_ends": 0, "shelters": 5} {
		if got := len(features(dir, layer)); got != want {
			t.Errorf("%s has %d features, want %d", layer, got, want)
		}
	}
}

func TestWritableKnowsEveryFileName(t *testing.T) {
	run := village()
	run.Samples = []problem.Sample{{}}
	run.Study.Closures = append(run.Study.Closures, run.Study.Roads[0].Geometry)
	run.Study.Zone, run.Study.Water = run.Study.Closures, run.Study.Closures
	plan, _ := written(t, run)
	check := t.TempDir()
	must(export.Check(check, run))
	for kind, dir := range map[export.Kind]string{export.PlanFolder: plan, export.CheckFolder: check} {
		for _, entry := range must(os.ReadDir(dir)) {
			taken := t.TempDir()
			put(t, taken, entry.Name(), "mine")
			refused(t, export.Writable(taken, kind), entry.Name())
		}
	}
}
