package order

import (
	"context"

	"github.com/bnpipe/bnpipe/solve/internal/acyclic"
	"github.com/bnpipe/bnpipe/solve/internal/dual"
	"github.com/bnpipe/bnpipe/solve/internal/lanes"
	"github.com/bnpipe/bnpipe/solve/internal/local"
	"github.com/bnpipe/bnpipe/solve/internal/model"
	"github.com/bnpipe/bnpipe/solve/internal/tune"
	"github.com/bnpipe/bnpipe/solve/internal/varset"
)

var (
	tPick   = tune.I("PICK", 0)
	tGac    = tune.I("GAC", 0)
	tPolish = tune.I("POLISH", 64)
	tRight  = tune.I("RIGHT", 0)
	tInc    = tune.I("INC", 0)
)

// worker searches subtrees depth first, on one thread.
type worker struct {
	*Search
	finder      model.Finder
	mover       *local.Mover
	polisher    *local.Search
	ascent      *dual.Ascent
	consistency *acyclic.Consistency
	// stack[:depth] is the nodes still to be searched; the rest are spare.
	stack  []*node
	depth  int
	visits int64

	reach                    []varset.Set
	closed, smallest, wanted varset.Set
	order                    []int
	probe                    lanes.Probe
}

func newWorker(s *Search, seed uint64) *worker {
	n := s.index.Len()
	w := &worker{
		Search: s, finder: model.Finder{Index: s.index}, mover: local.NewMover(s.index),
		polisher: local.NewSearch(s.index, s.incumbent, seed),
		ascent:   dual.NewAscent(n, s.settings.Dual), consistency: acyclic.NewConsistency(n),
		reach: make([]varset.Set, n), closed: varset.New(n), smallest: varset.New(n), wanted: varset.New(n),
	}
	for v := range w.reach {
		w.reach[v] = varset.New(n)
	}
	return w
}

// step splits the deepest node in two: a variable takes its set within the
// prefix and comes next, or it never takes that set.
func (w *worker) step(ctx context.Context) {
	parent := w.stack[w.depth-1]
	v := -1
	if w.tighten(ctx, parent) {
		v = w.choose(parent)
	}
	if w.depth == len(w.stack) {
		w.stack = append(w.stack, &node{})
	}
	child := w.stack[w.depth]
	for ; v >= 0; v = -1 {
		alive := w.descend(child, parent, v)
		span := &parent.domains.Spans[v]
		span.To--
		switch {
		case alive && span.Len() > 0:
			w.depth++
			return
		case alive:
			w.stack[w.depth-1], w.stack[w.depth] = child, parent
			return
		case span.Len() > 0:
			return
		}
	}
	w.depth--
}

// budget returns the most that a node's open variables may cost, in coarse units.
// A network that ties with the incumbent is within it.
func (w *worker) budget(n *node) int64 {
	return int64(w.scale.Coarse(w.incumbent.Cost() - n.prefix.Value.Cost))
}

// tighten bounds a node and filters its domains. It returns false if the node has
// no network as good as the incumbent.
func (w *worker) tighten(ctx context.Context, n *node) bool {
	d := &n.domains
	budget := w.budget(n)
	if !w.enforceExact(n) {
		return false
	}
	if w.settings.NoClusters {
		n.bound = d.RefreshFloors()
	} else {
		n.bound = w.ascent.Raise(d, &n.pool, budget, n.fresh)
	}
	n.least = max(n.least, n.prefix.Value.Cost+w.scale.Exact(n.bound))
	if n.bound > budget {
		return false
	}
	if w.visits++; tPolish > 0 && w.visits%int64(tPolish) == 0 && len(w.ascent.Order()) == d.Open.Len() {
		w.order = append(append(w.order[:0], n.prefix.Order...), w.ascent.Order()...)
		w.polisher.Polish(ctx, w.order)
	}
	n.fresh = false
	if !d.Fill(d, int32(budget-n.bound)) {
		return false
	}
	return tGac == 0 || w.settings.NoConsistency || w.consistency.Enforce(d, d.Open)
}

// descend makes child the node in which v comes next. It returns false if there
// is nothing to search there.
func (w *worker) descend(child, parent *node, v int) bool {
	from := &parent.domains
	slack := w.budget(parent) - parent.bound - int64(from.Table.Reduced()[from.Spans[v].To-1]-from.Floors[v])
	child.adopt(parent)
	if slack < 0 || !w.admits(child, v) || !child.place(v, &w.finder, &from.Table) || !child.domains.Fill(from, int32(slack)) {
		return false
	}
	d := &child.domains
	for progress := true; progress; {
		progress = false
		for u := range d.Open.All() {
			if d.Spans[u].Len() == 1 && child.ready(u) {
				if progress = true; !w.admits(child, u) || !child.place(u, &w.finder, &d.Table) {
					return false
				}
			}
		}
	}
	if d.Open.Empty() {
		w.incumbent.Offer(child.prefix)
		return false
	}
	w.ascent.Inherit(d, &child.pool, &parent.pool)
	child.fresh = true
	w.nodes.Add(1)
	return true
}

