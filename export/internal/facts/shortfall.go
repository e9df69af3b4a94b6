package facts

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"evacgis/internal/words"
	"evacgis/model/problem"
)

// Topics of shortfalls.
const (
	CutOff   = "Cut off"
	Space    = "Shelter space"
	Supplies = "Supplies"
	Roads    = "Roads"
)

// named is how many places a sentence names before it counts the rest.
const named = 3

// Shortfall says by how much and where a plan falls short, and what would help.
type Shortfall struct {
	Topic, What, Help string
	// Caution marks a risk or an unknown, as against a shortfall in the worst case.
	Caution bool
}

func (s Shortfall) String() string { return s.What + " " + s.Help }

func (p *Plan) shortfalls() []Shortfall {
	var list []Shortfall
	cutOff := func() (Shortfall, bool) { return Isolation(p.LeftOut) }
	for _, test := range []func() (Shortfall, bool){cutOff, p.overflow, p.unmet, p.jam, p.peakOverflow, p.thinStock, p.peakUnmet, p.untimed, p.unrecorded} {
		if s, found := test(); found {
			list = append(list, s)
		}
	}
	return list
}

// Isolation warns of stranded people.
func Isolation(leftOut []Omission) (Shortfall, bool) {
	var people, evacuees float64
	var ids []string
	for _, o := range StrandedOf(leftOut) {
		people, evacuees, ids = people+o.Population, evacuees+o.Evacuees, append(ids, o.ID)
	}
	return Shortfall{
		Topic: CutOff,
		What: fmt.Sprintf("No open road leads to a shelter from %s (%s), home to %s, of whom about %s would need a shelter. The plan does not provide for them.",
			words.Of(len(ids), "area"), words.List(ids, named), words.Of(people, "person"), words.Count(evacuees)),
		Help: "Add a candidate that they can reach (--shelters), or check the road file there. If a closure cuts them off, move them before the roads close.",
	}, len(ids) > 0
}

// where names the open shelters at which an amount is above none, the largest first.
func (p *Plan) where(amount func(*Shelter) float64) (text string, found bool) {
	hit := slices.DeleteFunc(slices.Clone(p.Open), func(s *Shelter) bool { return amount(s) < words.Trace })
	slices.SortStableFunc(hit, func(a, b *Shelter) int { return cmp.Compare(amount(b), amount(a)) })
	names := make([]string, len(hit))
	for i, s := range hit {
		names[i] = s.Label + " (" + words.Count(amount(s)) + ")"
	}
	return words.List(names, named), len(hit) > 0
}

func (p *Plan) overflow() (Shortfall, bool) {
	where, found := p.where(func(s *Shelter) float64 { return s.OverflowWorst })
	return Shortfall{
		Topic: Space,
		What: fmt.Sprintf("In the worst case the shelters are %s over capacity (%s at expected numbers), at %s.",
			words.Of(p.Summary.WorstCase.Overflow, "person"), words.Count(p.Summary.Nominal.Overflow), where),
		Help: p.spaceHelp(),
	}, found
}

// spaceHelp tells a lack of places from places that people may not be sent to.
func (p *Plan) spaceHelp() string {
	var sizes []float64
	for _, s := range p.Run.Instance.Shelters {
		sizes = append(sizes, cmp.Or(s.Capacity, math.Inf(1)))
	}
	slices.SortFunc(sizes, func(a, b float64) int { return cmp.Compare(b, a) })
	coming, places, needed := p.Summary.WorstCase.Evacuees, 0.0, 0
	for ; needed < len(sizes) && places < coming; needed++ {
		places += sizes[needed]
	}
	switch {
	case places < coming:
		return fmt.Sprintf("All usable candidates together hold %s of the %s: add candidates (--shelters).", words.Count(places), words.Of(coming, "person"))
	case needed > len(p.Open):
		return fmt.Sprintf("It takes at least %d shelters to hold everyone: raise --open.", needed)
	case p.Run.Instance.Routing == problem.URC:
		return p.fewRecorded() + "People choose among nearby shelters, full or not: open more (--open) or assign the routes (--routing cso)."
	}
	return p.fewRecorded() + "People are only sent to shelters about as near as their nearest: allow longer trips (--detour) or open more shelters (--open)."
}

// fewRecorded starts the advice with a sentence where there seems to be room
// for everyone only because some candidate has no recorded capacity.
func (p *Plan) fewRecorded() string {
	places, coming := 0.0, p.Summary.WorstCase.Evacuees
	for _, s := range p.Run.Instance.Shelters {
		places += max(s.Capacity, 0)
	}
	if places >= coming {
		return ""
	}
	return fmt.Sprintf("The recorded capacities of all usable candidates add up to only %s for %s: add candidates, or the missing capacities (--shelters). ",
		words.Count(places), words.Of(coming, "person"))
}

// peakOverflow warns of shelters that hold in the plan's worst case but not in their own.
func (p *Plan) peakOverflow() (Shortfall, bool) {
	where, found := p.where(func(s *Shelter) float64 {
		if s.Capacity == nil || s.OverflowWorst >= words.Trace {
			return 0
		}
		return s.Peak - *s.Capacity
	})
	return Shortfall{
		Topic: Space, Caution: true,
		What: "If the extra turnout all falls in one shelter's own areas, it could be over capacity by this many people: " + where + ".",
		Help: "Keep extra places ready there, or open more shelters (--open).",
	}, found
}

