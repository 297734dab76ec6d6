package pruning

// ChildReach says for which children the whole family, this child Y together
// with its parents P, is worth trying as a set of parents (de Campos, Scanagatta,
// Corani and Zaffalon 2018). It must not be applied to a child that requires Y.
//
// For a child X with r states, adding Y to a superset of P gains N·I(X;Y|…).
// That is at most N·H(Y|P) − N·H(Y|all others), the gap between Y's own
// likelihood and its ceiling. It costs at least r − 1 times Y's own penalty. When
// the cost passes the gap, dropping Y improves every set that holds P and Y.
//
// The paper also bounds the gain by N·H(X|P). ParentReach covers that case.
func (p Penalised) ChildReach() Reach {
	gap := p.Ceiling - (p.Score + p.Penalty)
	return reachBelow(gap+p.Allowance+p.Penalty, p.Penalty)
}
