package paper

import (
	"math"
	"slices"

	"evacgis/internal/fault"
	"evacgis/model/problem"
)

// The sizes beyond which not even the first iteration would end.
const (
	maxPairs = 10_000
	// maxUses counts the pairs of an origin and an arc on one of its routes. Each
	// has two rows and four columns in every leaf.
	maxUses = 100_000
	// maxSegments counts the pairs of an arc in use and a breakpoint.
	maxSegments    = 1_000_000
	maxBreakpoints = 1000
	// maxWeightRatio bounds the McCormick constant U. A larger one would let the
	// solver's tolerances decide the shares.
	maxWeightRatio = 1e6
)

// setting is an instance laid out for the bounding problems.
type setting struct {
	*problem.Instance
	opt    Options
	routes []route
	// leaving lists each origin's routes.
	leaving [][]int
	// arrivals is by shelter. roads holds the arcs whose time counts and that a
	// route uses; chords and tangents are parallel to it.
	arrivals         []stream
	roads            []road
	chords, tangents []curve
	// overstatement is a factor by which no chord exceeds the exact curve at any
	// load that its road can see.
	overstatement float64
}

type route struct {
	problem.Route
	origin, shelter int
	// weight is U_ir: the logit weight over the least of the origin's routes.
	weight float64
}

// stream lists the routes that end at a shelter or drive an arc, by rising origin.
type stream []branch

// branch is one origin's part of a stream. Its routes' shares add up to ψ_i.
type branch struct {
	origin int
	routes []int
}

type road struct {
	problem.Arc
	stream stream
}

func (s stream) with(origin, route int) stream {
	if len(s) == 0 || s[len(s)-1].origin != origin {
		s = append(s, branch{origin: origin})
	}
	last := &s[len(s)-1]
	last.routes = append(last.routes, route)
	return s
}

func newSetting(in *problem.Instance, opt Options) (*setting, error) {
	if opt.DualScenarios && in.Routing == problem.URC {
		return nil, fault.Inputf("--method rp is published for --routing cso only; use --method pb or auto with --routing urc")
	}
	if opt.Breakpoints < 0 {
		return nil, fault.Inputf("--breakpoints is %d; use 1 or more, or 0 for the default", opt.Breakpoints)
	}
	s := &setting{Instance: in, opt: opt}
	pairs := 0
	for _, o := range in.Origins {
		pairs += len(o.Reach)
	}
	if pairs > maxPairs {
		return nil, s.tooLarge(pairs, maxPairs, "pairs of an origin and a candidate shelter")
	}
	for i := range in.Origins {
		if err := s.addRoutes(i); err != nil {
			return nil, err
		}
	}
	if uses := s.addStreams(); uses > maxUses {
		return nil, s.tooLarge(uses, maxUses, "pairs of an origin and a road on its routes")
	}
	if most := min(maxBreakpoints, maxSegments/max(len(s.roads), 1)); opt.breakpoints() > most {
		return nil, s.tooLarge(opt.breakpoints(), most, "--breakpoints on each road")
	}
	s.addCurves()
	return s, nil
}

func (s *setting) tooLarge(have, most int, what string) error {
	return fault.Inputf("--method %s is the published algorithm, kept for comparison on small networks: this case has %d %s, "+
		"and it takes at most %d; use --method auto", s.opt.name(), have, what, most)
}

// addRoutes lists an origin's routes, less those that no N open shelters leave acceptable.
func (s *setting) addRoutes(i int) error {
	o := s.Origins[i]
	var limits []float64
	for _, p := range o.Reach {
		limits = append(limits, p.Limit)
	}
	slices.Sort(limits)
	widest := limits[max(min(len(limits)-1, len(s.Shelters)-s.Open), 0)]

	var own []int
	least := math.Inf(1)
	for _, p := range o.Reach {
		for _, r := range s.Routes(i, p.Shelter) {
			if problem.Within(r.Length, widest) {
				own = append(own, len(s.routes))
				s.routes = append(s.routes, route{Route: r, origin: i, shelter: p.Shelter})
				least = min(least, s.Utility(r.Length))
			}
		}
	}
	s.leaving = append(s.leaving, own)
	for _, r := range own {
		s.routes[r].weight = math.Exp(s.Utility(s.routes[r].Length) - least)
		if s.Routing == problem.URC && s.routes[r].weight > maxWeightRatio {
			return fault.Inputf("with --logit-scale %v the weights of the routes from origin %q differ more than %.0f-fold, which the "+
				"published formulation cannot hold; use a smaller scale or --method auto", s.LogitScale, o.ID, maxWeightRatio)
		}
	}
	return nil
}

// addStreams fills in arrivals and roads, and returns the roads' number of branches.
func (s *setting) addStreams() (uses int) {
	s.arrivals = make([]stream, len(s.Shelters))
	onArc := make([]stream, len(s.Arcs))
	for k, r := range s.routes {
		s.arrivals[r.shelter] = s.arrivals[r.shelter].with(r.origin, k)
		for _, a := range r.Arcs {
			onArc[a] = onArc[a].with(r.origin, k)
		}
	}
	for a, st := range onArc {
		if len(st) > 0 && s.TimeWeight*s.Arcs[a].FreeFlowHours > 0 {
			s.roads = append(s.roads, road{s.Arcs[a], st})
			uses += len(st)
		}
	}
	return uses
}

// swing is w̄ε, the most by which an origin's count may be off.
func (s *setting) swing(origin int) float64 {
	return s.Origins[origin].Nominal * s.Origins[origin].Deviation
}

// barring lists the shelters that make a route unacceptable while they are open.
func (s *setting) barring(r route) []int {
	var shelters []int
	for _, p := range s.Origins[r.origin].Reach {
		if !problem.Within(r.Length, p.Limit) {
			shelters = append(shelters, p.Shelter)
		}
	}
	return shelters
}