func (p *Plan) unmet() (Shortfall, bool) {
	where, found := p.where(func(s *Shelter) float64 { return s.UnmetWorst })
	if !found || p.Run.Instance.Trailers == 0 {
		return Shortfall{}, false
	}
	what := fmt.Sprintf("In the worst case supplies are %s short (%s at expected numbers), at %s.",
		words.Of(p.Summary.WorstCase.UnmetKits, "kit"), words.Count(p.Summary.Nominal.UnmetKits), where)
	var unserved []string
	for _, s := range p.Open {
		if p.Kits() > 0 && p.kitsInReach(s) == 0 && s.UnmetWorst >= words.Trace {
			unserved = append(unserved, s.Label)
		}
	}
	if len(unserved) > 0 {
		what += " No trailer serves " + words.List(unserved, named) + "."
	}
	return Shortfall{Topic: Supplies, What: what, Help: p.supplyHelp(len(unserved) > 0)}, true
}

// kitsInReach is the stock of the trailers that may serve a shelter.
func (p *Plan) kitsInReach(s *Shelter) (kits float64) {
	for _, t := range p.Trailers {
		if slices.Contains(t.Serves, s.ID) {
			kits += float64(t.Kits)
		}
	}
	return kits
}

// supplyHelp tells a lack of pallets from pallets that cannot get to where they
// are needed. There may be both.
func (p *Plan) supplyHelp(unserved bool) string {
	in := p.Run.Instance
	needed, stock := 0, in.Trailers*in.PalletsPerTrailer
	for _, s := range p.Open {
		needed += int(math.Ceil(max(s.Worst-words.Trace, 0) / float64(in.KitsPerPallet)))
	}
	idle := stock
	for _, s := range p.Shipments {
		idle -= s.Worst
	}
	var help []string
	if needed > stock {
		help = append(help, fmt.Sprintf("The shelters need %s and the trailers hold %s: load at least %s on each (--pallets-per-trailer), or raise --coverage.",
			words.Of(needed, "pallet"), words.Count(float64(stock)), words.Count(math.Ceil(float64(needed)/float64(in.Trailers)))))
	}
	if idle > 0 {
		help = append(help, fmt.Sprintf("Trailers that cannot reach those shelters are left with %s: %s, or spread the stock over more trailers (--trailers).",
			words.Of(idle, "pallet"), p.reachHelp()))
	} else if unserved {
		help = append(help, "To reach every shelter, "+p.reachHelp()+" or add trailers (--trailers).")
	}
	return cmp.Or(strings.Join(help, " "), "Load more (--coverage, --pallets-per-trailer).")
}

func (p *Plan) reachHelp() string {
	if p.Run.Instance.Supply == problem.Fixed {
		return "let trailers deliver to other shelters (--supply adaptive)"
	}
	return "let trailers deliver farther (--supply-radius-km)"
}

// peakUnmet warns of shelters that have kits in the plan's worst case but cannot in their own.
func (p *Plan) peakUnmet() (Shortfall, bool) {
	where, found := p.where(func(s *Shelter) float64 {
		if s.UnmetWorst >= words.Trace {
			return 0
		}
		return s.Peak - p.kitsInReach(s)
	})
	return Shortfall{
		Topic: Supplies, Caution: true,
		What: "If the extra turnout all falls in one shelter's own areas, it could be short by at least this many kits: " + where + ".",
		Help: "Load more (--coverage, --pallets-per-trailer) or " + p.reachHelp() + ".",
	}, found && p.Run.Instance.Trailers > 0
}

// untimed warns that nothing held the routes to being quick.
func (p *Plan) untimed() (Shortfall, bool) {
	return Shortfall{
		Topic: Roads, Caution: true,
		What: "Travel time was given no weight, so a much quicker plan may exist, and the worst case is not the one that is hardest on the roads.",
		Help: "Give --time-weight a value above 0 for a plan that is meant to be driven.",
	}, p.Run.Instance.TimeWeight == 0
}

// thinStock warns when kits last in the costliest scenario but cannot in the busiest.
func (p *Plan) thinStock() (Shortfall, bool) {
	most, kits := p.Summary.Peak.Evacuees, float64(p.Kits())
	return Shortfall{
		Topic: Supplies, Caution: true,
		What: fmt.Sprintf("As many as %s could come in all, and the trailers hold %s.", words.Of(most, "person"), words.Of(kits, "kit")),
		Help: "Raise --coverage or --pallets-per-trailer.",
	}, p.Run.Instance.Trailers > 0 && most-kits >= words.Trace && p.Summary.WorstCase.UnmetKits < words.Trace
}

func (p *Plan) unrecorded() (Shortfall, bool) {
	var names []string
	for _, s := range p.Open {
		if s.Capacity == nil {
			names = append(names, s.Label)
		}
	}
	which := words.List(names, named)
	if len(names) == len(p.Open) && len(names) > 1 {
		which = "any open shelter"
	}
	return Shortfall{
		Topic: Space, Caution: true,
		What: "No capacity is recorded for " + which + ", so no limit was applied there.",
		Help: "Confirm that the people sent will fit, or add a capacity field to the shelter file (--shelters).",
	}, len(names) > 0
}
