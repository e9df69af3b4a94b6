package enumerate

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"evacgis/model/internal/cost"
	"evacgis/model/internal/dual"
	"evacgis/model/problem"
)

// unlimited is an origin's limit while it reaches no open shelter. It is less than the
// length of a pair that has no route.
const unlimited = math.MaxFloat64 / 2

// tables holds what all searchers read.
type tables struct {
	t      *cost.Table
	median *dual.Median
	// urc says that the shares follow from the shelters, fixed that whole trailers serve
	// single shelters, hinged that some shelter has a hinge, and priced that the p-median
	// problem charges for one.
	urc, fixed, hinged, priced bool
	// load is the kits on a trailer.
	load float64
	// pairs is by origin and then shelter, and shortest the other way round.
	pairs    [][]pair
	shortest [][]float64
	// cheapest lists each origin's shelters by rising cost in the p-median problem.
	cheapest [][]offer
	// nominal, rise and counts are by origin. The counts are those of the scenario in
	// which a set is screened first, and everyone is their sum.
	nominal, rise, counts []float64
	everyone              float64
}

// pair is the way from an origin to a shelter.
type pair struct {
	// shortest is +Inf where there is no route. limit is the longest length that
	// problem.Within accepts while the shelter is open.
	shortest, limit        float64
	serving, travel, delay float64
	routes                 atomic.Pointer[[]route]
}

// route is one of a pair's routes.
type route struct {
	length float64
	// weights adds up the logit weights of the pair's routes up to this one, and
	// meanLinear is the mean of their linear costs by those weights.
	weights, meanLinear float64
	weight, linear      float64
	arcs                []int32
}

type offer struct {
	shelter        int
	cost, shortest float64
}

func newTables(t *cost.Table, median *dual.Median) *tables {
	d := &tables{t: t, median: median, urc: t.Routing == problem.URC, load: float64(t.PalletsPerTrailer * t.KitsPerPallet)}
	d.fixed = t.Relief() && t.Supply == problem.Fixed && d.load > 0
	d.hinged, d.priced = t.Hinged(), sum(slices.Concat(median.HingePrices...)) > 0
	for range t.Shelters {
		d.shortest = append(d.shortest, slices.Repeat([]float64{math.Inf(1)}, len(t.Origins)))
	}
	gain := make([]float64, len(t.Origins))
	for i, o := range t.Origins {
		d.addOrigin(i)
		if o.Nominal > 0 {
			gain[i] = t.Rise(i) * (1 + median.Prices[i]/median.Counts[i])
		}
	}
	d.counts = cost.Counts(t.Instance, cost.Top(gain, t.Budget))
	d.everyone = sum(d.counts)
	return d
}

func (d *tables) addOrigin(i int) {
	pairs, m := make([]pair, len(d.t.Shelters)), d.median
	for j := range pairs {
		pairs[j].shortest, pairs[j].limit = math.Inf(1), unlimited
	}
	var offers []offer
	for _, from := range d.t.Origins[i].Reach {
		j := from.Shelter
		p := &pairs[j]
		p.shortest, p.limit, d.shortest[j][i] = from.Shortest, cost.Longest(from.Limit), from.Shortest
		p.serving, p.travel, p.delay = m.Serving[j][i], m.Travel[j][i], m.Delay[j][i]
		offers = append(offers, offer{j, p.serving, p.shortest})
	}
	slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(a.cost, b.cost) })
	d.pairs, d.cheapest = append(d.pairs, pairs), append(d.cheapest, offers)
	d.nominal, d.rise = append(d.nominal, d.t.Origins[i].Nominal), append(d.rise, d.t.Rise(i))
}

// routes returns those of a pair that are within a limit, as its shortest must be.
func (d *tables) routes(origin, shelter int, limit float64) []route {
	listed := d.pairs[origin][shelter].routes.Load()
	if listed == nil {
		listed = d.list(origin, shelter)
	}
	routes := *listed
	for len(routes) > 1 && routes[len(routes)-1].length > limit {
		routes = routes[:len(routes)-1]
	}
	return routes
}

func (d *tables) list(origin, shelter int) *[]route {
	var routes []route
	base := d.t.Utility(d.t.Origins[origin].Reach[0].Shortest)
	weights, linears := 0.0, 0.0
	for _, r := range d.t.Routes(origin, shelter) {
		next := route{length: r.Length, arcs: r.Arcs, linear: d.t.Linear(r), weight: math.Exp(d.t.Utility(r.Length) - base)}
		weights, linears = weights+next.weight, linears+next.weight*next.linear
		next.weights, next.meanLinear = weights, linears/weights
		routes = append(routes, next)
	}
	d.pairs[origin][shelter].routes.Store(&routes)
	return &routes
}

// mix returns a pair's logit weight under a limit, and the least that a person then costs.
func (d *tables) mix(origin, shelter int, limit float64) (weight, each float64) {
	routes, p := d.routes(origin, shelter, limit), &d.pairs[origin][shelter]
	last := &routes[len(routes)-1]
	if each = last.meanLinear + p.delay; each < p.travel {
		each = p.travel
	}
	return last.weights, each
}

func sum[T int | float64](values []T) (total T) {
	for _, v := range values {
		total += v
	}
	return total
}
