// Package pruning has the rules that show a parent set, or all of its supersets,
// to be useless for an optimal network. Each rule has a file that gives its
// source and says why it is safe.
//
// Dominance alone defines the domains. The other rules predict its verdict
// before any counting, so the domains are the same with or without them.
package pruning

import "math"

// Reach is the most states that a variable may have and still be worth trying
// in some role. Any stands for that number of states or more.
type Reach uint16

// The two ends of Reach.
const (
	None Reach = 0
	Any  Reach = math.MaxUint16
)

// Admits reports whether a variable with this many states is worth trying.
func (r Reach) Admits(states int) bool { return int(r) >= states || r == Any }

// reachBelow returns the reach of the variables for which states·cost ≤ gain.
func reachBelow(gain, cost float64) Reach {
	switch {
	case gain < 0:
		return None
	case gain >= cost*float64(Any):
		return Any
	}
	return Reach(gain / cost)
}
