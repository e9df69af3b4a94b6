package routes

import (
	"context"

	"evacgis/internal/fault"
	"evacgis/model/problem"
)

// The limits on listing every route. Steps are limited too, since a search can
// wander for ever among paths that cannot be finished without a loop.
const (
	maxPairRoutes = 10_000
	maxAllRoutes  = 1_000_000
	maxAllSteps   = 100_000_000
)

// listAll lists every acceptable route with no needless loop, and narrows each
// pair's Limit and MinHours to them. It takes the pairs in order, so that a
// refusal always names the same one.
func (s *Set) listAll(ctx context.Context) error {
	byShelter := make([][]pairRef, len(s.trees))
	for i, pairs := range s.reach {
		for k, p := range pairs {
			byShelter[p.Shelter] = append(byShelter[p.Shelter], pairRef{i, &pairs[k]})
		}
	}
	e := &enumeration{search: newSearch(s.net), onPath: make([]bool, s.net.states())}
	for j, refs := range byShelter {
		if len(refs) == 0 {
			continue
		}
		e.begin(s.treeOf(j))
		for _, ref := range refs {
			if err := ctx.Err(); err != nil {
				return err
			}
			routes, finished := e.all(s.study.Origins[ref.origin].Node, ref.pair.Limit)
			s.upFront += len(routes)
			if !finished || s.upFront > maxAllRoutes {
				return fault.Inputf("--max-routes 0 asks for every route within %.4g%% of the shortest, and this network has too many: "+
					"the search stopped at %d routes, %d of them from origin %q to shelter %q; use --max-routes 3, or a smaller --detour",
					100*s.opt.Detour, s.upFront, len(routes), s.study.Origins[ref.origin].ID, s.study.Shelters[j].ID)
			}
			s.listed[ref.origin][j].Store(&listing{routes: routes, upFront: true})
			ref.pair.Limit = routes[len(routes)-1].Length
			ref.pair.MinHours = s.leastHours(routes) * hoursMargin
		}
	}
	return nil
}

type pairRef struct {
	origin int
	pair   *problem.Pair
}

func (s *Set) leastHours(routes []problem.Route) float64 {
	least := unreached
	for _, r := range routes {
		hours := 0.0
		for _, id := range r.Arcs {
			hours += s.study.Arcs[id].FreeFlowHours
		}
		least = min(least, hours)
	}
	return least
}

// enumeration is a depth-first search that drops a path as soon as its shortest
// completion is too long.
type enumeration struct {
	*search
	limit float64
	found []problem.Route
	// onPath marks the states of the path in hand.
	onPath []bool
	// steps counts the moves tried and stored, over all pairs.
	steps int
}

// all returns the routes from a node to the tree's root, shortest first, and
// whether it kept within the limits on routes and steps.
func (e *enumeration) all(from int32, limit float64) ([]problem.Route, bool) {
	e.limit, e.found, e.path = limit, nil, e.path[:0]
	finished := e.extend(from, 0)
	shortestFirst(e.found)
	return e.found, finished
}

func (e *enumeration) extend(state int32, driven float64) bool {
	if e.net.Node[state] == e.tree.root {
		_, _, loops := e.needlessLoop(e.path)
		if r := e.net.route(nil, e.path); !loops && problem.Within(r.Length, e.limit) {
			e.found = append(e.found, r)
		}
		e.steps += len(e.path)
		return len(e.found) <= maxPairRoutes
	}
	e.onPath[state] = true
	for _, out := range e.net.out.of(state) {
		if e.steps++; e.steps > maxAllSteps {
			return false
		}
		if e.onPath[out.state] || driven+out.length+e.label(out.state).left > e.limit*searchMargin {
			continue
		}
		e.path = append(e.path, out.move)
		if !e.extend(out.state, driven+out.length) {
			return false
		}
		e.path = e.path[:len(e.path)-1]
	}
	e.onPath[state] = false
	return true
}
