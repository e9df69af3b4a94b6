package facts

// Survey is the content of check.json: what was read, guessed and left out.
type Survey struct {
	FormatVersion int    `json:"format_version"`
	Version       string `json:"version"`
	// RoadKm is the length of all roads; the next four are parts of it.
	RoadKm            float64 `json:"road_km"`
	SpeedAssumedKm    float64 `json:"speed_assumed_km"`
	CapacityAssumedKm float64 `json:"capacity_assumed_km"`
	ClosedKm          float64 `json:"closed_km"`
	IslandKm          float64 `json:"island_km"`
	Islands           int     `json:"islands"`
	Crossings         int     `json:"crossings"`
	JoinedEnds        int     `json:"joined_ends"`
	LongestSnapM      float64 `json:"longest_snap_m"`
	// Population counts as routed those who can reach a usable candidate.
	Population Population `json:"population"`
	// Candidates counts the shelters read, Usable those that could be opened,
	// and WithCapacity the usable ones whose capacity is recorded.
	Candidates   int `json:"candidates"`
	Usable       int `json:"usable_candidates"`
	WithCapacity int `json:"candidates_with_capacity"`

	Layers   []Source `json:"layers"`
	Inputs   []Input  `json:"inputs"`
	Warnings []string `json:"warnings"`
}

// Source says how one input was read.
type Source struct {
	Role   string `json:"role"`
	Format string `json:"format"`
	CRS    string `json:"crs"`
	Rows   int    `json:"rows"`
	// Fields maps each meaning to the field that supplied it.
	Fields map[string]string `json:"fields"`
}
