package order

import (
	"slices"

	"github.com/bnpipe/bnpipe/solve/internal/dual"
	"github.com/bnpipe/bnpipe/solve/internal/lanes"
	"github.com/bnpipe/bnpipe/solve/internal/model"
)

// node stands for the networks that begin with a prefix and take the rest of
// their sets from its domains.
type node struct {
	domains dual.Domains
	pool    dual.Pool
	// prefix has a rank for every variable: for an open one, that of its best set
	// within the prefix, or its domain's length. No worse set is in the domains.
	prefix model.Network
	// bound is at most the coarse cost of the open variables, by the multipliers.
	bound int64
	// least is at most the exact cost of any of the node's networks.
	least int64
	// fresh is true until the inherited clusters have been tried.
	fresh bool
	// share is the part of the whole tree that the node is guessed to be.
	share float64
}

// adopt takes everything from src but its sets and clusters.
func (n *node) adopt(src *node) {
	n.domains.Adopt(&src.domains)
	n.prefix.Order = append(n.prefix.Order[:0], src.prefix.Order...)
	n.prefix.Ranks = append(n.prefix.Ranks[:0], src.prefix.Ranks...)
	n.prefix.Value, n.bound, n.least, n.fresh, n.share = src.prefix.Value, src.bound, src.least, src.fresh, src.share
}

// clone returns a copy that shares nothing. Every open variable must have a set.
func (n *node) clone() *node {
	c := &node{}
	c.adopt(n)
	c.domains.Fill(&n.domains, lanes.None)
	c.pool.Assign(&n.pool)
	return c
}

// ready reports whether v's last set lies within the prefix. No other set can.
func (n *node) ready(v int) bool {
	return n.domains.Table.Ranks()[n.domains.Spans[v].To-1] == n.prefix.Ranks[v]
}

// place appends v to the prefix, and cuts the other domains, which lie in table,
// at their best set within it. It returns false if that leaves one empty.
func (n *node) place(v int, finder *model.Finder, table *lanes.Table) bool {
	d, prefix := &n.domains, &n.prefix
	d.Open.Remove(v)
	prefix.Order = append(prefix.Order, v)
	prefix.Value = prefix.Value.Plus(finder.Domains[v].Values[prefix.Ranks[v]])
	ranks := table.Ranks()
	for u := range d.Open.All() {
		rank := finder.Improve(u, prefix.Ranks[u], v, d.Open)
		if rank == prefix.Ranks[u] {
			continue
		}
		prefix.Ranks[u] = rank
		span := &d.Spans[u]
		kept, _ := slices.BinarySearch(ranks[span.From:span.To], rank+1)
		if span.To = span.From + int32(kept); kept == 0 {
			return false
		}
	}
	return true
}
