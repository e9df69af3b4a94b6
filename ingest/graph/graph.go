// Package graph holds what ingest produces: a directed road network with the
// people and sites snapped to it. It imports no reader. Coordinates are WGS 84,
// longitude first. Later stages treat a Study as read-only.
package graph

import "github.com/paulmach/orb"

// Study is everything that was read for one plan.
type Study struct {
	Nodes []orb.Point
	// Roads holds every piece of road between two nodes, closed ones too.
	Roads []Road
	// Arcs holds each direction in which a road that is not closed may be driven.
	Arcs []Arc
	// Origins holds every row of the population file, in file order.
	Origins []Origin
	// Shelters holds every candidate, in file order, usable or not.
	Shelters []Site
	// TrailerSites is a copy of Shelters when no file of sites was given.
	TrailerSites []Site
	// Zone and Closures are the hazard's shapes, kept for drawing.
	Zone, Closures []orb.Geometry
	// Water holds OSM water for drawing: polygons are lakes, rivers and the
	// like, and lines are rivers with no mapped banks.
	Water []orb.Geometry
	// Coastline holds OSM coastline for drawing. The sea is on each line's right.
	Coastline []orb.LineString
	// FromOSM says that the OpenStreetMap credit is due.
	FromOSM  bool
	Inputs   []Input
	Warnings []Warning
	Audit    Audit
}

// Road is a piece of street between two nodes.
type Road struct {
	Name string
	// Class is an OSM highway value such as "primary" or "residential".
	Class    string
	Geometry orb.LineString
	Closed   bool
	// Island is 0 on the main network, else the number of the detached part.
	Island int
	// SpeedAssumed and CapacityAssumed say that the class's default was used.
	SpeedAssumed, CapacityAssumed bool
}

// Arc is one direction of a road. Its index in Study.Arcs is its id.
type Arc struct {
	From, To int32
	Road     int32
	// Reversed says that the arc runs against its road's geometry.
	Reversed      bool
	LengthKm      float64
	FreeFlowHours float64
	CapacityVPH   float64
	// BackgroundVPH is other traffic in this direction, nil where not recorded.
	BackgroundVPH *float64
}

// Exclusion says why a row takes no part in the plan. It is empty for one that does.
type Exclusion string

// The reasons for which a row is left out.
const (
	// NoGeometry marks a row with no location.
	NoGeometry Exclusion = "no_geometry"
	// FarFromRoads marks a row beyond the snap distance.
	FarFromRoads Exclusion = "far_from_roads"
	// OutsideZone marks people who live outside the evacuation zone.
	OutsideZone Exclusion = "outside_zone"
	// FilteredOut marks people whom the population filter does not select.
	FilteredOut Exclusion = "filtered_out"
	// InsideZone marks a site within the evacuation zone.
	InsideZone Exclusion = "inside_zone"
	// InsideClosure marks a site within a closure.
	InsideClosure Exclusion = "inside_closure"
)

// Place is an input row and where it joins the network.
type Place struct {
	// ID is unique within its layer.
	ID    string
	Name  string
	Point orb.Point
	// Node is the node it was snapped to, or -1.
	Node     int32
	SnapM    float64
	Excluded Exclusion
}

// Origin is a row of the population file.
type Origin struct {
	Place
	Population float64
	// ShelterRate and Deviation are nil where the row gives none.
	ShelterRate, Deviation *float64
}

// Site is a candidate shelter or trailer site.
type Site struct {
	Place
	// Capacity is in persons; 0 means unrecorded, and no limit applies.
	Capacity float64
}

// Input identifies a file that was read.
type Input struct {
	// Role is the flag that named the file, such as "roads".
	Role string
	// Name is the file's base name.
	Name   string
	SHA256 string
}

// Warning sums up all cases of one kind in one sentence or two.
type Warning struct {
	Kind    string
	Message string
}

// Audit records what ingest used and guessed, for the check command.
type Audit struct {
	Layers []LayerAudit
	// JoinedEnds marks line ends that nearly touched another line and were joined.
	JoinedEnds []orb.Point
	// Crossings marks lines that cross with no shared vertex.
	Crossings []orb.Point
	// CrossingsJoined says that those crossings were made junctions.
	CrossingsJoined bool
}

// LayerAudit says how one input was read.
type LayerAudit struct {
	Role, Format, CRS string
	Rows              int
	Fields            []FieldUse
}

// FieldUse says which of a file's fields supplied a value.
type FieldUse struct {
	Meaning, Field string
}
