package main

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// decisions returns what is settled before the event.
func decisions(t *testing.T, dir string) (all []any) {
	t.Helper()
	for _, site := range readLayer(t, dir, "trailers") {
		all = append(all, site["site_id"], site["trailers"], site["pallets"])
	}
	for _, route := range readLayer(t, dir, "routes") {
		all = append(all, route["origin_id"], route["shelter_id"], route["arc_ids"], route["share"])
	}
	return all
}

func TestEvaluateKeepsThePlan(t *testing.T) {
	t.Parallel()
	plan := evacgis(t, "plan", siouxFalls)
	made := plan.summary()
	agrees(t, evacgis(t, "evaluate", "--plan", plan.dir).summary(), made.WorstCase.Objective, made.UpperBound)

	wider := evacgis(t, "evaluate", "--plan", plan.dir, "--budget", "3", "--deviation", "0.5", "--samples", "300")
	s := wider.summary()
	if !reflect.DeepEqual(decisions(t, wider.dir), decisions(t, plan.dir)) || s.PalletsPerTrailer != made.PalletsPerTrailer {
		t.Error("the plan changed with the demand")
	}
	if s.LowerBound <= made.UpperBound || s.Samples.Count != 300 || s.Samples.Objective.Max > s.UpperBound {
		t.Errorf("under wider demand: %v to %v, samples %+v; before: %v", s.LowerBound, s.UpperBound, s.Samples.Objective, made.UpperBound)
	}

	evacgis(t, "evaluate", siouxFalls, "--plan", plan.dir, "--open", "4").exits(0)
	evacgis(t, "evaluate", "--plan", plan.dir, "--trailers", "9").exits(2, "would change the saved plan")
	evacgis(t, "evaluate", "--plan", plan.dir, "--out", plan.dir).exits(2, "--out")
	evacgis(t, "evaluate", "--plan", t.TempDir()).exits(2)
	evacgis(t, "evaluate", "--plan", filepath.Join(plan.dir, "summary.json")).exits(2, "is a file")
	evacgis(t, "evaluate", siouxFalls).exits(2, "--open-shelters")
}

func TestEvaluateAfterChanges(t *testing.T) {
	t.Parallel()
	root := t.TempDir()
	first, second := filepath.Join(root, "first"), filepath.Join(root, "moved é")
	must(t, os.CopyFS(first, os.DirFS(filepath.Dir(valley))))
	made := evacgis(t, "plan", filepath.Join(first, "scenario.toml"), "--out", filepath.Join(first, "plan")).summary()
	must(t, os.Rename(first, second))
	evaluate := func(more ...string) outcome {
		return evacgis(t, append([]string{"evaluate", "--plan", filepath.Join(second, "plan")}, more...)...)
	}
	agrees(t, evaluate().summary(), made.LowerBound, made.UpperBound)

	roads, people := string(readFile(t, filepath.Join(second, "roads.csv"))), string(readFile(t, filepath.Join(second, "people.csv")))
	must(t, os.Remove(filepath.Join(second, "roads.csv")))
	evaluate().exits(2, "no longer there", "--roads")
	same := writeFile(t, "renamed.csv", roads)
	agrees(t, evaluate("--roads", same).summary(), made.LowerBound, made.UpperBound)

	grown := evaluate("--roads", same, "--population", writeFile(t, "p.csv", strings.Replace(people, "01,1000", "01,2000", 1))).exits(0, "differs")
	near(t, "evacuees", grown.summary().Nominal.Evacuees, 400, 1e-9)
	evaluate("--roads", same, "--population", writeFile(t, "p.csv", people+"newcomer,50,,,-96.69,43.5\n")).exits(2, "newcomer")
	evaluate("--roads", writeFile(t, "r.csv", strings.Replace(roads, "-96.70 43.5, -96.69 43.5", "-96.70 43.5, -96.68 43.5", 1))).exits(2, "network")
}

func TestEvaluateAListOfShelters(t *testing.T) {
	t.Parallel()
	best := evacgis(t, "plan", siouxFalls).summary()
	agrees(t, evacgis(t, "evaluate", siouxFalls, "--open-shelters", strings.Join(best.OpenShelters, ",")).summary(), best.LowerBound, 1.01*best.UpperBound)

	theirs := evacgis(t, "evaluate", siouxFalls, "--open-shelters", "1,4")
	if s := theirs.summary(); !slices.Equal(s.OpenShelters, []string{"1", "4"}) || s.LowerBound <= best.UpperBound {
		t.Errorf("shelters %v cost at least %v; the best four cost %v", s.OpenShelters, s.LowerBound, best.UpperBound)
	}
	evacgis(t, "evaluate", "--plan", theirs.dir).exits(0)
	evacgis(t, "evaluate", siouxFalls, "--open-shelters", "1,99").exits(2, "--open-shelters", `"99"`)
}

