package dual

import "github.com/bnpipe/bnpipe/solve/internal/varset"

// MaxTotal caps the sum of the multipliers, so that reduced costs fit 32 bits.
const MaxTotal = 3 << 28

// Pool is the clusters of one node, with their multipliers.
type Pool struct {
	clusters []cluster
	words    []uint64
	// total is the sum of the multipliers.
	total int64
}

type cluster struct {
	// at is where the members start in the pool's words.
	at         int32
	size       int32
	multiplier int32
	// worth is the multiplier that the cluster last had.
	worth int32
	// support is the member that last had the cheapest set outside the cluster.
	support int32
}

// Len returns the number of clusters.
func (p *Pool) Len() int { return len(p.clusters) }

// Clear removes every cluster.
func (p *Pool) Clear() { p.clusters, p.words, p.total = p.clusters[:0], p.words[:0], 0 }

// Assign makes p a copy of src.
func (p *Pool) Assign(src *Pool) {
	p.clusters = append(p.clusters[:0], src.clusters...)
	p.words = append(p.words[:0], src.words...)
	p.total = src.total
}

func (p *Pool) members(c *cluster, words int) varset.Set { return p.words[c.at : int(c.at)+words] }

// add appends a cluster whose multiplier is zero.
func (p *Pool) add(members varset.Set) *cluster {
	p.clusters = append(p.clusters, cluster{at: int32(len(p.words)), size: int32(members.Len()), support: int32(members.First())})
	p.words = append(p.words, members...)
	return &p.clusters[len(p.clusters)-1]
}
