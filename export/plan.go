package export

import (
	"io"
	"slices"
	"time"

	"evacgis/export/internal/facts"
	"evacgis/export/internal/folder"
	"evacgis/export/internal/gpkg"
	"evacgis/export/internal/layers"
	"evacgis/export/internal/qgis"
	"evacgis/export/internal/report"
	"evacgis/export/internal/table"
	"evacgis/model/problem"
)

// The files of a plan, besides its layers.
const (
	summaryFile     = "summary.json"
	reportFile      = "report.html"
	appendixFile    = "appendix.html"
	handoutsFile    = "handouts.html"
	areasFile       = "areas.csv"
	definitionFile  = "plan.qlr"
	packageFile     = "plan.gpkg"
	sheltersFile    = "shelters.csv"
	assignmentsFile = "assignments.csv"
	leftOutFile     = "left_out.csv"
	convergenceFile = "convergence.csv"
	samplesFile     = "samples.csv"
	savedFile       = "plan.json"
	scenarioFile    = "evacgis-run.toml"
)

// Plan writes a plan's folder and returns what it put in summary.json. The plan
// must already have been checked against its instance.
func Plan(dir string, run Run) (Summary, error) {
	began := time.Now()
	p := facts.NewPlan(run, facts.NewBackdrop(run.Study))
	if err := PlanFolder.at(dir).Write(append(planFiles(p, studyArchive(run.Study), began), scenarioFiles(run)...)); err != nil {
		return Summary{}, err
	}
	return p.Summary, nil
}

func planNames() []string {
	return append(layerNames(layers.PlanNames), summaryFile, reportFile, appendixFile, handoutsFile, definitionFile, packageFile,
		areasFile, sheltersFile, assignmentsFile, leftOutFile, convergenceFile, samplesFile, savedFile, scenarioFile)
}

// planFiles returns the files of a plan but its scenario, the slowest to make first.
func planFiles(p *facts.Plan, archive folder.File, began time.Time) []folder.File {
	list := layers.Plan(p)
	summary := folder.JSON(summaryFile, "  ", func() any {
		p.Summary.Seconds = finish(p.Run, began)
		return p.Summary
	})
	summary.Seal = true
	return slices.Concat([]folder.File{
		{Name: packageFile, Create: func(path string) error { return writePackage(path, list) }},
		archive,
		folder.Stream(reportFile, func(w io.Writer) error { return report.Plan(w, p) }),
		folder.Stream(handoutsFile, func(w io.Writer) error { return report.Handouts(w, p) }),
		folder.Stream(appendixFile, func(w io.Writer) error { return report.Appendix(w, p) }),
		folder.Bytes(definitionFile, []byte(qgis.QLR("Evacuation plan", list))),
		summary,
	}, layerFiles(list), sheetFiles(p), savedFiles(p))
}

func finish(run Run, began time.Time) Seconds {
	s := run.Seconds
	s.Export = time.Since(began).Seconds()
	s.Total = s.Ingest + s.Routes + s.Model + s.Export
	if !run.Started.IsZero() {
		s.Total = time.Since(run.Started).Seconds()
	}
	return s
}

func writePackage(path string, list []qgis.Layer) error {
	styled := make([]gpkg.Layer, len(list))
	for i, l := range list {
		styled[i] = gpkg.Layer{Table: l.Table, Title: l.Title, QML: l.QML()}
	}
	return gpkg.Write(path, styled)
}

func sheetFiles(p *facts.Plan) []folder.File {
	closed := slices.DeleteFunc(slices.Clone(p.Shelters), func(s facts.Shelter) bool { return s.Open })
	shelters := table.Of("", table.None, slices.Concat(p.Summary.Shelters, closed)).Only(
		"shelter_id", "name", "open", "number", "status", "capacity", "evacuees_nominal", "evacuees_worst", "evacuees_peak",
		"surplus_worst", "overflow_nominal", "overflow_worst", "unmet_nominal", "unmet_worst",
		"address", "evacuees_high", "capacity_planned", "capacity_assumed", "short_high", "spare")
	assignments := table.Of("", table.None, p.Routes).Only(
		"origin_id", "shelter_id", "shelter_name", "share", "evacuees_nominal", "evacuees_worst",
		"length_km", "free_flow_minutes", "minutes_nominal", "minutes_worst", "directions", "evacuees_high")
	files := []folder.File{
		folder.Stream(sheltersFile, shelters.Sheet),
		folder.Stream(assignmentsFile, assignments.Sheet),
		folder.Stream(areasFile, table.Of("", table.None, p.Parts).Sheet),
		folder.Stream(leftOutFile, table.Of("", table.None, p.LeftOut).Sheet),
		folder.Stream(convergenceFile, convergence(p.Run.Result.History).CSV),
	}
	if len(p.Run.Samples) > 0 {
		files = append(files, folder.Stream(samplesFile, samples(p.Run.Samples).CSV))
	}
	return files
}

func convergence(history []problem.Progress) table.Table {
	type row struct {
		Round          int      `json:"round" alias:""`
		Seconds        float64  `json:"seconds" alias:""`
		Upper          float64  `json:"upper_bound" alias:""`
		Lower          float64  `json:"lower_bound" alias:""`
		Gap            float64  `json:"gap" alias:""`
		PiecewiseUpper *float64 `json:"piecewise_upper_bound" alias:""`
		PiecewiseLower *float64 `json:"piecewise_lower_bound" alias:""`
		Partitions     *int     `json:"partitions" alias:""`
	}
	rows := make([]row, len(history))
	for i, h := range history {
		rows[i] = row{Round: h.Round, Seconds: h.Seconds, Upper: h.Upper, Lower: h.Lower, Gap: problem.Gap(h.Upper, h.Lower)}
		if pw := h.Piecewise; pw != nil {
			rows[i].PiecewiseUpper, rows[i].PiecewiseLower, rows[i].Partitions = &pw.Upper, &pw.Lower, &pw.Partitions
		}
	}
	return table.Of("", table.None, rows)
}

func samples(list []problem.Sample) table.Table {
	type row struct {
		Objective   float64 `json:"objective" alias:""`
		Evacuees    float64 `json:"evacuees" alias:""`
		UnmetKits   float64 `json:"unmet_kits" alias:""`
		PersonHours float64 `json:"person_hours" alias:""`
		Overflow    float64 `json:"overflow" alias:""`
	}
	rows := make([]row, len(list))
	for i, s := range list {
		rows[i] = row(s)
	}
	return table.Of("", table.None, rows)
}
