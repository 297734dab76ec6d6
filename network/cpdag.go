package network

import (
	"cmp"
	"slices"
)

// Edge is an edge of a CPDAG, between indices into the graph's Names.
type Edge struct {
	From, To int
	// Directed is true when every equivalent DAG has the arc in this direction.
	Directed bool
}

// CPDAG returns the edges of the graph's equivalence class, sorted by From and
// then To. An undirected edge appears once, in the direction that it has in g.
// The error is a *CycleError if g has a cycle.
//
// The method is that of Chickering (1995), "A transformational characterization
// of equivalent Bayesian network structures": in topological order, the arcs
// into a variable follow from the arcs into its latest parent.
func (g DAG) CPDAG() ([]Edge, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	order, err := g.Order()
	if err != nil {
		return nil, err
	}
	rank := make([]int, len(order))
	for position, v := range order {
		rank[v] = position
	}
	compelled := make([][]int, len(order))
	var edges []Edge
	for _, child := range order {
		parents := g.Parents[child]
		if len(parents) == 0 {
			continue
		}
		latest := slices.MaxFunc(parents, func(a, b int) int { return rank[a] - rank[b] })
		shared := func(p int) bool { return slices.Contains(parents, p) }
		shielded := func(p int) bool { return p == latest || slices.Contains(g.Parents[latest], p) }
		if all(compelled[latest], shared) && all(parents, shielded) {
			compelled[child] = compelled[latest]
		} else {
			compelled[child] = parents
		}
		for _, parent := range parents {
			edges = append(edges, Edge{From: parent, To: child, Directed: slices.Contains(compelled[child], parent)})
		}
	}
	slices.SortFunc(edges, func(a, b Edge) int { return cmp.Or(a.From-b.From, a.To-b.To) })
	return edges, nil
}

func all(items []int, holds func(int) bool) bool {
	return !slices.ContainsFunc(items, func(item int) bool { return !holds(item) })
}
