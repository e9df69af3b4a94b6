package report

import (
	"cmp"
	"html/template"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"evacgis/export/internal/facts"
	"evacgis/export/internal/palette"
	"evacgis/export/internal/svg"
)

const (
	// pageWidth is the width of text on both Letter and A4, in pixels.
	pageWidth = 700
	// Bytes allowed for streets: on a map of the whole plan, and on all shelters' maps together.
	overviewBytes, sheetsBytes = 450_000, 1_000_000
	unlimited                  = math.MaxInt
)

// atlas draws the maps of one plan.
type atlas struct {
	*facts.Plan
	// streets holds the streets by falling rank and length, the order in which
	// they deserve bytes and labels.
	streets []street
	arcs    map[int32]*facts.Arc
	sites   []site
}

type street struct {
	*facts.Street
	box    orb.Bound
	length float64
}

func newAtlas(p *facts.Plan) *atlas {
	a := &atlas{Plan: p, arcs: map[int32]*facts.Arc{}, sites: sites(p)}
	for i, s := range p.Streets {
		a.streets = append(a.streets, street{&p.Streets[i], s.Geometry.Bound(), planar.Length(s.Geometry)})
	}
	slices.SortStableFunc(a.streets, func(s, t street) int { return cmp.Or(t.Rank-s.Rank, cmp.Compare(t.length, s.length)) })
	for i, arc := range p.Arcs {
		a.arcs[int32(arc.ID)] = &p.Arcs[i]
	}
	return a
}

// extent returns the box around routes and the places that they join.
func extent(start orb.Point, routes []facts.Route) orb.Bound {
	box := start.Bound()
	for _, r := range routes {
		box = box.Union(r.Geometry.Bound()).Extend(r.Origin.Geometry).Extend(*r.Shelter.Geometry)
	}
	return box
}

// whole returns the box around everything that the plan concerns.
func (a *atlas) whole() orb.Bound {
	box := extent(*a.Open[0].Geometry, a.Routes)
	for _, s := range a.Open {
		box = box.Extend(*s.Geometry)
	}
	for _, t := range a.Trailers {
		box = box.Extend(t.Geometry)
	}
	for _, o := range facts.StrandedOf(a.LeftOut) {
		box = box.Extend(*o.Geometry)
	}
	return box
}

// backdrop draws water, the hazard and the streets. It returns the legend's entries for the hazard.
func (a *atlas) backdrop(m *svg.Map, bytes int) []svg.Key {
	m.Areas(a.Water.Areas, svg.Paint{Fill: palette.Water})
	m.Lines(a.Water.Lines, svg.Paint{Stroke: palette.WaterEdge, Width: 0.7}, 0, bytes/8)
	var keys []svg.Key
	zone := svg.Paint{Fill: palette.Zone, Opacity: palette.ZoneOpacity, Stroke: palette.ZoneEdge, Width: 0.8}
	if m.Areas(a.Zone.Areas, zone) {
		keys = append(keys, svg.AreaKey("Evacuation zone", zone))
	}
	if closed := (svg.Paint{Fill: palette.Closure, Opacity: palette.ClosureOpacity, Stroke: palette.Closure, Width: 0.35}); m.Areas(a.Closures.Areas, closed) {
		keys = append(keys, svg.AreaKey("Closed area", closed))
	}
	byRank := make([][]orb.LineString, len(palette.Streets))
	streets := a.inView(m)
	// The more streets there are, the finer they are drawn, or they would turn the map grey.
	fine := min(max(80/math.Sqrt(float64(len(streets))), 0.45), 1)
	for _, s := range streets {
		byRank[s.Rank] = append(byRank[s.Rank], s.Geometry)
	}
	for rank, class := range slices.Backward(palette.Streets) {
		bytes -= m.Lines(byRank[rank], svg.Paint{Stroke: class.Colour, Width: fine * class.WidthMM * svg.PxPerMM}, 0, bytes)
	}
	var closedRoads []orb.LineString
	for _, s := range a.ClosedRoads {
		closedRoads = append(closedRoads, s.Geometry)
	}
	if dotted := (svg.Paint{Stroke: palette.ClosedRoad, Width: 1.1, Dash: "0.6 2.4"}); m.Lines(closedRoads, dotted, 0, overviewBytes/4) > 0 {
		keys = append(keys, svg.LineKey("Closed road", dotted))
	}
	return keys
}

