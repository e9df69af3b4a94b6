package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"evacgis/internal/queue"
	"evacgis/model/internal/cost"
	"evacgis/model/internal/dual"
	"evacgis/model/internal/master"
	"evacgis/model/internal/worst"
	"evacgis/model/problem"
)

// errClosed unwinds the search once the gap is met.
var errClosed = errors.New("the gap is closed")

// node is a part of the space of plans.
type node struct {
	ranges []master.Range
	bound  float64
	// from is the branching that made it.
	from *branching
	// proof is the work that it may spend on a plan's bracket.
	proof int
	// exact says that it needs the master.
	exact bool
}

// tree raises the lower bound by branch and bound over the master.
type tree struct {
	*incumbent
	// exchange is called once the lower bound is up to date, hint with solutions to search
	// around, and newMaster when there is none. They differ for the tree of one set of shelters.
	exchange   func(context.Context) error
	hint       func(message)
	newMaster  func(context.Context, *node) error
	channel    *end
	lagrangian *dual.Bound
	// m is nil until a node needs it, and solved counts the nodes that have.
	m      *master.Master
	solved int
	// root is the first node as the Lagrangian bound left it, and rootFloor the floor then.
	root        node
	rootFloor   float64
	pseudocosts pseudocosts
	// report is told the lower bound after every step.
	report func(lower float64)

	open    queue.Queue[*node]
	current *node
	// floor is the lowest bound of what has been cut off or given up.
	floor float64
	// lower is the best bound so far on all nodes.
	lower float64
	// sets is nil unless they are being enumerated.
	sets  *enumeration
	nodes int
	// preferred is the upper bound of the plan whose trailers the master prefers.
	preferred float64
	// adopted is the upper bound of the last plan that was consolidated, before that.
	adopted float64
}

func (t *tree) tol() float64 { return relaxShare * t.gap * t.upper() }

// sync brings the clock and the bounds up to date. It returns errClosed once those are
// within the gap.
func (t *tree) sync(ctx context.Context) error {
	if t.m != nil {
		t.work, t.m.Work = t.work+t.m.Work, 0
	}
	lower := min(t.floor, t.open.Least())
	if t.current != nil {
		lower = min(lower, t.current.bound)
	}
	t.lower = max(t.lower, lower)
	if err := cmp.Or(t.err, t.exchange(ctx)); err != nil {
		return err
	}
	if t.proven() >= t.cutoff() {
		return errClosed
	}
	return ctx.Err()
}

// proven returns the best bound so far on all plans.
func (t *tree) proven() float64 {
	if t.sets != nil {
		return max(t.lower, t.sets.lower)
	}
	return t.lower
}

// exchangeNews reads what the heuristic has sent, reports the bounds, and gives the
// enumeration its turn.
func (t *tree) exchangeNews(ctx context.Context) error {
	t.work, t.lagrangian.Work = t.work+t.lagrangian.Work, 0
	for {
		t.channel.advance(t.work)
		for _, m := range t.channel.receive() {
			t.adopt(*m.proven)
		}
		// The incumbent lies in some node, so not all of their bounds can be above it.
		if err := cmp.Or(t.err, cost.CheckBounds(t.proven(), t.upper())); err != nil {
			return err
		}
		if t.report(t.proven()); t.sets == nil || !t.sets.due(t.work, t.lower, t.cutoff()) {
			return nil
		}
		if err := t.sets.advance(ctx, t.incumbent); err != nil {
			return err
		}
	}
}

// run searches until the gap is closed, when it returns errClosed, or until
// nothing is left to try.
func (t *tree) run(ctx context.Context, root *node) error {
	// A child is taken next while it is within this share of the gap of the best node.
	const plunge = 0.5
	t.adopted = math.Inf(1)
	t.floor, t.current = math.Inf(1), root
	for t.current != nil {
		process := t.processLagrangian
		if t.current.exact {
			process = t.process
		}
		children, err := process(ctx, t.current)
		if err != nil {
			return err
		}
		t.nodes++
		t.current = nil
		for _, child := range children {
			if t.current == nil && child.from != nil && child.bound <= t.lower+plunge*(t.cutoff()-t.lower) {
				t.current = child
			} else {
				t.open.Push(child.bound, child)
			}
		}
		if t.m != nil && !t.m.Suits(t.upper()) {
			t.closeMaster()
			t.current = t.restart()
		}
		if t.current == nil && t.open.Len() > 0 {
			t.current = t.open.Pop()
		}
	}
	return t.sync(ctx)
}

