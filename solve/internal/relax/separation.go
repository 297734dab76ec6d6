package relax

import (
	"math"
	"math/rand/v2"

	"github.com/bnpipe/bnpipe/solve/internal/model"
)

const (
	minViolation = 0.02
	// growthPenalty is charged for each member, and lastPenalty when that finds too little.
	growthPenalty, lastPenalty = 0.02, 0.001
	// smallCluster is the size under which a tight cluster is a start for k = 2 as well.
	smallCluster = 12
)

// cut is a violated row.
type cut struct {
	row       *model.Row
	violation float64
}

// depth is about the distance from the solution to the row.
func (c cut) depth() float64 { return c.violation / math.Sqrt(float64(c.row.Members.Len())) }

// solution is the support of a fractional solution, indexed both ways.
type solution struct {
	support []Share
	// support[first[v]:first[v+1]] are v's shares, and using[u] those with parent u.
	first []int
	using [][]int32
}

func (s *solution) index(support []Share) {
	s.support = support
	clear(s.first)
	for u := range s.using {
		s.using[u] = s.using[u][:0]
	}
	for i, share := range support {
		s.first[share.Variable+1]++
		for _, parent := range share.Parents {
			s.using[parent] = append(s.using[parent], int32(i))
		}
	}
	for v := range s.using {
		s.first[v+1] += s.first[v]
	}
}

// separator finds the rows that a solution violates: those in which the members'
// shares that have fewer than k parents among the members add up to less than k.
type separator struct {
	*solution
	// largestK is the largest k that is searched for.
	largestK int
	random   *rand.Rand
	growth   growth
	tabu     tabu
	cuts     []cut
	seen     map[uint64]bool
}

func newSeparator(n int, packing bool, seed uint64) separator {
	shared := &solution{first: make([]int, n+1), using: make([][]int32, n)}
	s := separator{
		solution: shared, largestK: 1, random: rand.New(rand.NewPCG(seed, 1)),
		growth: newGrowth(shared, n), tabu: newTabu(shared, n), seen: map[uint64]bool{},
	}
	if packing {
		s.largestK = 2
	}
	return s
}

func (s *separator) keep(c cut, found bool) {
	if found && !s.seen[c.row.Hash()] {
		s.cuts, s.seen[c.row.Hash()] = append(s.cuts, c), true
	}
}

// violated tries the cheap ways first. nodes is the budget of a search from a seed.
func (s *separator) violated(support []Share, tight []*model.Row, nodes int) []cut {
	n := len(s.using)
	s.index(support)
	s.cuts = s.cuts[:0]
	clear(s.seen)
	if s.largestK > 1 {
		for _, imset := range Imsets(n, support, 3, 4, 1+minViolation) {
			s.keep(cut{imset.Row, imset.Value - 1}, true)
		}
	}
	for k := 1; k <= s.largestK; k++ {
		s.sweep(k, growthPenalty, nodes, false)
		s.tabu.reset(k)
		for _, row := range tight {
			if row.K == k && row.Limit() > 1 || k > row.K && row.Members.Len() < smallCluster {
				s.keep(s.tabu.improve(row.Members))
			}
		}
	}
	if len(s.cuts) <= n/8 {
		s.sweep(1, lastPenalty, 10*nodes, true)
	}
	return s.cuts
}

// sweep searches from every variable. With exclusive, each is left out of the
// later searches, which makes the sweep exhaustive if its budgets suffice.
func (s *separator) sweep(k int, penalty float64, nodes int, exclusive bool) {
	s.growth.reset(k, penalty)
	for _, seed := range s.random.Perm(len(s.using)) {
		s.keep(s.growth.from(seed, nodes))
		if exclusive {
			s.growth.exclude(seed, 1)
		}
	}
}