func (a *atlas) inView(m *svg.Map) []street {
	var seen []street
	view := m.View()
	for _, s := range a.streets {
		if s.box.Intersects(view) {
			seen = append(seen, s)
		}
	}
	return seen
}

// nameStreets labels some streets, first those that the routes use most.
func (a *atlas) nameStreets(m *svg.Map, routes []facts.Route, most int) {
	// Only so many of the foremost streets are ranked, and so many of those tried.
	const longest, tries = 3000, 400
	personKm := a.personKm(routes)
	streets := a.inView(m)
	streets = slices.DeleteFunc(streets[:min(len(streets), longest)], func(s street) bool { return s.Name == "" || s.Rank == 0 && personKm[s.Name] == 0 })
	slices.SortStableFunc(streets, func(s, t street) int { return cmp.Compare(personKm[t.Name], personKm[s.Name]) })
	named := map[string]bool{}
	for _, s := range streets[:min(len(streets), tries)] {
		if len(named) < most && !named[s.Name] && m.Name(s.Geometry, s.Name, svg.Font{Size: 8.5, Colour: palette.Muted, Halo: true}) {
			named[s.Name] = true
		}
	}
}

// pen is how a stretch of route is drawn. Pens of a higher tier are drawn later.
type pen struct {
	tier   int
	colour string
	width  float64
}

// penWidth grows with the root of the flow, in steps coarse enough for stretches to join up.
func penWidth(flow, most, from, to float64) float64 {
	const step = 0.25
	return step * math.Round((from+(to-from)*math.Sqrt(flow/max(most, 1e-9)))/step)
}

// drawRoutes draws each arc of the routes once for each pen that it is given.
// With sided set, each direction lies to its own right of the centreline.
func (a *atlas) drawRoutes(m *svg.Map, routes []facts.Route, sided bool, penOf func(facts.Route, *facts.Arc) pen) {
	type stroke struct {
		pen
		arc int32
	}
	drawn, strands := map[stroke]bool{}, map[pen][]orb.LineString{}
	for _, r := range routes {
		var running pen
		for _, id := range r.Arcs {
			p, line := penOf(r, a.arcs[id]), a.arcs[id].Geometry
			switch last := len(strands[p]) - 1; {
			case drawn[stroke{p, id}]:
				running = pen{}
				continue
			case p == running:
				strands[p][last] = append(strands[p][last], line[1:]...)
			default:
				strands[p] = append(strands[p], line.Clone())
			}
			running, drawn[stroke{p, id}] = p, true
		}
	}
	for _, p := range slices.SortedFunc(maps.Keys(strands), func(p, q pen) int {
		return cmp.Or(p.tier-q.tier, cmp.Compare(q.width, p.width), cmp.Compare(p.colour, q.colour))
	}) {
		right := 0.0
		if sided {
			right = p.width/2 + 0.25
		}
		m.Lines(strands[p], svg.Paint{Stroke: p.colour, Width: p.width}, right, unlimited)
		m.Trace(strands[p])
	}
}

// drawCatchments draws routes in their shelter's colour, wider where more people use them.
func (a *atlas) drawCatchments(m *svg.Map, routes []facts.Route, widest float64) {
	type use struct{ shelter, arc int }
	flows, most := map[use]float64{}, 0.0
	for _, r := range routes {
		for _, id := range r.Arcs {
			flows[use{r.Shelter.Number, int(id)}] += r.Worst
			most = max(most, flows[use{r.Shelter.Number, int(id)}])
		}
	}
	a.drawRoutes(m, routes, false, func(r facts.Route, arc *facts.Arc) pen {
		return pen{colour: r.Colour, width: penWidth(flows[use{r.Shelter.Number, arc.ID}], most, 0.4, widest)}
	})
}

func (a *atlas) newMap(box orb.Bound, minHeight, maxHeight float64) *svg.Map {
	credit := ""
	if a.Run.Study.FromOSM {
		credit = facts.OSMCredit
	}
	return svg.NewMap(box, pageWidth, minHeight, maxHeight, credit)
}

func (a *atlas) finish(m *svg.Map, description string) template.HTML {
	return picture(m.Finish(a.Unit()), description)
}
