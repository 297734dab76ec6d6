package cut

import (
	"context"
	"fmt"
	"math"

	"github.com/bnpipe/bnpipe/solve/internal/acyclic"
	"github.com/bnpipe/bnpipe/solve/internal/dual"
	"github.com/bnpipe/bnpipe/solve/internal/local"
	"github.com/bnpipe/bnpipe/solve/internal/model"
	"github.com/bnpipe/bnpipe/solve/internal/order"
	"github.com/bnpipe/bnpipe/solve/internal/relax"
	"github.com/bnpipe/bnpipe/solve/internal/tune"
)

var (
	rootEffort = relax.Effort{Patience: int64(tune.I("RPAT", 1000)), Nodes: tune.I("RNODES", 100), Rounds: math.MaxInt}
	nodeEffort = relax.Effort{Patience: int64(tune.I("PAT", 30)), Nodes: tune.I("NODES", 30), Rounds: tune.I("NROUNDS", 20)}
	tV         = tune.I("V", 0)
)

// worker expands nodes, on one thread.
type worker struct {
	*Search
	domains     dual.Domains
	relaxation  *relax.Relaxation
	polisher    *local.Search
	consistency *acyclic.Consistency
}

func newWorker(s *Search, seed uint64) *worker {
	return &worker{
		Search:      s,
		relaxation:  relax.New(s.index.Problem, s.scale, s.settings.Packing, seed),
		polisher:    local.NewSearch(s.index, s.incumbent, seed),
		consistency: acyclic.NewConsistency(s.index.Len()),
	}
}

func (w *worker) budget() int64 { return int64(w.scale.Coarse(w.incumbent.Cost())) }

// expand bounds a node, and returns the nodes that take its place.
func (w *worker) expand(ctx context.Context, n *node) []*node {
	if n.bound > w.budget() || !w.load(n) {
		return nil
	}
	w.nodes.Add(1)
	effort := nodeEffort
	w.relaxation.Guide = w.incumbent.Best().Ranks
	if n.depth == 0 {
		effort = rootEffort
	}
	bound, _ := w.relaxation.Tighten(ctx, w.budget(), effort)
	if n.decision.row != nil && ctx.Err() == nil {
		w.history.record(n.decision, float64(min(bound, w.budget())-n.bound))
	}
	if bound <= w.budget() {
		w.polisher.Polish(ctx, w.relaxation.Order())
	}
	slack := w.budget() - bound
	if tV > 1 && w.index.Len() > 9 && (n.depth == 0 || w.nodes.Load()%int64(tune.I("EVERY", 100)) == 0) {
		fmt.Println("node", w.nodes.Load(), "depth", n.depth, "open", len(w.waiting), "pgap", float64(w.scale.Exact(w.budget()-n.bound))/1e6, "gap", float64(w.scale.Exact(slack))/1e6, "rows", len(w.relaxation.Constraints), "cols", len(w.relaxation.Families), "dom", w.domains.Columns(), "piv", w.relaxation.LP.Pivots, "ub", w.incumbent.Cost())
	}
	if slack < 0 || !w.domains.Fill(&w.domains, int32(min(slack, model.CoarseLimit*2))) {
		return nil
	}
	rest := node{live: w.domains.Snapshot(w.root), bound: max(n.bound, bound), depth: n.depth}
	if ctx.Err() == nil && slack > int64(2*(w.index.Len()+len(w.relaxation.Constraints))) {
		if children := w.branch(rest); children != nil {
			return children
		}
	}
	if ctx.Err() == nil && w.settle(ctx, slack) {
		return nil
	}
	rest.basis = w.relaxation.Basis()
	return []*node{&rest}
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
	w.relaxation.Gap = w.budget() - n.bound
	w.relaxation.Load(d, n.basis)
	if n.decision.requiresRow() {
		w.relaxation.Require(n.decision.row)
	}
	return true
}

// settle finishes the loaded node by a search over orders, and reports whether it
// did. A row whose multiplier is above the slack is too dear to leave below its limit.
func (w *worker) settle(ctx context.Context, slack int64) bool {
	settings := order.Settings{CacheBytes: w.settings.MemoryBytes / 16, Exact: []*model.Row{}}
	for _, c := range w.relaxation.Constraints {
		if c.Exact || int64(c.Multiplier) > slack {
			settings.Exact = append(settings.Exact, c.Row)
		}
	}
	search := order.New(w.index, w.incumbent, w.scale, &w.domains, nil, settings)
	done := search.Run(ctx, 1)
	if tV > 1 {
		fmt.Println("settle", slack, w.domains.Columns(), len(settings.Exact), search.Nodes())
	}
	return done
}