// admits reports whether the prefix of n, followed by v, can start the best network.
func (w *worker) admits(n *node, v int) bool {
	open, longer := n.domains.Open, n.prefix
	longer.Order = append(longer.Order, v)
	longer.Value = longer.Value.Plus(w.index.Domains[v].Values[longer.Ranks[v]])
	w.wanted.Assign(open)
	w.wanted.Remove(v)
	if w.patterns != nil && longer.Value.Cost+w.scale.Exact(w.patterns.Bound(w.wanted)) > w.incumbent.Cost() {
		return false
	}
	if w.cache != nil && !w.wanted.Empty() && !w.cache.admit(w.wanted, longer.Value) {
		return false
	}
	if w.settings.NoDominance {
		return true
	}
	last := len(longer.Order) - 1
	if w.mover.Earlier(&longer, last, 0, open, false).Improves() {
		return false
	}
	if tRight > 0 {
		for at := last - 1; at >= 0; at-- {
			u := longer.Order[at]
			if at == last-1 {
				w.closed.Assign(open)
			}
			w.closed.Add(u)
			if at < last-1 && w.finder.Improve(u, longer.Ranks[u], v, w.wanted) != longer.Ranks[u] && w.mover.Later(&longer, at, last, w.closed, false).Improves() {
				return false
			}
		}
	}
	return true
}

// choose returns the variable to branch on, or -1 if none can come next.
//
// Some member of a set of variables that is closed under "may be a parent of" has
// no open parent, so only the smallest such set needs to be branched on.
func (w *worker) choose(n *node) int {
	d := &n.domains
	for v := range d.Open.All() {
		d.Table.Union(d.Spans[v], w.reach[v])
		w.reach[v].Intersect(d.Open)
	}
	w.smallest.Assign(d.Open)
	w.wanted.Assign(d.Open)
	for v := w.wanted.First(); v >= 0; v = w.wanted.First() {
		w.closure(v)
		if w.closed.Len() < w.smallest.Len() {
			w.smallest.Assign(w.closed)
		}
		// The closure of a variable that v may be a parent of is no smaller.
		clear(w.closed)
		w.closed.Add(v)
		w.wanted.Remove(v)
		for u := range w.wanted.All() {
			if w.reach[u].Meets(w.closed) {
				w.closed.Add(u)
				w.wanted.Remove(u)
			}
		}
	}
	best, bestKey := -1, int64(0)
	guide := w.incumbent.Best().Ranks
	for v := range w.smallest.All() {
		if !n.ready(v) {
			continue
		}
		last := d.Spans[v].To - 1
		rc := int64(d.Table.Reduced()[last] - d.Floors[v])
		cost := int64(d.Table.Costs()[last] - d.Table.Costs()[d.Spans[v].From])
		var key int64
		switch tPick {
		case 0:
			key = rc<<28 + cost
		case 1:
			key = rc<<28 - cost
		case 2:
			key = -rc
		case 3:
			key = cost
		case 4:
			key = -cost
		case 5:
			key = rc<<28 + int64(d.Spans[v].Len())
		case 6, 7:
			var count int64
			for u := range d.Open.All() {
				if w.reach[u].Has(v) {
					count++
				}
			}
			key = rc<<28 - count
			if tPick == 7 {
				key = -count<<28 + rc
			}
		case 8:
			key = rc<<28 - w.ascent.Weight(&n.pool, v, len(d.Open))
		case 9:
			key = rc - w.ascent.Weight(&n.pool, v, len(d.Open))
		case 10:
			key = rc<<28 + w.ascent.Weight(&n.pool, v, len(d.Open))
		}
		if (tInc > 0 || w.settings.Exact != nil) && guide[v] == n.prefix.Ranks[v] {
			key -= 1 << 60
		}
		if best < 0 || key < bestKey {
			best, bestKey = v, key
		}
	}
	return best
}

// closure sets closed to v and all that may be its ancestors.
func (w *worker) closure(v int) {
	w.closed.Assign(w.reach[v])
	w.closed.Add(v)
	for size := 0; size != w.closed.Len(); {
		size = w.closed.Len()
		for u := range w.closed.All() {
			w.closed.Union(w.reach[u])
		}
	}
}