func TestCompare(t *testing.T) {
	t.Parallel()
	o := evacgis(t, "compare", siouxFalls)
	for name, bracket := range map[string][2]float64{
		"cso-adaptive": {8498.7, 8510.5}, "cso-fixed": {19203.7, 19213.9},
		"urc-adaptive": {12946.6, 12956.7}, "urc-fixed": {20008.0, 20018.2},
	} {
		agrees(t, o.summary(name), bracket[0], bracket[1])
	}
	if blind := o.summary("nominal-plan"); blind.UpperBound < 8498.7 || blind.PalletsPerTrailer != 5650 || blind.Settings["budget"] != 0.5 {
		t.Errorf("the plan for nominal demand costs %v with %d pallets a trailer", blind.UpperBound, blind.PalletsPerTrailer)
	}
	agrees(t, evacgis(t, "evaluate", "--plan", filepath.Join(o.dir, "urc-fixed")).summary(), 20008.0, o.summary("urc-fixed").UpperBound)
}

func TestSweep(t *testing.T) {
	t.Parallel()
	o := evacgis(t, "sweep", siouxFalls, "--vary", "time-weight=0,1", "--trailers", "2", "--coverage", "0.95")
	agrees(t, o.summary("time-weight-0"), 7125.9, 7146.1)
	agrees(t, o.summary("time-weight-1"), 85893.7, 85920.3)
	if strings.Count(o.stderr, "Reading") != 1 || strings.Count(o.stderr, "Finding routes") != 1 {
		t.Errorf("the runs did not share their inputs:\n%s", o.stderr)
	}

	// One shelter cannot serve both the valley and the island, and there are not four.
	o = evacgis(t, "sweep", valley, "--exclude=", "--vary", "open=1..4").exits(0, "open=1 no plan", "open=4 no plan")
	if rows := readTable(t, filepath.Join(o.dir, "sweep.csv")); len(rows) != 4 || o.summary("open-3").Settings["trailers"] != 3.0 {
		t.Errorf("the rows are %v", rows)
	}
	evacgis(t, "evaluate", "--plan", filepath.Join(o.dir, "open-2"), "--out", o.dir).exits(2, "--out")
	evacgis(t, "sweep", valley, "--exclude=", "--vary", "open=1").exits(3)

	o = evacgis(t, "sweep", valley, "--vary", "max-snap-m=2000,200000")
	if a, b := o.summary("max-snap-m-2000").Population.Outside, o.summary("max-snap-m-200000").Population.Outside; a != 7 || b != 0 {
		t.Errorf("%v and then %v people are outside, want 7 and 0", a, b)
	}
}

func TestSweepChecksItsFoldersBeforeSolving(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	must(t, os.Mkdir(filepath.Join(dir, "budget-0.5"), 0o777))
	must(t, os.WriteFile(filepath.Join(dir, "budget-0.5", "report.html"), []byte("mine"), 0o666))
	o := evacgis(t, "sweep", valley, "--vary", "budget=0,0.5", "--out", dir).exits(2, "budget-0.5", "did not write")
	if left, _ := os.ReadDir(dir); strings.Contains(o.stderr, "Reading") || len(left) != 1 {
		t.Errorf("work was begun, and left %v:\n%s", left, o.stderr)
	}
}

func TestCheck(t *testing.T) {
	t.Parallel()
	in := func(name string) string { return filepath.Join(filepath.Dir(valley), name) }
	o := evacgis(t, "check", "--roads", in("roads.csv"), "--population", in("people.csv"), "--shelters", in("shelters.csv"), "--exclude", "island", "--units", "km").exits(0,
		`"speed_kmh"`, "Roads: 49.0 km", "Islands: 1", "1,400 can reach a shelter", "(origins, stranded): hamlet", "(origins, far from roads): far", "(shelters, far from roads): remote")
	if len(readFile(t, filepath.Join(o.dir, "check.qlr"))) == 0 {
		t.Error("there are no layers")
	}
	evacgis(t, "check", valley, "--open", "9").exits(0, "There can be no plan")
}
