package relax

import (
	"cmp"
	"context"
	"fmt"
	"github.com/bnpipe/bnpipe/solve/internal/model"
	"math"
	"slices"

	"github.com/bnpipe/bnpipe/solve/internal/simplex"
	"github.com/bnpipe/bnpipe/solve/internal/tune"
)

var tV = tune.I("V", 0)
var tInOut = tune.F("INOUT", 0)
var tNoise = tune.F("NOISE", 1e9)
var tTol = tune.F("TOL", 0.1)
var tSift = int64(tune.I("SIFT", 1000000))

func (r *Relaxation) wanted() float64 { return max(1, float64(r.Gap)/tNoise/float64(r.problem.Len())) }

var tFew = tune.I("FEW", 8)
var tMax = tune.F("MAXROWS", 100)
var tPow = tune.F("POW", 0.5)

func (r *Relaxation) stats() string {
	var c, sz [5]int
	for i, x := range r.Constraints {
		if r.LP.Tight(int32(i)) {
			k := min(x.K, 4)
			if x.Limit() == 1 {
				k = 0
			}
			c[k]++
			sz[k] += x.Members.Len()
		}
	}
	for k := range c {
		sz[k] /= max(c[k], 1)
	}
	return fmt.Sprint(c, sz)
}

func (r *Relaxation) best(rows []*model.Row) []*model.Row {
	type sc struct {
		r *model.Row
		s float64
	}
	var all []sc
	for _, row := range rows {
		v := -float64(row.Limit())
		for u := range row.Members.All() {
			for _, c := range r.LP.Group(u) {
				if x := r.LP.Value(c); x > 0 && row.Counts(r.Parents(r.Families[c])) {
					v += x
				}
			}
		}
		if v > 1e-3 {
			all = append(all, sc{row, v / math.Pow(float64(row.Members.Len()), tPow)})
		}
	}
	slices.SortFunc(all, func(a, b sc) int { return cmp.Compare(b.s, a.s) })
	rows = rows[:0]
	for _, a := range all[:min(len(all), 5+int(tMax*float64(r.problem.Len())))] {
		rows = append(rows, a.r)
	}
	return rows
}

func (r *Relaxation) mix() {
	vals := map[Family]float64{}
	for v, rank := range r.Guide {
		vals[Family{int32(v), rank}] += tInOut
	}
	for _, c := range r.columns {
		f := r.Families[c]
		if x := r.LP.Value(int32(c)); x > 1e-6 {
			vals[f] += (1 - tInOut) * x
		}
	}
	s := r.separator.support[:0]
	for f, x := range vals {
		s = append(s, Share{int(f.Variable), r.Parents(f), x})
	}
	slices.SortFunc(s, func(a, b Share) int { return a.Variable - b.Variable })
	r.separator.support = s
}

// Effort says how long to look for violated rows.
type Effort struct {
	// Patience ends the rounds once the gap, at their recent pace, would take more
	// than this many to close.
	Patience int64
	// Nodes is the budget of one search for a violated cluster.
	Nodes int
	// Rounds is the most rounds.
	Rounds int
}

// Tighten optimises and adds violated rows, round by round, and filters the domains
// by reduced cost. It returns a bound on the coarse cost, as soon as that is above
// budget. The multipliers and the domains' reduced costs are those of that bound.
func (r *Relaxation) Tighten(ctx context.Context, budget int64, effort Effort) (bound int64, settled bool) {
	const window = 3
	var history []int64
	for round := 0; ; round++ {
		if bound = r.optimise(ctx, budget); bound > budget {
			return bound, true
		}
		r.filter(budget - bound)
		r.Gap = budget - bound
		if tV > 2 && ctx.Err() == nil {
			fmt.Println("round", round, "gap", float64(r.scale.Exact(budget-bound))/1e6, "rows", len(r.Constraints), "cols", len(r.columns), "dom", r.domains.Columns(), "piv", r.LP.Pivots, "primal", r.LP.Primal, r.stats())
		}
		history = append(history, bound)
		if round >= window && (bound-history[round-window])*effort.Patience <= window*(budget-bound) {
			return bound, true
		}
		if ctx.Err() != nil || round >= effort.Rounds {
			return bound, false
		}
		var rows []*model.Row
		if tInOut > 0 && effort.Rounds > 1000 {
			r.mix()
			rows = r.separator.violated(r.separator.support, effort.Nodes)
		}
		if len(rows) < r.problem.Len()/tFew {
			rows = append(rows, r.separator.violated(r.Support(), effort.Nodes)...)
		}
		rows = r.best(rows)
		if len(rows) == 0 {
			return bound, true
		}
		if r.age() {
			r.Load(r.domains, r.Basis())
		}
		for _, row := range rows {
			r.Row(row)
		}
	}
}

// optimise alternates the simplex with sifting until no set is missing.
func (r *Relaxation) optimise(ctx context.Context, budget int64) int64 {
	// The margin covers the noise in the costs and the rounding of the multipliers.
	cutoff := float64(budget) + float64(2*r.problem.Len()+len(r.Constraints))
	for retries := 0; ; {
		outcome := r.LP.Solve(cutoff, 1000+4*len(r.Constraints))
		bound := r.price()
		if bound > budget || ctx.Err() != nil {
			return bound
		}
		added := r.sift(enteringSets, true)
		if outcome == simplex.Optimal && (int64(r.LP.Objective())-bound)*tSift < budget-bound {
			return bound
		}
		if added > 0 && outcome != simplex.Unfinished {
			continue
		}
		if retries++; outcome == simplex.Optimal || retries > 4 {
			return bound
		}
		if tV > 1 {
			fmt.Println("retry", outcome, retries)
		}
		if outcome == simplex.CutOff { // Shifted costs made it look worse than it is.
			cutoff += 4 * (cutoff - float64(bound))
		} else {
			r.Load(r.domains, r.Basis())
		}
	}
}

// age counts a round for each loose row, and reports whether enough rows and
// columns are of no use to make a fresh start worth its cost.
func (r *Relaxation) age() bool {
	stale := 0
	for row := range r.Constraints {
		c := &r.Constraints[row]
		if c.idle = min(c.idle+1, 100); r.LP.Tight(int32(row)) {
			c.idle = 0
		}
		if c.stale() {
			stale++
		}
	}
	n := r.problem.Len()
	return 2*stale > len(r.Constraints)+n/2 || len(r.columns) > 3*(n*startingSets+len(r.Constraints))
}

// Share is a family with a positive value in the solution of the relaxation.
type Share struct {
	Variable int
	Parents  []int32
	Value    float64
}

// Support returns the families with a positive value. It is valid until the next call.
func (r *Relaxation) Support() []Share {
	support := r.separator.support[:0]
	for v := range r.problem.Len() {
		for _, column := range r.LP.Group(v) {
			if value := r.LP.Value(column); value > 1e-6 {
				support = append(support, Share{v, r.Parents(r.Families[column]), value})
			}
		}
	}
	r.separator.support = support
	return support
}
