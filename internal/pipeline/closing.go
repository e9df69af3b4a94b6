package pipeline

import (
	"fmt"
	"path/filepath"

	"evacgis/export"
	"evacgis/internal/console"
	"evacgis/internal/settings"
	"evacgis/model/problem"
)

var whyStopped = map[problem.Status]string{
	problem.TimeLimit:   "Stopped at the time limit; a longer --time-limit may narrow the gap.",
	problem.Interrupted: "Interrupted; this is the best so far.",
	problem.Stalled:     "Stopped short of --gap: the method has no step left that narrows it.",
}

// printPlan says in a few lines what a plan is and how good.
func printPlan(out *console.Console, s *settings.Settings, plan *export.Summary) {
	out.Printf("Open %s:", several(len(plan.Shelters), "shelter"))
	for _, shelter := range plan.Shelters {
		capacity := ""
		if shelter.Capacity != nil {
			capacity = ", room for " + whole(*shelter.Capacity)
		}
		out.Printf("  %s: %s evacuees expected, up to %s%s", label(shelter.ID, shelter.Name), whole(shelter.Nominal), whole(shelter.Peak), capacity)
	}
	if len(plan.Trailers) > 0 {
		out.Printf("Park %s, with %s each:", several(s.Trailers, "trailer"), several(plan.PalletsPerTrailer, "pallet"))
	}
	for _, site := range plan.Trailers {
		out.Printf("  %d at %s", site.Trailers, label(site.ID, site.Name))
	}
	worst := plan.WorstCase
	kits := ""
	if s.Trailers > 0 {
		kits = figure(worst.UnmetKits) + " kits short, "
	}
	out.Printf("Worst case: %s evacuees, %s%s over capacity, mean trip %.1f min, clear in about %.1f h.",
		whole(worst.Evacuees), kits, figure(worst.Overflow), worst.TravelMinutes.Mean, worst.Clearance.Hours)
	printBounds(out, plan)
	if n := plan.Samples; n != nil {
		out.Printf("In %s: median cost %s, 95th percentile %s, highest %s.", several(n.Count, "random scenario"),
			figure(n.Objective.Median), figure(n.Objective.P95), figure(n.Objective.Max))
	}
	people := plan.Population
	printPeople(out, "have a route", people.Total, people.Routed, people.Stranded, people.Outside)
	for _, warning := range plan.Warnings {
		out.Caveat(warning)
	}
	printStatus(out, plan.Status)
	out.Printf("Read %s, or open %s in QGIS.", filepath.Join(s.Out, "report.html"), filepath.Join(s.Out, "plan.qlr"))
}

func printBounds(out *console.Console, plan *export.Summary) {
	format := "Worst-case cost: at most %[2]s; no plan can do better than %[1]s (gap %[3]s)."
	if plan.Evaluated {
		format = "Worst-case cost of this plan: between %s and %s (gap %s)."
	}
	out.Printf(format, figure(plan.LowerBound), figure(plan.UpperBound), percent(plan.Gap))
}

func printPeople(out *console.Console, routedAs string, total, routed, stranded, outside float64) {
	if stranded == 0 && outside == 0 {
		out.Printf("People: all %s %s.", whole(total), routedAs)
		return
	}
	out.Printf("People: of %s, %s %s, %s are stranded and %s are outside the study area.",
		whole(total), whole(routed), routedAs, whole(stranded), whole(outside))
}

func printStatus(out *console.Console, status problem.Status) {
	if why, early := whyStopped[status]; early {
		out.Printf("%s", why)
	}
}

// printCases ends a command that wrote several plans, with a table of them.
// Where failures[name] is set, that case has no summary.
func printCases(out *console.Console, s *settings.Settings, status problem.Status, names []string, compared *export.Compared, failures map[string]string) {
	width := 0
	for _, name := range names {
		width = max(width, len(name))
	}
	const layout = "%-*s %12s %8s %11s %13s  %s"
	out.Printf(layout, width, "", "worst cost", "gap", "kits short", "person-hours", "shelters")
	for i, name := range names {
		if why, failed := failures[name]; failed {
			out.Printf("%-*s no plan: %s", width, name, why)
			continue
		}
		c := &compared.Cases[i]
		out.Printf(layout, width, name, figure(c.UpperBound), percent(c.Gap), figure(c.WorstCase.UnmetKits), figure(c.WorstCase.PersonHours), some(c.OpenShelters))
	}
	for _, finding := range compared.Findings {
		out.Printf("%s", finding)
	}
	for i, name := range names {
		if _, failed := failures[name]; !failed {
			people := compared.Cases[i].Population
			printPeople(out, "have a route", people.Total, people.Routed, people.Stranded, people.Outside)
			break
		}
	}
	printStatus(out, status)
	out.Printf("Read %s; each plan has a folder beside it.", filepath.Join(s.Out, "report.html"))
}

func percent(share float64) string { return fmt.Sprintf("%.2f%%", 100*share) }