// process returns the nodes that replace a node: none if it is finished.
func (t *tree) process(ctx context.Context, n *node) ([]*node, error) {
	if t.m == nil {
		if err := t.newMaster(ctx, n); err != nil {
			return nil, err
		}
	}
	defer func() { t.solved++ }()
	t.m.Confine(n.ranges)
	for {
		upper := t.upper()
		if !t.m.Suits(upper) {
			return []*node{n}, t.sync(ctx)
		}
		r, err := t.relax(ctx, n)
		if err != nil {
			return nil, err
		}
		if t.prune(n) {
			return nil, nil
		}
		tr := t.extractPlan(ctx)
		if tr != nil && tr.provisional && tr.Upper < min(t.upper(), t.adopted)-t.tol() {
			if t.adopted, err = tr.Upper, t.adoptRoutes(ctx, tr, t.m.Scenarios()); err != nil {
				return nil, err
			}
		}
		if n.bound >= t.cutoff() {
			continue
		}
		if splits := t.m.Splits(r.Objective + t.tol()); len(splits) > 0 {
			if forced := t.m.Forced(t.cutoff() - r.Bound); len(forced) > 0 {
				n.ranges, t.floor = slices.Concat(n.ranges, forced), min(t.floor, t.cutoff())
			}
			return t.branch(n, splits), nil
		}
		// A better plan tightens the tolerance, so the master may have more to add.
		if !t.resolve(ctx, n, r, tr) && t.upper() == upper {
			return t.postpone(n, tr), t.sync(ctx)
		}
	}
}

// restart forgets all branching, and returns the root for the master to take on.
func (t *tree) restart() *node {
	t.open, t.pseudocosts, t.floor = queue.Queue[*node]{}, pseudocosts{}, t.rootFloor
	root := t.root
	root.exact = true
	return &root
}

// wholeMaster starts the master over all shelters at a node, or in its place at the root.
func (t *tree) wholeMaster(ctx context.Context, n *node) (err error) {
	if t.lagrangianFails(n) {
		*n = *t.restart()
		if _, err := t.relaxLagrangian(ctx, n); err != nil {
			return err
		}
	}
	if t.m, err = master.New(t.t, master.Options{Scale: t.upper()}); err != nil {
		return err
	}
	t.m.Confine(n.ranges)
	t.m.Seed(t.lagrangian.Point(), false)
	t.m.Seed(worst.PointOf(t.t.Instance, t.best.Plan), true)
	t.m.Add(t.best.Worst.Scenario)
	t.m.Add(t.lagrangian.Scenario())
	return nil
}

func (t *tree) closeMaster() {
	if t.m != nil {
		t.m.Close()
	}
	t.m, t.solved, t.preferred = nil, 0, 0
}

// prune learns from a node's bound, and reports whether that cuts it off.
func (t *tree) prune(n *node) bool {
	t.pseudocosts.learn(n.from, min(n.bound, t.upper()))
	if n.from = nil; n.bound < t.cutoff() {
		return false
	}
	t.floor = min(t.floor, n.bound)
	return true
}

