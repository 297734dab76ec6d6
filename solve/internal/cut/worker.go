package cut

import (
	"fmt"
	"math"

	"github.com/bnpipe/bnpipe/solve/internal/acyclic"
	"github.com/bnpipe/bnpipe/solve/internal/dual"
	"github.com/bnpipe/bnpipe/solve/internal/local"
	"github.com/bnpipe/bnpipe/solve/internal/model"
	"github.com/bnpipe/bnpipe/solve/internal/order"
	"github.com/bnpipe/bnpipe/solve/internal/relax"
	"github.com/bnpipe/bnpipe/solve/internal/tune"
	"github.com/bnpipe/bnpipe/solve/internal/turns"
)

var (
	rootEffort = effort{patience: int64(tune.I("RPAT", 300)), nodes: tune.I("RNODES", 100), rounds: math.MaxInt}
	nodeEffort = effort{patience: int64(tune.I("PAT", 30)), nodes: tune.I("NODES", 30), rounds: tune.I("NROUNDS", 20)}
	tV         = tune.I("V", 0)
	tWin       = tune.I("WIN", 3)
)

// effort says how long to look for violated rows.
type effort struct {
	// patience ends the rounds once the gap, at their recent pace, would take more
	// than this many to close.
	patience int64
	// nodes is the budget of one search for a violated cluster.
	nodes  int
	rounds int
}

// worker expands nodes, on one thread.
type worker struct {
	*Search
	turn        *turns.Turn
	domains     dual.Domains
	relaxation  *relax.Relaxation
	polisher    *local.Search
	consistency *acyclic.Consistency
	// shared is the number of sets that the other methods last heard of.
	shared int
}

func newWorker(s *Search, turn *turns.Turn, seed uint64) *worker {
	return &worker{
		Search: s, turn: turn, shared: s.root.Columns(),
		relaxation:  relax.New(s.Index.Problem, s.Scale, !s.settings.NoPacking, seed, turn.Proceed),
		polisher:    local.NewSearch(s.Index, s.Incumbent, seed, turn.Proceed),
		consistency: acyclic.NewConsistency(s.Index.Len()),
	}
}

// expand bounds a node, and returns the nodes that take its place.
func (w *worker) expand(n *node) []*node {
	inherited := n.bound.Load()
	if inherited > w.Budget(0) || !w.load(n) {
		return nil
	}
	w.nodes.Add(1)
	bound := w.tighten(n)
	slack := w.Budget(0) - bound
	if n.decision.row != nil {
		w.history.record(n.decision, float64(min(bound, w.Budget(0))-inherited))
	}
	if tV > 1 && w.Index.Len() > 9 && (n.decision.row == nil || w.nodes.Load()%int64(tune.I("EVERY", 100)) == 0) {
		fmt.Println("node", w.nodes.Load(), "open", len(w.queue.sorted), "pgap", float64(w.Scale.Exact(w.Budget(0)-inherited))/1e6, "gap", float64(w.Scale.Exact(slack))/1e6, "rows", len(w.relaxation.Constraints), "dom", w.domains.Columns(), "piv", w.relaxation.LP.Pivots, "ub", w.Incumbent.Limit())
	}
	if slack < 0 {
		return nil
	}
	if !w.turn.Proceed() {
		return []*node{n}
	}
	w.relaxation.Filter(slack)
	if roundingError := int64(2 * (w.Index.Len() + len(w.relaxation.Constraints))); slack > roundingError {
		if children := w.branch(n.bound.Load()); children != nil {
			return children
		}
	}
	if !w.settle(slack) {
		return []*node{n}
	}
	return nil
}

// load sets up the domains and the relaxation of a node. It returns false if the
// node has no DAG.
func (w *worker) load(n *node) bool {
	d := &w.domains
	d.Restore(w.root, n.live)
	n.decision.restrict(d)
	if !w.consistency.Enforce(d, d.Open) {
		return false
	}
	w.relaxation.Load(d, n.basis)
	if n.decision.requiresRow() {
		w.relaxation.Require(n.decision.row)
	}
	return true
}

// tighten optimises and adds violated rows, round by round. It returns the bound
// that goes with the last multipliers and reduced costs.
func (w *worker) tighten(n *node) int64 {
	window := tWin
	r, root, effort := w.relaxation, n.decision.row == nil, nodeEffort
	if root {
		effort, window = rootEffort, 3
	}
	var bounds []int64
	for round := 0; ; round++ {
		bound := r.Optimise(w.Budget(0))
		n.bound.Store(max(n.bound.Load(), bound))
		if bound <= w.Budget(0) && (root || round == 0) {
			w.round()
		}
		slack := w.Budget(0) - bound
		if tV > 2 {
			fmt.Println("round", round, "gap", float64(w.Scale.Exact(slack))/1e6, "rows", len(r.Constraints), "cols", 0, "dom", w.domains.Columns(), "piv", r.LP.Pivots, "primal", r.LP.Primal, r.Stats())
		}
		if slack < 0 {
			return bound
		}
		if r.Filter(slack); root {
			w.share()
		}
		bounds = append(bounds, bound)
		stalled := round >= window && (bound-bounds[round-window])*effort.patience <= int64(window)*slack
		if stalled || round >= effort.rounds || !w.turn.Proceed() || !r.Separate(effort.nodes) {
			if !root && round > 0 {
				w.round()
			}
			return bound
		}
	}
}

// round turns the solution of the relaxation into a network.
func (w *worker) round() {
	if order := w.relaxation.Order(); !w.settings.NoLocalSearch {
		w.polisher.Polish(order)
	} else if net, ok := w.Index.Follow(order); ok {
		w.Incumbent.Offer(net)
	}
}

// share tells the other methods which sets the root has left, when it has removed
// enough to be worth their while.
func (w *worker) share() {
	if left := w.domains.Columns(); !w.settings.NoSharing && 5*left < 4*w.shared {
		live := w.domains.Snapshot(w.root)
		viable := model.Viable(func(v int, rank int32) bool { return live.Has(w.root, v, rank) })
		w.Viable.Store(&viable)
		w.shared = left
	}
}

// settle finishes the loaded node by a search over orders, and reports whether it
// did. A row whose multiplier is above the slack is too dear to leave below its limit.
func (w *worker) settle(slack int64) bool {
	settings := order.Settings{CacheBytes: w.settings.MemoryBytes / 8, NoLocalSearch: true, Exact: []*model.Row{}}
	for _, c := range w.relaxation.Constraints {
		if c.Exact || int64(c.Multiplier) > slack {
			settings.Exact = append(settings.Exact, c.Row)
		}
	}
	search := order.New(w.Task, &w.domains, settings)
	defer func() { w.nodes.Add(search.Nodes()) }()
	return search.RunWithin(w.turn)
}
