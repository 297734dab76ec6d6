package pruning

// Penalised describes a child and its parents under a score that is the
// log-likelihood less a price for each free parameter, such as BIC.
type Penalised struct {
	Score float64
	// Penalty is the price of all the family's parameters.
	Penalty float64
	// Ceiling is at least the log-likelihood with every other variable as a
	// parent, which no parent set exceeds. Zero always is.
	Ceiling float64
	// Allowance is the margin of dominance, plus a bound on rounding errors.
	Allowance float64
}

// ParentReach says which further parents are worth trying, given the best score
// among this set and its allowed subsets (de Campos and Ji 2011).
//
// A further parent with r states multiplies the penalty by r, and more parents
// only raise it. Once the ceiling less that penalty falls below best, the larger
// set and all its supersets are dominated.
func (p Penalised) ParentReach(best float64) Reach {
	return reachBelow(p.Ceiling+p.Allowance-best, p.Penalty)
}
