// Package cut is branch and cut on the linear relaxation over k-clusters, after
// Cussens (2011) and Bartlett and Cussens (2017).
//
// A node is dropped only when its bound, in integers, is above the incumbent's
// cost. Once a node's gap is down to rounding error, what is left of it is ties
// and near ties, which the search over orders settles exactly.
package cut

import (
	"container/heap"
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/bnpipe/bnpipe/solve/internal/dual"
	"github.com/bnpipe/bnpipe/solve/internal/model"
	"github.com/bnpipe/bnpipe/solve/internal/relax"
)

// Settings change the time that a search takes, and never its result.
type Settings struct {
	// Packing allows rows with k above 1.
	Packing bool
	// MemoryBytes is the memory for waiting nodes. Past it the search goes depth first.
	MemoryBytes int64
	Seed        uint64
}

// Search is a search that can be stopped and taken up again.
type Search struct {
	index     *model.Index
	incumbent *model.Incumbent
	scale     model.Scale
	settings  Settings
	root      *dual.Domains
	history   history
	workers   []*worker
	nodes     atomic.Int64

	mutex   sync.Mutex
	changed *sync.Cond
	waiting queue
	// diving is a stack of the nodes for which the queue had no room.
	diving []*node
	bytes  int64
	busy   int
}

// node stands for the networks that are left after a path of decisions.
type node struct {
	live  dual.Snapshot
	basis *relax.Basis
	// decision is the last of the path, which live and basis do not reflect yet.
	decision decision
	// bound is at most the coarse cost of any of the node's networks.
	bound int64
	// estimate orders the queue.
	estimate float64
	depth    int
}

func (n *node) bytes() int64 { return 200 + 8*int64(len(n.live)) + n.basis.Bytes() }

// New returns a search of the whole problem.
func New(index *model.Index, incumbent *model.Incumbent, scale model.Scale, settings Settings) *Search {
	s := &Search{index: index, incumbent: incumbent, scale: scale, settings: settings}
	s.changed = sync.NewCond(&s.mutex)
	s.root = dual.NewDomains(index.Problem, scale, incumbent.Cost())
	s.push(&node{live: s.root.Snapshot(s.root), basis: &relax.Basis{}})
	return s
}

// Run searches until the incumbent is proved best, which it reports, or ctx ends.
func (s *Search) Run(ctx context.Context, threads int) bool {
	for len(s.workers) < threads {
		s.workers = append(s.workers, newWorker(s, s.settings.Seed+uint64(len(s.workers))))
	}
	var running sync.WaitGroup
	for _, w := range s.workers[:threads] {
		running.Go(func() {
			for n := s.take(ctx); n != nil; n = s.take(ctx) {
				s.finish(w.expand(ctx, n))
			}
		})
	}
	running.Wait()
	return s.Bound() > s.incumbent.Cost()
}

// Bound returns the least cost of any network not yet searched, between runs.
func (s *Search) Bound() int64 {
	bound := int64(math.MaxInt64)
	for _, nodes := range [][]*node{s.waiting, s.diving} {
		for _, n := range nodes {
			bound = min(bound, s.scale.Exact(n.bound))
		}
	}
	return bound
}

// Nodes returns the number of nodes searched.
func (s *Search) Nodes() int64 { return s.nodes.Load() }

// take waits for a node, and returns nil once there will be none.
func (s *Search) take(ctx context.Context) *node {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for len(s.waiting)+len(s.diving) == 0 && s.busy > 0 {
		s.changed.Wait()
	}
	if len(s.waiting)+len(s.diving) == 0 || ctx.Err() != nil {
		return nil
	}
	s.busy++
	if last := len(s.diving) - 1; last >= 0 {
		n := s.diving[last]
		s.diving = s.diving[:last]
		return n
	}
	n := s.waiting[0]
	heap.Pop(&s.waiting)
	s.bytes -= n.bytes()
	return n
}

func (s *Search) finish(children []*node) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, child := range children {
		s.push(child)
	}
	s.busy--
	s.changed.Broadcast()
}

func (s *Search) push(n *node) {
	if s.bytes+n.bytes() > s.settings.MemoryBytes {
		s.diving = append(s.diving, n)
		return
	}
	s.bytes += n.bytes()
	heap.Push(&s.waiting, n)
}

// queue is a heap of nodes, weakest bound first.
type queue []*node

func (q *queue) Len() int      { return len(*q) }
func (q *queue) Swap(i, j int) { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }

func (q *queue) Less(i, j int) bool {
	a, b := (*q)[i], (*q)[j]
	return a.bound < b.bound || a.bound == b.bound && a.estimate < b.estimate
}

func (q *queue) Push(x any) {
	if n, ok := x.(*node); ok {
		*q = append(*q, n)
	}
}

func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}
