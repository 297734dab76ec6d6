package model

import "github.com/bnpipe/bnpipe/solve/internal/varset"

// Row is a k-cluster inequality (Cussens 2011). The first k members of a set of
// variables, in the order of any DAG, have fewer than k parents in the set, so at
// most the others count, by having k or more.
//
// With k = 1 it is a cluster inequality. With k one less than the size, at most
// one member has all the others as parents; whether one does is the same in all
// equivalent DAGs (the characteristic imset of Studený, Hemmecke and Lindner 2010).
type Row struct {
	Members varset.Set
	K       int
}

// Limit returns the most members that can count.
func (r *Row) Limit() int { return r.Members.Len() - r.K }

// Counts reports whether a member with the given parents counts.
func (r *Row) Counts(parents []int32) bool {
	inside := 0
	for _, parent := range parents {
		inside += int(r.Members[parent>>6] >> (parent & 63) & 1)
	}
	return inside >= r.K
}

// Hash returns a well-mixed function of the row.
func (r *Row) Hash() uint64 { return r.Members.Hash() + uint64(r.K) }
