package facts

import "github.com/paulmach/orb"

// Shelter is a candidate shelter and what the plan sends to it.
type Shelter struct {
	ID   string `json:"shelter_id"`
	Name string `json:"name"`
	// Number counts the open shelters from 1, as on the maps; it is 0 for the others.
	Number int `json:"number"`
	// Capacity is nil where none is recorded.
	Capacity *float64 `json:"capacity"`
	Nominal  float64  `json:"evacuees_nominal"`
	Worst    float64  `json:"evacuees_worst"`
	Peak     float64  `json:"evacuees_peak"`
	// UnmetNominal and UnmetWorst are kits short.
	UnmetNominal float64 `json:"unmet_nominal"`
	UnmetWorst   float64 `json:"unmet_worst"`

	// Status is "open", "not_chosen", or why the candidate could not be used.
	Status string `json:"-"`
	// Point is nil for a row with no location.
	Point *orb.Point `json:"-"`
	SnapM float64    `json:"-"`
	// Colour is that of the shelter's catchment, empty unless it is open.
	Colour string `json:"-"`
}

// Trailer is a site at which trailers park.
type Trailer struct {
	ID       string `json:"site_id"`
	Name     string `json:"name"`
	Trailers int    `json:"trailers"`
	Pallets  int    `json:"pallets"`
	// Serves lists the ids of the open shelters in reach.
	Serves []string  `json:"serves"`
	Point  orb.Point `json:"-"`
}
