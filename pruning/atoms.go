package pruning

import "github.com/bnpipe/bnpipe/internal/portable"

// An atom is a group of rows that agree on everything but the child, so every
// parent configuration is a union of atoms. An atom in which the child takes
// several states is hard to predict when the prior count is small, and under
// BDeu more parents only make it smaller. Correia, Cussens and de Campos (2020)
// turn this into two bounds, by charging each configuration for its hardest atom.
// A superset splits a configuration, but some part still holds that atom.

// Surcharge is what atoms take off the two bounds. Neither part is positive, and
// both are zero for an atom with one state.
type Surcharge struct {
	// OnCells is taken off CellBound.
	OnCells float64
	// OnCeiling is taken off the likelihood's ceiling.
	OnCeiling float64
}

// Plus adds a multiple of another surcharge.
func (s Surcharge) Plus(times float64, other Surcharge) Surcharge {
	return Surcharge{OnCells: s.OnCells + float64(times*other.OnCells), OnCeiling: s.OnCeiling + float64(times*other.OnCeiling)}
}

// Likelihood returns the maximised log-likelihood of an atom's counts. Its sum
// over all atoms is the ceiling that no parent set exceeds.
func Likelihood(counts []int) float64 {
	total, sum := 0, 0.0
	for _, count := range counts {
		total, sum = total+count, sum+portable.XLogX(count)
	}
	return sum - portable.XLogX(total)
}

// AtomSurcharge returns the charge for an atom with these positive counts,
// largest first, in any configuration whose prior count is at most prior.
//
// Predict the atom's rows first, state by state. When t rows have been seen, the
// first row of a new state has probability (1/r)·prior/(prior+t) or less, where
// CellBound assumed 1/r. For the ceiling, the atom's own probability replaces its
// likelihood: the very first row has 1/r, and the i-th row of a later state has
// at most (prior/r + i)/(t + i).
//
// Under a large prior an atom can cost less than the ln r that the second bound
// takes for granted. The shortfall is excess, to be added to the ceiling.
func AtomSurcharge(counts []int, states int, prior float64) (surcharge Surcharge, excess float64) {
	logStates := portable.Log(float64(states))
	var onCells, later float64
	seen := counts[0]
	for _, count := range counts[1:] {
		onCells -= portable.Log1p(float64(seen) / prior)
		later += logRising(prior/float64(states), count) - logRising(float64(seen), count)
		seen += count
	}
	onCeiling := min(later, onCells+CellBound(len(counts)-1, logStates)) - Likelihood(counts)
	return Surcharge{OnCells: onCells, OnCeiling: min(0, onCeiling)}, min(max(0, onCeiling), logStates)
}

// logRising returns ln(a (a+1) … (a+n−1)).
func logRising(a float64, n int) float64 {
	return portable.LogRise(n, a) + float64(float64(n)*portable.Log(a))
}

// Dirichlet describes a child and its parents under BDeu.
type Dirichlet struct {
	// Cells and ParentCells count the configurations that occur, with and
	// without the child.
	Cells, ParentCells int
	// States is the child's number of states, and LogStates its logarithm.
	States    int
	LogStates float64
	// Ceiling is the sum of Likelihood and excess over the child's atoms.
	Ceiling float64
}

// AtomBound returns an upper bound on the BDeu score of every superset whose
// prior count the surcharges were made for. total is the sum, over parent
// configurations, of the surcharge of any one atom in each; leaving some out is safe.
func (d Dirichlet) AtomBound(total Surcharge) float64 {
	return min(
		CellBound(d.Cells, d.LogStates)+total.OnCells,
		CellBound(d.ParentCells, d.LogStates)+d.Ceiling+total.OnCeiling,
	)
}
