package scoring

import (
	"context"
	"math"

	"github.com/bnpipe/bnpipe/internal/portable"
	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/pruning"
	"github.com/bnpipe/bnpipe/scoring/internal/lattice"
)

// bounds is what the pruning rules know about each child.
type bounds struct {
	keepsTies bool
	// allowance is the margin, plus a bound on the rounding errors of two scores.
	allowance float64
	logStates []float64
	ceilings  []float64
	atoms     []*atomSet // nil where there are none
}

// workForAtoms is the work for each variable, in sets times their cells, from
// which the search for atoms is a small part of a run.
const workForAtoms = 100_000

func newBounds(ctx context.Context, m *discreteModel, margin network.Score) *bounds {
	n, rows := len(m.rows.Arity), float64(m.rows.Total)
	// A set's value is rounded to half a unit. Before that, each of at most N/2
	// terms was rounded to 2⁻⁶¹ of a sum that is below 1000·N.
	rounding := 8/m.unit + float64(float64(rows*rows)*0x1p-48) + float64(rows*0x1p-36)
	b := &bounds{
		keepsTies: margin > 0,
		allowance: float64(margin)/m.unit + rounding,
		ceilings:  make([]float64, n),
		atoms:     make([]*atomSet, n),
	}
	for _, states := range m.rows.Arity {
		b.logStates = append(b.logStates, portable.Log(float64(states)))
	}
	worthIt := math.Ldexp(subsetsUpTo(n, m.maxParents()+1), m.maxParents()) >= workForAtoms*float64(n) || m.alwaysFindAtoms
	if worthIt && (m.penalty != nil || m.sharedESS > 0) {
		for child, atoms := range m.rows.Atoms(m.options.Threads, func() bool { return ctx.Err() != nil }) {
			for _, atom := range atoms {
				b.ceilings[child] += pruning.Likelihood(atom.Counts)
			}
			if m.sharedESS > 0 && len(atoms) > 0 {
				b.atoms[child] = newAtomSet(m.rows, atoms)
			}
		}
	}
	return b
}

// Judge applies the rules that are proved for the score.
func (e *discreteEvaluator) Judge(f *lattice.Family) lattice.Verdict {
	verdict := lattice.Open
	switch {
	case e.penalty != nil:
		verdict = e.judgePenalised(f)
	case e.dirichlet && f.Bounded:
		verdict = e.judgeDirichlet(f)
	}
	// A probability is at most 1, and rounding leaves a score of 0 exact.
	if f.Bounded && f.Best >= 0 && !e.bounds.keepsTies {
		verdict.Parents = pruning.None
	}
	return verdict
}

func (e *discreteEvaluator) judgePenalised(f *lattice.Family) lattice.Verdict {
	states, configurations := float64(e.rows.Arity[f.Child]), e.configurations(f.Set)
	family := pruning.Penalised{
		Score:     float64(f.Score) / e.unit,
		Penalty:   float64(*e.penalty * (configurations - configurations/states)),
		Ceiling:   e.bounds.ceilings[f.Child],
		Allowance: e.bounds.allowance + float64(*e.penalty*configurations*0x1p-40),
	}
	verdict := lattice.Verdict{Parents: pruning.Any, Rule: lattice.Penalty, Children: family.ChildReach()}
	if f.Bounded {
		verdict.Parents = family.ParentReach(float64(f.Best) / e.unit)
	}
	return verdict
}

func (e *discreteEvaluator) judgeDirichlet(f *lattice.Family) lattice.Verdict {
	family := pruning.Dirichlet{
		Cells:       int(e.values[(f.Set+1)*e.width-1]),
		ParentCells: int(f.Parents[e.width-1]),
		States:      int(e.rows.Arity[f.Child]),
		LogStates:   e.bounds.logStates[f.Child],
		Ceiling:     e.bounds.ceilings[f.Child],
	}
	threshold := float64(f.Best)/e.unit - e.bounds.allowance
	// Once the parents tell all rows apart, every superset has exactly this score.
	onlyTies := family.ParentCells == e.rows.Total && !e.bounds.keepsTies
	verdict := lattice.Verdict{Parents: pruning.Any, Rule: lattice.Cells, Children: pruning.Any}
	if onlyTies || pruning.CellBound(family.Cells, family.LogStates) < threshold {
		verdict.Parents = pruning.None
	} else if atoms := e.bounds.atoms[f.Child]; atoms != nil {
		// A further parent at least halves the prior count, unless it is a constant and ties.
		prior := e.sharedESS / e.configurations(f.Set) * float64(family.States)
		if !e.bounds.keepsTies {
			prior /= 2
		}
		if e.atoms.closes(atoms, f, family, prior, threshold) {
			verdict.Parents, verdict.Rule = pruning.None, lattice.Atoms
		}
	}
	return verdict
}
