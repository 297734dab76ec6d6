package scoring

// Stats counts parent sets, over all variables. The large counts are floats,
// because they can pass any integer type.
type Stats struct {
	// Candidates is the number of sets within the parent limits.
	Candidates float64 `json:"candidates"`
	// Scored is the number whose score was computed.
	Scored int64 `json:"scored"`
	// Kept is the number in the domains.
	Kept int64 `json:"kept"`
	// Pruned accounts for the rest. In a run that finished, it adds up with Kept
	// to Candidates.
	Pruned Pruned `json:"pruned"`
}

// Pruned counts the parent sets that each rule removed. All but Dominance
// remove sets before they are scored.
type Pruned struct {
	// Dominance removed the sets that a subset ties or beats.
	Dominance int64 `json:"dominance"`
	// Penalty and Entropy are the rules for penalised likelihoods.
	Penalty float64 `json:"penalty"`
	Entropy float64 `json:"entropy"`
	// Cells and Atoms are the bounds for Dirichlet scores.
	Cells float64 `json:"cells"`
	Atoms float64 `json:"atoms"`
	// Other counts the sets never reached: those that break a constraint, hold a
	// constant column, or contain a set that a rule removed in another branch.
	Other float64 `json:"other"`
}
