package network

// NewDomain takes over lists that are already flat, without copying them.
// Candidate i has scores[i], and the ascending parents that start where those
// of the candidate before it end, and end before ends[i].
func NewDomain(scores []Score, ends []int, parents []int32) Domain {
	return Domain{scores: scores, ends: ends, parents: parents}
}
