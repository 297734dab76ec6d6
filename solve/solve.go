// Package solve finds the best DAG over scored candidate parent sets.
package solve

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/solve/internal/cut"
	"github.com/bnpipe/bnpipe/solve/internal/dual"
	"github.com/bnpipe/bnpipe/solve/internal/local"
	"github.com/bnpipe/bnpipe/solve/internal/model"
	"github.com/bnpipe/bnpipe/solve/internal/order"
	"github.com/bnpipe/bnpipe/solve/internal/pattern"
	"github.com/bnpipe/bnpipe/solve/internal/tune"
	"github.com/bnpipe/bnpipe/solve/internal/verify"
)

// Status says whether a result is proved.
type Status string

// The statuses.
const (
	Optimal Status = "optimal"
	Stopped Status = "stopped"
)

// Result is a network and what is known of it.
type Result struct {
	Status Status
	DAG    network.DAG
	// Score is that of the network, and no network over the domains is above Bound.
	Score, Bound float64
	Nodes        int64
}

// ErrNoDAG is the cause of the error for domains in which every choice has a cycle.
var ErrNoDAG = errors.New("the parent sets admit no DAG")

// Solve returns the best network over the domains.
func Solve(ctx context.Context, domains *network.Domains, options Options) (*Result, error) {
	if err := verify.Domains(domains); err != nil {
		return nil, err
	}
	if options.Threads == 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	t0 := time.Now()
	whole := model.New(domains)
	if len(whole.FeasibleOrder()) < whole.Len() {
		return nil, ErrNoDAG
	}
	result := &Result{Status: Optimal, DAG: network.DAG{Names: domains.Names, Parents: make([][]int, whole.Len())}}
	var cost, bound int64
	for _, members := range whole.Components() {
		p := whole
		if len(members) < whole.Len() {
			p = whole.Project(members)
		}
		index := model.NewIndex(p)
		first, _ := p.Follow(p.FeasibleOrder())
		inc := model.NewIncumbent(first)
		ls := local.NewSearch(index, inc, options.Seed)
		ls.Polish(ctx, first.Order)
		t1 := time.Since(t0)
		ls.Iterate(ctx, tune.I("KICKS", 20)*p.Len())
		c1, t2 := inc.Cost(), time.Since(t0)
		scale := model.NewScale(inc.Cost())
		var db *pattern.Database
		settings := order.Settings{CacheBytes: 1 << 28}
		if g := tune.I("GROUP", 16); g > 0 {
			db = pattern.New(ctx, p, scale, g, options.Threads)
			settings.NoClusters = g >= p.Len() || tune.I("NOCL", 0) > 0
		}
		t3 := time.Since(t0)
		var s interface {
			Run(context.Context, int) bool
			Bound() int64
			Nodes() int64
		}
		if options.Method == BranchAndCut {
			s = cut.New(index, inc, scale, cut.Settings{Packing: !options.off(packing), MemoryBytes: 1 << 30})
		} else {
			s = order.New(index, inc, scale, dual.NewDomains(p, scale, inc.Cost()), db, settings)
		}
		if !s.Run(ctx, options.Threads) {
			result.Status = Stopped
		}
		if tune.I("V", 0) > 0 && p.Len() > 10 {
			fmt.Fprintln(os.Stderr, " n", p.Len(), "setup", t1, "ls", t2-t1, "lsgap", domains.Float(network.Score(c1-inc.Cost())), "pdb", t3-t2, "work", dual.Work/1e6, "steps", dual.Steps/1e3)
		}
		result.Nodes += s.Nodes()
		cost += p.Floor() + inc.Cost()
		bound += p.Floor() + min(inc.Cost(), s.Bound())
		for i, v := range p.Variables {
			result.DAG.Parents[v] = []int{}
			for _, parent := range domains.Sets[v].Parents(int(p.Domains[i].Sources[inc.Best().Ranks[i]])) {
				result.DAG.Parents[v] = append(result.DAG.Parents[v], int(parent))
			}
		}
	}
	result.Score, result.Bound = domains.Float(network.Score(-cost)), domains.Float(network.Score(-bound))
	return result, verify.Network(domains, result.DAG, network.Score(-cost))
}
