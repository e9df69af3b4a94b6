// Package work is the clock by which the search's goroutines pace each other and
// limit their effort. It counts operations, so no result depends on the machine.
//
// A unit is meant to be about what one term of a sparse sum costs: a few
// nanoseconds. The weights below are estimates of each step's cost in those
// units, and have not been timed one by one. They are checked together:
// BenchmarkWorkUnit in package search prints the nanoseconds that a unit takes in
// each part of the method. On a test town of 170 origins and an AMD EPYC core, that
// was about 1 in the local search, 3 in the Lagrangian bound, 4 in the linear program
// and 15 in the worst case, whose setting up is not counted.
//
// A wrong weight costs speed and changes which plan is
// found first. It cannot make a bound wrong.
package work

// Second is the work that is taken to fill a second of one core.
const Second = 200_000_000

// The linear program.
const (
	Solve           = 100_000 // a call of HiGHS
	SolvePivots     = 30      // what starting a solve costs, in pivots
	PivotRow        = 12      // a row, in each pivot
	PivotColumn     = 6       // a column, in each pivot
	MatrixEntry     = 50      // a coefficient that is added
	ListArc         = 200     // an arc of a route that is listed for pricing
	TraceArc        = 100     // an arc of a new column
	PricePair       = 20      // a pair of an origin that is priced
	PriceArc        = 15      // an arc of a route that is priced
	PatternRoute    = 40      // a route of a logit pattern
	PatternMember   = 10      // a free shelter at a node of the search for patterns
	Envelope        = 40      // the convex envelope of an arc's delay
	CutTerm         = 4       // a column's arc in a new delay cut
	HallEdge        = 20      // an edge of the flow problem for Hall's conditions
	HallSetOrigin   = 5       // an origin whose share in a Hall set is summed
	ClearDualPrices = 1       // an arc or flow whose dual price is reset
)

// The Lagrangian bound.
const (
	CustomerArc   = 60 // an arc of a route that a shelter learns of
	SegmentArc    = 5  // an arc of a route that is cut into segments
	RouteSegment  = 2  // a segment summed along a route
	Option        = 10 // a route that is priced
	MoveSegment   = 16 // a segment whose load a move changes
	ServeCustomer = 10 // a customer in a shelter's subproblem
	BoundCustomer = 15 // a customer in the bound on a subproblem
	Segment       = 4  // a segment in either
	Multiplier    = 8  // a multiplier that is updated
	ScanPair      = 1  // a pair that is looked over for its least cost
	ConfinePair   = 2  // a pair that is looked over for an open shelter
	ShareArc      = 30 // a shelter's arc that is considered for sharing
)

// The enumeration.
const (
	TablePair     = 30 // a pair that is entered in the tables
	TallyChoice   = 5  // a choice that is added to a shelter's arrivals, or taken off
	ScreenShelter = 12 // a shelter in the first look at a set
	ScreenChoice  = 2  // a choice, or an origin, in the search for a scenario
)

// A plan's worst case.
const (
	AdversaryArc = 15 // an arc of the plan's routes
	Term         = 1  // a term of the cost in one scenario
	SecantTerm   = 2  // a term of the secants' bound
	LeafOrigin   = 10 // an origin in a leaf's bound
	LayerShelter = 20 // a shelter in a layer of a cell's bound
	CellShare    = 30 // an origin in a shelter's subproblem
)

// The primal heuristic.
const (
	Origin      = 300 // an origin whose choices are listed
	Choice      = 150 // one of those
	Send        = 20  // a flow that is put on the roads or taken off
	SendArc     = 10  // one of its arcs
	SlopeArc    = 6   // an arc whose marginal delay is read
	ScanOrigin  = 2   // an origin that a shelter's opening might concern
	SiteShelter = 6   // a shelter in reach of a site, when a placement is set up
	SupplyEdge  = 2   // an edge of the network on which a placement is scored
)
