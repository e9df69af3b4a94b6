package pipeline

import (
	"context"
	"fmt"
	"slices"

	"evacgis/cmd/evacgis/internal/settings"
	"evacgis/ingest/graph"
	"evacgis/internal/fault"
	"evacgis/internal/words"
	"evacgis/model/problem"
	"evacgis/routes"
)

// build states the run's case of the model, and fills in the settings that
// follow from the inputs.
func (r *run) build(ctx context.Context, set *routes.Set, shelters []problem.Shelter) error {
	s := &r.settings
	origins, stranded := demand(r.study, set, s, shelters)
	if len(origins) == 0 {
		return nobodyToRoute(r.study, s, stranded)
	}
	r.stranded, r.routes = stranded, set
	r.instance = &problem.Instance{
		Arcs: arcs(r.study, s), Origins: origins, Shelters: shelters,
		Routes: func(origin, shelter int) []problem.Route {
			return set.Routes(origins[origin].Row, shelters[shelter].Row)
		},
		KitsPerPallet: s.KitsPerPallet, TimeWeight: s.TimeWeight, OverflowWeight: s.OverflowWeight,
		Alpha: s.Alpha, Beta: s.Beta,
		Routing: problem.Routing(s.Routing), Supply: problem.Supply(s.Supply), LogitScale: s.LogitScale,
	}
	if err := r.derive(ctx); err != nil {
		return err
	}
	r.warnOverridden()
	return r.addSites(ctx, set)
}

// warnOverridden says where the inputs' own values win over one that the user chose.
func (r *run) warnOverridden() {
	var rates, deviations, volumes int
	for _, o := range r.study.Origins {
		if o.Excluded == "" && o.ShelterRate != nil {
			rates++
		}
		if o.Excluded == "" && o.Deviation != nil {
			deviations++
		}
	}
	for _, arc := range r.study.Arcs {
		if arc.BackgroundVPH != nil {
			volumes++
		}
	}
	warn := func(setting string, n int, noun, ignore string) {
		if n > 0 && r.settings.Source(setting) > settings.FromSavedPlan {
			r.warnings = append(r.warnings, fmt.Sprintf("--%s does not apply to the %s for which the input has a value; to apply it everywhere, add %s.", setting, words.Of(n, noun), ignore))
		}
	}
	warn("shelter-rate", rates, "origin", "--shelter-rate-field none")
	warn("deviation", deviations, "origin", "--deviation-field none --margin-field none")
	warn("background", volumes, "road direction", "--background-field none")
}

// arcs measures the roads in persons over the departure window.
func arcs(study *graph.Study, s *settings.Settings) []problem.Arc {
	personsPerVPH := s.WindowHours * s.PersonsPerVehicle
	all := make([]problem.Arc, len(study.Arcs))
	for i, arc := range study.Arcs {
		capacity := arc.CapacityVPH * s.CapacityFactor
		background := s.Background * capacity
		if arc.BackgroundVPH != nil {
			background = *arc.BackgroundVPH
		}
		all[i] = problem.Arc{FreeFlowHours: arc.FreeFlowHours, Capacity: capacity * personsPerVPH, Background: background * personsPerVPH}
	}
	return all
}

// demand returns the origins that have evacuees and somewhere to go, and the
// rows of those in the study area that have nowhere to go.
func demand(study *graph.Study, set *routes.Set, s *settings.Settings, shelters []problem.Shelter) (origins []problem.Origin, stranded []int) {
	index := byRow(shelters)
	for row, o := range study.Origins {
		if o.Excluded != "" {
			continue
		}
		reach := renumbered(set.Reach(row), index)
		nominal := o.Leaving() * own(o.ShelterRate, s.ShelterRate)
		if len(reach) == 0 {
			stranded = append(stranded, row)
		} else if nominal > 0 {
			origins = append(origins, problem.Origin{ID: o.ID, Row: row, Nominal: nominal, Deviation: own(o.Deviation, s.Deviation), Reach: reach})
		}
	}
	return origins, stranded
}