// relax steps the master until the node is cut off or further steps gain little.
func (t *tree) relax(ctx context.Context, n *node) (master.Round, error) {
	var r master.Round
	var bounds []float64
	effort, root := master.Known, t.solved == 0
	for n.bound < t.cutoff() {
		if t.preferred != t.upper() {
			t.preferred = t.upper()
			t.m.Prefer(t.best.Plan.Trailers, t.tol()/4)
		}
		var err error
		if r, err = t.m.Step(ctx, t.cutoff(), t.tol(), effort); err != nil {
			return r, err
		}
		n.bound = max(n.bound, r.Bound)
		if err := t.sync(ctx); err != nil || n.bound >= t.cutoff() {
			return r, err
		}
		if bounds = append(bounds, n.bound); root && len(bounds)%10 == 0 {
			t.hint(message{open: t.m.Point().Open})
		}
		// What is left to gain matters little when the cutoff is far off.
		small := max(t.tol(), (t.cutoff()-n.bound)/4)
		if root {
			small = max(t.tol(), small/4)
		}
		violation := max(r.Value, r.Objective) - r.Bound
		stalled := len(bounds) > stallSteps && n.bound-bounds[len(bounds)-1-stallSteps] < small/2
		enough := r.Settled || r.Linked && (violation < 2*small || stalled)
		if enough && effort > master.Known {
			break
		}
		effort = master.Known
		if enough || root && violation < 4*small {
			effort = master.Quick
			if root {
				effort = master.Thorough
			}
		}
	}
	return r, nil
}

// stallSteps is the number of steps over which progress is measured.
const stallSteps = 8

// extractPlan makes a plan of the master's solution if its shelters are whole, and
// otherwise passes it to the heuristic.
func (t *tree) extractPlan(ctx context.Context) *trial {
	const hintEvery = 10
	plan, ok := t.m.Plan()
	if !ok {
		if t.nodes%hintEvery == 0 {
			t.hint(message{open: t.m.Point().Open})
		}
		return nil
	}
	parked := 0
	for l := range plan.Trailers {
		if t.t.Supply == problem.Fixed && !slices.Contains(plan.Open, l) {
			plan.Trailers[l] = 0
		}
		parked += plan.Trailers[l]
	}
	if parked < t.t.Trailers {
		plan = t.placeTrailers(plan, t.m.Scenarios())
	}
	return t.try(ctx, plan, firstProof/2)
}

// resolve deals with a node whose solution is a plan, yet which is not cut off.
// It reports whether the master has changed, or the cutoff has come down.
func (t *tree) resolve(ctx context.Context, n *node, r master.Round, tr *trial) bool {
	if !r.Settled || tr == nil {
		return !r.Settled
	}
	target := n.bound / (1 - t.gap)
	// Either its bound comes down to the target, or a scenario shows the master wrong.
	wrong := func(b worst.Bracket) bool { return b.Worst.Cost > (max(r.Value, r.Objective)+target)/2 }
	t.narrow(ctx, tr, n.proof, func(b worst.Bracket) bool { return b.Upper < target || wrong(b) })
	if n.bound >= t.cutoff() {
		return true
	}
	s := tr.Worst.Scenario
	relaxed := tr.adversary.Relaxed(s)
	if relaxed > r.Value+t.tol() && t.m.Add(s) {
		return true
	}
	return tr.Worst.Cost > max(relaxed, r.Value)+t.tol() && t.m.ShipWhole(s)
}

// postpone puts a node back with leave to prove harder, or gives it up.
func (t *tree) postpone(n *node, tr *trial) []*node {
	const mostProof = 1 << 50
	if tr == nil || tr.spent || tr.Upper <= tr.Worst.Cost*(1+LeastGap/10) || n.proof > mostProof {
		t.floor = min(t.floor, n.bound)
		return nil
	}
	n.proof *= 4
	return []*node{n}
}

// branch splits a node in two.
func (t *tree) branch(n *node, splits []master.Split) []*node {
	s := t.pseudocosts.choose(splits)
	down, up := math.Floor(s.Value), math.Ceil(s.Value)
	child := func(lo, hi float64, up bool) *node {
		return &node{
			ranges: append(slices.Clip(n.ranges), master.Range{Variable: s.Variable, Lo: lo, Hi: hi}),
			bound:  n.bound, proof: firstProof, exact: n.exact, from: &branching{s, up, n.bound},
		}
	}
	return []*node{child(up, math.Inf(1), true), child(0, down, false)}
}
