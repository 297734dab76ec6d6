package model

import (
	"slices"
	"sync/atomic"
)

// Incumbent is the best network found for a problem, shared by all threads.
type Incumbent struct{ best atomic.Pointer[Network] }

// NewIncumbent starts from the given network.
func NewIncumbent(first Network) *Incumbent {
	in := &Incumbent{}
	in.best.Store(&first)
	return in
}

// Best returns the best network, which the caller must not change.
func (in *Incumbent) Best() *Network { return in.best.Load() }

// Cost returns the cost of the best network.
func (in *Incumbent) Cost() int64 { return in.Best().Value.Cost }

// Offer keeps a copy of a network if it is the best so far, and says so.
func (in *Incumbent) Offer(candidate Network) bool {
	for {
		best := in.Best()
		if !candidate.Value.Less(best.Value) {
			return false
		}
		kept := Network{slices.Clone(candidate.Order), slices.Clone(candidate.Ranks), candidate.Value}
		if in.best.CompareAndSwap(best, &kept) {
			return true
		}
	}
}