// renumbered returns the pairs whose shelter's row is in the index, under its
// number there. Pairs that need no change are not copied, as a county has millions.
func renumbered(pairs []problem.Pair, index map[int]int) []problem.Pair {
	changes := func(pair problem.Pair) bool {
		j, usable := index[pair.Shelter]
		return !usable || j != pair.Shelter
	}
	if !slices.ContainsFunc(pairs, changes) {
		return pairs
	}
	kept := make([]problem.Pair, 0, len(pairs))
	for _, pair := range pairs {
		if j, usable := index[pair.Shelter]; usable {
			pair.Shelter = j
			kept = append(kept, pair)
		}
	}
	return kept
}

// own returns a row's own value, or the setting where it has none.
func own(value *float64, setting float64) float64 {
	if value != nil {
		return *value
	}
	return setting
}

// byRow maps a row of Study.Shelters to its index among the shelters.
func byRow(shelters []problem.Shelter) map[int]int {
	index := make(map[int]int, len(shelters))
	for j, shelter := range shelters {
		index[shelter.Row] = j
	}
	return index
}

func nobodyToRoute(study *graph.Study, s *settings.Settings, stranded []int) error {
	const look = "evacgis check shows them on a map"
	inside, cutOff := 0.0, 0.0
	left := map[graph.Exclusion]int{}
	for _, o := range study.Origins {
		if left[o.Excluded]++; o.Excluded == "" {
			inside += o.Leaving()
		}
	}
	for _, row := range stranded {
		cutOff += study.Origins[row].Leaving()
	}
	file := s.Ingest.Population.Path
	switch {
	case cutOff > 0:
		return fault.Infeasiblef("no evacuee can reach a candidate shelter: closures or gaps in the roads cut off %s; %s", words.People(cutOff), look)
	case inside > 0:
		return fault.Inputf("nobody goes to a shelter, as the shelter rate is 0 for all %s; raise --shelter-rate or the rates in %s", words.People(inside), file)
	case left[""] > 0:
		return fault.Inputf("%s: every row in the study area has a population of 0; name the right field with --population-field", file)
	}
	return fault.Inputf("%s: nobody is in the study area: %d rows are farther from a road than --max-snap-m, %d are outside the evacuation zone and %d have no location; %s",
		file, left[graph.FarFromRoads], left[graph.OutsideZone], left[graph.NoGeometry], look)
}

// addSites gives the instance the places where trailers may park.
func (r *run) addSites(ctx context.Context, set *routes.Set) error {
	in, s := r.instance, &r.settings
	if in.Supply == problem.Fixed {
		for j, shelter := range in.Shelters {
			in.Sites = append(in.Sites, problem.Site{ID: shelter.ID, Row: shelter.Row, Serves: []int{j}})
		}
		return nil
	}
	serves, err := set.Serves(ctx, s.SupplyRadiusKm)
	if err != nil {
		return err
	}
	index, served := byRow(in.Shelters), make([]bool, len(in.Shelters))
	for row, place := range r.study.TrailerSites {
		if place.Excluded != "" || s.Ingest.TrailerSites.Path == "" && slices.Contains(s.Exclude, place.ID) {
			continue
		}
		site := problem.Site{ID: place.ID, Row: row}
		for _, shelter := range serves[row] {
			if j, usable := index[shelter]; usable {
				site.Serves, served[j] = append(site.Serves, j), true
			}
		}
		in.Sites = append(in.Sites, site)
	}
	if in.Trailers == 0 {
		return nil
	}
	if len(in.Sites) == 0 {
		return fault.Infeasiblef("%s: no trailer site can be used: each is far from a road or inside the hazard; give other sites, or leave relief out with --trailers 0", s.Ingest.TrailerSites.Path)
	}
	var unserved []string
	for j, shelter := range in.Shelters {
		if !served[j] {
			unserved = append(unserved, shelter.ID)
		}
	}
	if len(unserved) > 0 {
		r.warnings = append(r.warnings, fmt.Sprintf("No trailer site is within --supply-radius-km of %s (%s), so no kits can be sent there.",
			words.Of(len(unserved), "candidate shelter"), words.List(unserved, mostNamed)))
	}
	return nil
}
