// Package routes finds the acceptable routes from origins to shelters.
//
// Origins, shelters and trailer sites are named by their row in the Study, arcs
// by their index. Rows that are excluded take no part. The distances of all
// pairs are known once List returns; a pair's routes depend on nothing but the
// network, the options and the pair, so far pairs are listed when asked for.
package routes

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"evacgis/ingest/graph"
	"evacgis/internal/fault"
	"evacgis/internal/parallel"
	"evacgis/model/problem"
)

// Metric says how the length of a route is measured.
type Metric string

// The two metrics.
const (
	// Time is free-flow minutes.
	Time Metric = "time"
	// Distance is kilometres.
	Distance Metric = "distance"
)

const (
	// smallCase is the product of pairs and nodes up to which List lists every pair.
	smallCase = 2e7
	// upFrontNodes caps the nodes, by a rough count, that List searches for routes.
	upFrontNodes = 2e7
	// keptTreeNodes caps the size of the trees kept for later requests, at 1 GB.
	keptTreeNodes = 1e9
	// hoursMargin keeps a bound on hours valid in whatever order arcs are summed.
	hoursMargin = 1 - 1e-12
)

// Options says which routes are acceptable.
type Options struct {
	Metric Metric
	// Detour is the share by which a route may be longer than the shortest, inclusive.
	Detour float64
	// MaxRoutes caps the routes of a pair; 0 lists every acceptable one with no needless loop.
	MaxRoutes int
	// Nearest is a hint: for how many of each origin's nearest shelters List
	// should find routes at once, on all cores. It never changes a pair's routes.
	Nearest int
	// Hurry, if set, is the time from which List leaves capped lists for later.
	Hurry time.Time
}

// Set holds the routes of one study. It is safe for concurrent use. The slices
// that it returns are shared and must not be changed.
type Set struct {
	study *graph.Study
	opt   Options
	net   *network
	// trees is by shelter; a tree is nil where there was no room to keep it.
	trees []tree
	// reach and listed are by origin; listed is then by shelter.
	reach  [][]problem.Pair
	listed [][]atomic.Pointer[listing]
	// upFront counts the routes that List found.
	upFront int
	// searches holds idle values of *search.
	searches sync.Pool

	servesMu sync.Mutex
	serves   map[float64][][]int
}

// listing is the routes of one pair.
type listing struct {
	routes  []problem.Route
	upFront bool
}

