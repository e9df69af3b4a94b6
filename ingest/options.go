package ingest

// File names one input and says how to read it where the file itself does not.
// For the input named by --ROLE, the fields are the flags --ROLE, --ROLE-layer,
// --ROLE-crs, --ROLE-x-field, --ROLE-y-field and --ROLE-wkt-field.
type File struct {
	Path string
	// Layer picks a GeoPackage table, a workbook's sheet or a shapefile in a zip.
	Layer string
	// CRS applies when the file states none, and wins over Options.CRS.
	CRS string
	// XField, YField and WKTField name a table's geometry columns.
	XField, YField, WKTField string
}

// Options names the inputs of a study. Start from DefaultOptions. A field whose
// name ends in Field names a column; left empty, the usual spellings are tried.
type Options struct {
	Roads           File // --roads
	Population      File // --population
	PopulationTable File // --population-table
	Shelters        File // --shelters
	TrailerSites    File // --trailer-sites
	EvacuationZone  File // --evacuation-zone
	Closures        File // --closures
	RoadNodes       File // --road-nodes: the node file of a TNTP network

	CRS      string // --crs: for every file that states none
	Encoding string // --encoding: for text that is not Unicode
	Decimal  string // --decimal: "." or ","

	// Filters keep some of a layer's rows: "FIELD=A,B" or "FIELD!=A,B".
	EvacuationZoneFilter string // --evacuation-zone-filter
	ClosuresFilter       string // --closures-filter
	SheltersFilter       string // --shelters-filter

	MaxSnapM       float64 // --max-snap-m
	JoinToleranceM float64 // --join-tolerance-m: 0 joins only shared vertices
	JoinCrossings  bool    // --join-crossings
	ClipMarginKm   float64 // --clip-margin-km: 0 keeps every road

	RoadNameField     string // --road-name-field
	RoadClassField    string // --road-class-field
	LengthField       string // --length-field: kilometres
	SpeedKmhField     string // --speed-kmh-field
	SpeedMphField     string // --speed-mph-field
	RoadCapacityField string // --road-capacity-field: vehicles per hour, each direction
	LanesField        string // --lanes-field
	OnewayField       string // --oneway-field
	BackgroundField   string // --background-field: vehicles per hour, each direction

	PopulationField   string // --population-field
	PopulationIDField string // --population-id-field
	TableIDField      string // --table-id-field: the key of PopulationTable
	ShelterRateField  string // --shelter-rate-field
	DeviationField    string // --deviation-field: a share of the population
	MarginField       string // --margin-field: a margin of error in persons; "none" ignores it

	ShelterIDField   string // --shelter-id-field
	ShelterNameField string // --shelter-name-field
	CapacityField    string // --capacity-field: persons; "none" ignores capacities
	SiteIDField      string // --site-id-field
	SiteNameField    string // --site-name-field
}

// DefaultOptions returns the default of every option.
func DefaultOptions() Options {
	return Options{MaxSnapM: 2000, JoinToleranceM: 1, ClipMarginKm: 40}
}
