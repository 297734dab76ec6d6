package relax

import (
	"math/rand/v2"
	"slices"

	"github.com/bnpipe/bnpipe/solve/internal/model"
	"github.com/bnpipe/bnpipe/solve/internal/tune"
	"github.com/bnpipe/bnpipe/solve/internal/varset"
)

var (
	minViolation = tune.F("VIOL", 0.02)
	tLambda      = tune.F("LAMBDA", 0.02)
	tAlpha       = tune.F("ALPHA", 1)
	tK           = tune.I("K", 2)
	tExcl        = tune.I("EXCL", 0)
)

// separator finds k-cluster inequalities that a fractional solution violates.
//
// From each variable in turn it runs a small branch and bound that puts other
// variables in the cluster or out of it. A cluster is violated when the shares of
// its members that have fewer than k parents in it add up to less than k. Shares
// that have lost too many parents to the outside bound that sum from below.
type separator struct {
	support []Share
	packing bool
	random  *rand.Rand
	// support[first[v]:first[v+1]] are v's shares, and using[u] those with parent u.
	first []int
	using [][]int32

	k int32
	// For each share, its parents that are in the cluster, and that are not out.
	inside, possible []int32
	// For each variable, the value of its shares that do not count yet, and never can.
	short, lost []float64
	decided     []bool
	gain        []float64
	cluster     []int
	candidates  []int32

	// penalty is charged for each member, since small clusters make better rows.
	penalty, best float64
	bestCluster   []int
	nodes         int
	seen          map[uint64]bool
}

func newSeparator(n int, packing bool, seed uint64) separator {
	return separator{
		packing: packing, random: rand.New(rand.NewPCG(seed, 1)),
		first: make([]int, n+1), using: make([][]int32, n), seen: map[uint64]bool{},
		short: make([]float64, n), lost: make([]float64, n), decided: make([]bool, n), gain: make([]float64, n),
	}
}

func (s *separator) violated(support []Share, nodes int) []cut {
	n := len(s.using)
	s.support = support
	clear(s.first)
	clear(s.seen)
	for u := range s.using {
		s.using[u] = s.using[u][:0]
	}
	for i, share := range support {
		s.first[share.Variable+1]++
		for _, parent := range share.Parents {
			s.using[parent] = append(s.using[parent], int32(i))
		}
	}
	for v := range n {
		s.first[v+1] += s.first[v]
	}
	var rows []cut
	if s.packing {
		for _, imset := range Imsets(n, support, 3, 4, 1+minViolation) {
			rows, s.seen[imset.Row.Hash()] = append(rows, cut{imset.Row, imset.Value - 1}), true
		}
	}
	rows = s.sweep(rows, 1, tLambda, nodes, tExcl > 0)
	for k := 2; s.packing && k <= tK; k++ {
		rows = s.sweep(rows, int32(k), tLambda, nodes, tExcl > 0)
	}
	if len(rows) < n/8+1 {
		rows = s.sweep(rows, 1, 0.001, 10*nodes, true)
	}
	return rows
}

// sweep searches from every variable. With exclusive, each is left out of the
// later searches, which makes the sweep exhaustive if its budgets suffice.
func (s *separator) sweep(rows []cut, k int32, penalty float64, nodes int, exclusive bool) []cut {
	s.k, s.penalty = k, penalty
	s.inside, s.possible = s.inside[:0], s.possible[:0]
	clear(s.short)
	clear(s.lost)
	clear(s.decided)
	for _, share := range s.support {
		s.inside, s.possible = append(s.inside, 0), append(s.possible, int32(len(share.Parents)))
		if s.short[share.Variable] += share.Value; int32(len(share.Parents)) < k {
			s.lost[share.Variable] += share.Value
		}
	}
	for _, seed := range s.random.Perm(len(s.using)) {
		s.best, s.bestCluster, s.nodes = float64(k), s.bestCluster[:0], nodes
		s.include(seed, 1)
		s.explore()
		s.include(seed, -1)
		if exclusive {
			s.exclude(seed, 1)
		}
		if len(s.bestCluster) > 0 {
			row := &model.Row{Members: varset.Of(len(s.using), s.bestCluster...), K: int(k)}
			if !s.seen[row.Hash()] {
				rows, s.seen[row.Hash()] = append(rows, cut{row, float64(k) - s.best + penalty*float64(len(s.bestCluster))}), true
			}
		}
	}
	return rows
}

