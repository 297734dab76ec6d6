// Package acyclic reasons about which parent sets can be part of a DAG, with
// Algorithms 1, 3 and 4 of Trösser, de Givry and Katsirelos (2021).
//
// A cluster is a set of variables. In a DAG every cluster has a member with no
// parent in it, so domains admit no DAG exactly when some cluster has no such set.
package acyclic

import (
	"math/bits"

	"github.com/bnpipe/bnpipe/solve/internal/varset"
)

// Checker holds a short list of parent sets for each variable.
type Checker struct {
	words int
	// sets[v] is v's sets, one after another.
	sets             [][]uint64
	trial, necessary varset.Set
}

// NewChecker returns a checker over n variables with no sets.
func NewChecker(n int) *Checker {
	return &Checker{words: varset.Words(n), sets: make([][]uint64, n), trial: varset.New(n), necessary: varset.New(n)}
}

// Clear forgets the sets of v.
func (c *Checker) Clear(v int) { c.sets[v] = c.sets[v][:0] }

// Add gives v one more set.
func (c *Checker) Add(v int, parents varset.Set) {
	for _, word := range parents {
		c.sets[v] = append(c.sets[v], word)
	}
}

// Supported reports whether v has a set with no blocked parent.
func (c *Checker) Supported(v int, blocked varset.Set) bool {
	sets := c.sets[v]
	for ; len(sets) > 0; sets = sets[c.words:] {
		if !blocked.Meets(sets[:c.words]) {
			return true
		}
	}
	return false
}

// Peel is Algorithm 1. It removes from stuck each variable that can be ordered,
// with parents outside stuck free, and appends it to order. What is left is the
// largest violated cluster.
func (c *Checker) Peel(stuck varset.Set, order []int) []int {
	for progress := true; progress; {
		progress = false
		for v := range stuck.All() {
			if c.Supported(v, stuck) {
				stuck.Remove(v)
				order, progress = append(order, v), true
			}
		}
	}
	return order
}

// Minimise is Algorithm 3. It shrinks a violated cluster until no proper subset
// of it is violated, trying to drop the variables in the given order.
func (c *Checker) Minimise(cluster varset.Set, dropOrder []int) {
	clear(c.necessary)
	for _, v := range dropOrder {
		if !cluster.Has(v) {
			continue
		}
		c.trial.Assign(cluster)
		c.trial.Remove(v)
		if c.staysViolated() {
			cluster.Assign(c.trial)
		} else {
			c.necessary.Add(v)
		}
	}
}

// staysViolated peels the trial cluster. Every violated cluster inside it has all
// the necessary variables, so peeling one of those settles the answer.
func (c *Checker) staysViolated() bool {
	if c.words == 1 {
		return c.staysViolatedInOneWord()
	}
	for progress := true; progress; {
		progress = false
		for v := range c.trial.All() {
			if c.Supported(v, c.trial) {
				if c.necessary.Has(v) {
					return false
				}
				c.trial.Remove(v)
				progress = true
			}
		}
	}
	return !c.trial.Empty()
}

func (c *Checker) staysViolatedInOneWord() bool {
	trial, necessary := c.trial[0], c.necessary[0]
	for before := uint64(0); before != trial; {
		before = trial
		for rest := trial; rest != 0; rest &= rest - 1 {
			for _, parents := range c.sets[bits.TrailingZeros64(rest)] {
				if parents&trial == 0 {
					trial &^= rest & -rest
					break
				}
			}
			if necessary&^trial != 0 {
				return false
			}
		}
	}
	c.trial[0] = trial
	return trial != 0
}