// List measures the way from every origin to every shelter and lists the routes
// of the nearest pairs, or of all pairs on a small case or when MaxRoutes is 0.
// It returns the context's error if that ends first.
func List(ctx context.Context, study *graph.Study, opt Options) (*Set, error) {
	if err := opt.check(); err != nil {
		return nil, err
	}
	s := &Set{study: study, opt: opt, net: newNetwork(study, study.Driving(), opt.Metric), serves: map[float64][][]int{}}
	s.searches.New = func() any { return newSearch(s.net) }
	if err := s.measure(ctx); err != nil {
		return nil, err
	}
	list := s.listNearest
	if opt.MaxRoutes == 0 {
		list = s.listAll
	}
	if err := list(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

func (o Options) check() error {
	switch {
	case o.Metric != Time && o.Metric != Distance:
		return fault.Inputf("--route-metric is %q; use time or distance", o.Metric)
	case !(o.Detour >= 0) || math.IsInf(o.Detour, 1):
		return fault.Inputf("--detour is %v; use 0 or more, such as 0.2 for 20%%", o.Detour)
	case o.MaxRoutes < 0:
		return fault.Inputf("--max-routes is %d; use 1 or more, or 0 for all routes", o.MaxRoutes)
	}
	return nil
}

// Reach returns the shelters that an origin can reach, nearest first and by row
// among equals. Pair.Shelter is a row of Study.Shelters. The list is empty for
// an origin that is excluded or stranded.
func (s *Set) Reach(origin int) []problem.Pair {
	return s.reach[origin]
}

// Routes returns the routes of a pair, shortest first, or none if the shelter
// is not in the origin's Reach.
func (s *Set) Routes(origin, shelter int) []problem.Route {
	return s.listing(origin, shelter).routes
}

// Count returns the number of routes that List found, and those of any further
// pairs, each an origin and a shelter. It does not depend on what has been asked for.
func (s *Set) Count(pairs ...[2]int) int {
	count, counted := s.upFront, map[[2]int]bool{}
	for _, pair := range pairs {
		if l := s.listing(pair[0], pair[1]); !l.upFront && !counted[pair] {
			count, counted[pair] = count+len(l.routes), true
		}
	}
	return count
}

func (s *Set) listing(origin, shelter int) *listing {
	if s.listed[origin] == nil || !usable(s.study.Shelters[shelter].Place) {
		return &listing{}
	}
	slot := &s.listed[origin][shelter]
	if slot.Load() == nil {
		slot.CompareAndSwap(nil, &listing{routes: s.diverse(origin, s.treeOf(shelter))})
	}
	return slot.Load()
}

func usable(p graph.Place) bool {
	return p.Excluded == "" && p.Node >= 0
}

// treeOf returns a shelter's tree, growing it again if it was not kept.
func (s *Set) treeOf(shelter int) tree {
	t, node := s.trees[shelter], s.study.Shelters[shelter].Node
	if t.first == nil {
		s.net.measure(node, unreached, func(length []float64) { t = s.net.grow(node, length) })
	}
	return t
}

// measure grows one tree a shelter and fills in every origin's reach.
func (s *Set) measure(ctx context.Context) error {
	origins, shelters := s.study.Origins, s.study.Shelters
	s.trees = make([]tree, len(shelters))
	s.reach = make([][]problem.Pair, len(origins))
	s.listed = make([][]atomic.Pointer[listing], len(origins))
	for i, o := range origins {
		if usable(o.Place) {
			s.reach[i] = make([]problem.Pair, len(shelters))
			s.listed[i] = make([]atomic.Pointer[listing], len(shelters))
		}
	}
	var rows []int
	for j, shelter := range shelters {
		if usable(shelter.Place) {
			rows = append(rows, j)
		}
	}
	timed := s.net
	if s.opt.Metric != Time {
		timed = newNetwork(s.study, s.net.Driving, Time)
	}
	err := parallel.For(ctx, len(rows), func(k int) {
		s.measureShelter(rows[k], timed, float64(k)*float64(s.net.states()) < keptTreeNodes)
	})
	if err != nil {
		return err
	}
	return parallel.For(ctx, len(origins), func(i int) { s.reach[i] = nearestFirst(s.reach[i], rows) })
}

// measureShelter fills in every origin's pair with a shelter, and its tree if that is to be kept.
func (s *Set) measureShelter(j int, timed *network, keep bool) {
	node := s.study.Shelters[j].Node
	fill := func(length, minutes []float64) {
		for i, pairs := range s.reach {
			if pairs != nil {
				from := s.study.Origins[i].Node
				pairs[j] = problem.Pair{
					Shelter:  j,
					Shortest: length[from],
					Limit:    length[from] * (1 + s.opt.Detour),
					MinHours: minutes[from] / 60 * hoursMargin,
				}
			}
		}
	}
	s.net.measure(node, unreached, func(length []float64) {
		if keep {
			s.trees[j] = s.net.grow(node, length)
		}
		if timed == s.net {
			fill(length, length)
		} else {
			timed.measure(node, unreached, func(minutes []float64) { fill(length, minutes) })
		}
	})
}

// nearestFirst keeps the reachable pairs at the given rising rows and sorts them.
func nearestFirst(pairs []problem.Pair, rows []int) []problem.Pair {
	if pairs == nil {
		return nil
	}
	// Integers sort several times as fast as pairs. These hold the leading bits of
	// a length and then its row, and leave the second sort next to nothing to do.
	rowBits := uint64(1)<<bits.Len(uint(len(pairs))) - 1
	keys := make([]uint64, 0, len(rows))
	for _, j := range rows {
		if pairs[j].Shortest < unreached {
			keys = append(keys, math.Float64bits(pairs[j].Shortest)&^rowBits|uint64(j))
		}
	}
	slices.Sort(keys)
	kept := make([]problem.Pair, len(keys))
	for k, key := range keys {
		kept[k] = pairs[key&rowBits]
	}
	slices.SortFunc(kept, func(a, b problem.Pair) int {
		return cmp.Or(cmp.Compare(a.Shortest, b.Shortest), a.Shelter-b.Shelter)
	})
	return slices.Clip(pairs[:copy(pairs, kept)])
}

// listNearest lists the up-front pairs, a shelter at a time so that its tree
// stays in the processor's cache.
func (s *Set) listNearest(ctx context.Context) error {
	nearest := s.nearest()
	origins := make([][]int, len(s.trees))
	for i, pairs := range s.reach {
		for _, p := range pairs[:min(nearest, len(pairs))] {
			origins[p.Shelter] = append(origins[p.Shelter], i)
		}
	}
	var count atomic.Int64
	err := parallel.For(ctx, len(origins), func(j int) {
		if len(origins[j]) == 0 {
			return
		}
		t := s.treeOf(j)
		for _, i := range origins[j] {
			if ctx.Err() != nil || !s.opt.Hurry.IsZero() && time.Now().After(s.opt.Hurry) {
				return
			}
			routes := s.diverse(i, t)
			s.listed[i][j].Store(&listing{routes: routes, upFront: true})
			count.Add(int64(len(routes)))
		}
	})
	s.upFront = int(count.Load())
	return err
}

// nearest returns how many shelters an origin gets routes to up front. The
// search for the k-th nearest of n covers about k/5n of the nodes.
func (s *Set) nearest() int {
	pairs, most := 0, 0
	for _, reach := range s.reach {
		pairs += len(reach)
		most = max(most, len(reach))
	}
	size := float64(pairs) * float64(s.net.states())
	if size <= smallCase {
		return most
	}
	affordable := float64(most) * math.Sqrt(10*upFrontNodes/size)
	return max(0, min(s.opt.Nearest, int(affordable)))
}

func (s *Set) diverse(origin int, t tree) []problem.Route {
	w := s.searches.Get().(*search)
	defer s.searches.Put(w)
	return w.diverse(s.study.Origins[origin].Node, t, s.opt)
}