func (s *separator) explore() {
	s.nodes--
	short, lost := 0.0, 0.0
	for _, v := range s.cluster {
		short, lost = short+s.short[v], lost+s.lost[v]
	}
	charge := s.penalty * float64(len(s.cluster))
	if len(s.cluster) > int(s.k) && short < float64(s.k)-minViolation && short+charge < s.best {
		s.best, s.bestCluster = short+charge, append(s.bestCluster[:0], s.cluster...)
	}
	next := s.promising(min(s.best-charge-s.penalty, float64(s.k)-minViolation) - lost)
	if next < 0 {
		return
	}
	s.include(next, 1)
	s.explore()
	s.include(next, -1)
	if s.nodes > 0 {
		s.exclude(next, 1)
		s.explore()
		s.exclude(next, -1)
	}
}

// promising returns the undecided parent that would do the cluster most good and
// lose less than room, or -1.
func (s *separator) promising(room float64) int {
	if room <= 0 {
		return -1
	}
	candidates := s.candidates[:0]
	for _, v := range s.cluster {
		for i := s.first[v]; i < s.first[v+1]; i++ {
			if s.inside[i] >= s.k || s.possible[i] < s.k {
				continue
			}
			gain := s.support[i].Value / float64(s.k-s.inside[i])
			for _, parent := range s.support[i].Parents {
				if s.decided[parent] {
					continue
				}
				if s.gain[parent] == 0 {
					candidates = append(candidates, parent)
				}
				s.gain[parent] += gain
			}
		}
	}
	best, most := -1, 0.0
	for _, u := range candidates {
		worth := s.gain[u] - tAlpha*s.short[u] - (1-tAlpha)*s.lost[u]
		if s.gain[u] = 0; s.lost[u] < room && (best < 0 || worth > most) {
			best, most = int(u), worth
		}
	}
	s.candidates = candidates
	return best
}

// include puts u in the cluster, or with a step of -1 takes it back.
func (s *separator) include(u int, step int32) {
	if s.decided[u] = step > 0; step > 0 {
		s.cluster = append(s.cluster, u)
	} else {
		s.cluster = s.cluster[:len(s.cluster)-1]
	}
	for _, i := range s.using[u] {
		before := s.inside[i]
		if s.inside[i] += step; max(before, s.inside[i]) == s.k {
			s.short[s.support[i].Variable] -= float64(step) * s.support[i].Value
		}
	}
}

// exclude puts u out of the cluster, or with a step of -1 takes that back.
func (s *separator) exclude(u int, step int32) {
	s.decided[u] = step > 0
	for _, i := range s.using[u] {
		before := s.possible[i]
		if s.possible[i] -= step; max(before, s.possible[i]) == s.k {
			s.lost[s.support[i].Variable] += float64(step) * s.support[i].Value
		}
	}
}

// Imset is a row in which one member at most can count, with its value.
type Imset struct {
	Row   *model.Row
	Value float64
}

// Imsets returns the rows of that kind whose size is within the given range, at
// most four, and whose value is above least.
func Imsets(n int, support []Share, smallest, largest int, least float64) []Imset {
	type key [4]int32 // the members plus one, ascending, after any zeros
	values := make(map[key]float64, 4*len(support))
	var keys []key
	var extend func(members key, size int, parents []int32, value float64)
	extend = func(members key, size int, parents []int32, value float64) {
		if size >= smallest {
			sorted := members
			slices.Sort(sorted[:])
			before := values[sorted]
			if values[sorted] += value; before <= least && before+value > least {
				keys = append(keys, sorted)
			}
		}
		for i := 0; size < largest && i < len(parents); i++ {
			members[size] = parents[i] + 1
			extend(members, size+1, parents[i+1:], value)
		}
	}
	for _, share := range support {
		extend(key{int32(share.Variable) + 1}, 1, share.Parents[:min(len(share.Parents), 12)], share.Value)
	}
	imsets := make([]Imset, len(keys))
	for i, members := range keys {
		row := &model.Row{Members: varset.New(n), K: -1}
		for _, member := range members {
			if member > 0 {
				row.Members.Add(int(member - 1))
				row.K++
			}
		}
		imsets[i] = Imset{row, values[members]}
	}
	return imsets
}
