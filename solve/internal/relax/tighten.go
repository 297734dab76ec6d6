package relax

import (
	"context"
	"fmt"

	"github.com/bnpipe/bnpipe/solve/internal/simplex"
	"github.com/bnpipe/bnpipe/solve/internal/tune"
)

var tV = tune.I("V", 0)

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
		if tV > 2 {
			fmt.Println("round", round, "gap", float64(r.scale.Exact(budget-bound))/1e6, "rows", len(r.Constraints), "cols", len(r.Families), "dom", r.domains.Columns(), "piv", r.LP.Pivots)
		}
		history = append(history, bound)
		if round >= window && (bound-history[round-window])*effort.Patience <= window*(budget-bound) {
			return bound, true
		}
		if ctx.Err() != nil || round >= effort.Rounds {
			return bound, false
		}
		rows := r.separator.violated(r.Support(), effort.Nodes)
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
		if r.sift(enteringSets, true) > 0 && outcome != simplex.Unfinished {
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
	return 2*stale > len(r.Constraints)+n/2 || len(r.Families) > 3*(n*startingSets+len(r.Constraints))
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
