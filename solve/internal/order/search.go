// Package order is branch and bound over variable orders, after CPBayes (van Beek
// and Hoffmann 2015) and ELSA (Trösser, de Givry and Katsirelos 2021).
//
// Every network is at the end of exactly one path. A path is cut only when its
// bound is above the incumbent's cost, or when a strictly better network is shown
// to exist, so the one best network is always reached.
package order

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bnpipe/bnpipe/solve/internal/dual"
	"github.com/bnpipe/bnpipe/solve/internal/lanes"
	"github.com/bnpipe/bnpipe/solve/internal/model"
	"github.com/bnpipe/bnpipe/solve/internal/pattern"
	"github.com/bnpipe/bnpipe/solve/internal/varset"
)

// Settings change the time that a search takes, and never its result.
type Settings struct {
	Dual          dual.Settings
	NoClusters    bool
	NoConsistency bool
	NoDominance   bool
	// CacheBytes is the memory for the prefix cache; zero turns it off.
	CacheBytes int64
	Seed       uint64
	// Exact lets the search skip the networks that leave any of these rows below its limit.
	Exact []*model.Row
}

// Search is a search that can be stopped and taken up again.
type Search struct {
	index     *model.Index
	incumbent *model.Incumbent
	scale     model.Scale
	patterns  *pattern.Database
	settings  Settings
	cache     *cache
	workers   []*worker
	nodes     atomic.Int64

	// hungry counts the workers that wait for a node.
	hungry  atomic.Int32
	mutex   sync.Mutex
	changed *sync.Cond
	spare   []*node
	busy    int
}

// New returns a search of the networks over the given domains, which it copies.
// patterns may be nil.
func New(index *model.Index, incumbent *model.Incumbent, scale model.Scale, domains *dual.Domains, patterns *pattern.Database, settings Settings) *Search {
	s := &Search{index: index, incumbent: incumbent, scale: scale, patterns: patterns, settings: settings}
	s.changed = sync.NewCond(&s.mutex)
	if settings.CacheBytes > 0 {
		s.cache = newCache(index.Len(), settings.CacheBytes)
	}
	if root := s.newRoot(domains); root != nil {
		s.spare = append(s.spare, root)
	}
	return s
}

func (s *Search) newRoot(domains *dual.Domains) *node {
	root := &node{fresh: true, share: 1}
	finder := model.Finder{Index: s.index}
	everything := varset.Full(s.index.Len())
	root.domains.Adopt(domains)
	for v := range s.index.Domains {
		rank := finder.Best(v, 0, everything)
		span := &root.domains.Spans[v]
		kept, _ := slices.BinarySearch(domains.Table.Ranks()[span.From:span.To], rank+1)
		span.To = span.From + int32(kept)
		root.prefix.Ranks = append(root.prefix.Ranks, rank)
	}
	if !root.domains.Fill(domains, lanes.None) {
		return nil
	}
	root.domains.Reset()
	if s.patterns != nil {
		root.least = s.scale.Exact(s.patterns.Bound(everything))
	}
	return root
}

// Run searches until the incumbent is proved best, which it reports, or ctx ends.
// Every call must have the same number of threads.
func (s *Search) Run(ctx context.Context, threads int) bool {
	for len(s.workers) < threads {
		s.workers = append(s.workers, newWorker(s, s.settings.Seed+uint64(len(s.workers))))
	}
	s.busy = threads
	var running sync.WaitGroup
	for _, w := range s.workers[1:] {
		running.Go(func() { w.run(ctx) })
	}
	s.workers[0].run(ctx)
	running.Wait()
	return s.Bound() == math.MaxInt64
}

// Bound returns the least cost of any network not yet searched, between runs.
func (s *Search) Bound() int64 {
	bound := int64(math.MaxInt64)
	for _, n := range s.spare {
		bound = min(bound, n.least)
	}
	for _, w := range s.workers {
		for _, n := range w.stack[:w.depth] {
			bound = min(bound, n.least)
		}
	}
	return bound
}

// Nodes returns the number of nodes searched.
func (s *Search) Nodes() int64 { return s.nodes.Load() }

func (w *worker) run(ctx context.Context) {
	for ctx.Err() == nil {
		if w.depth == 0 && !w.take() {
			return
		}
		w.step(ctx)
		if w.depth > 1 && w.hungry.Load() > 0 {
			w.give()
		}
	}
	w.mutex.Lock()
	w.busy--
	w.changed.Broadcast()
	w.mutex.Unlock()
}

// take waits for a node, and returns false once no worker can give one.
func (w *worker) take() bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.busy--
	w.hungry.Add(1)
	for len(w.spare) == 0 && w.busy > 0 {
		w.changed.Wait()
	}
	w.hungry.Add(-1)
	if len(w.spare) == 0 {
		w.changed.Broadcast()
		return false
	}
	w.busy++
	last := len(w.spare) - 1
	if len(w.stack) == 0 {
		w.stack = append(w.stack, nil)
	}
	w.stack[0], w.depth, w.spare = w.spare[last], 1, w.spare[:last]
	return true
}

// give hands over the shallowest node, which has the most work under it.
func (w *worker) give() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if len(w.spare) < int(w.hungry.Load()) {
		w.spare = append(w.spare, w.stack[0])
		w.stack, w.depth = slices.Delete(w.stack, 0, 1), w.depth-1
		w.changed.Signal()
	}
}
