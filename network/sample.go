package network

import (
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bnpipe/bnpipe/internal/portable"
)

// Row is one observation of every variable. A sequence of rows may reuse the
// slices, so a caller copies what it keeps.
type Row struct {
	// States holds indices into the variables' States, for discrete variables.
	States []int
	// Values holds the measurements of continuous variables.
	Values []float64
}

// Sample returns independent draws from a fitted network. They depend on the
// network and the seed alone, on any machine and Go version, and a longer sample
// starts with the shorter one.
func (n *Network) Sample(rows int, seed uint64) (iter.Seq[Row], error) {
	if rows < 0 {
		return nil, fmt.Errorf("cannot sample %d rows", rows)
	}
	if err := n.checkFitted(); err != nil {
		return nil, err
	}
	order, err := n.DAG().Order()
	if err != nil {
		return nil, err
	}
	return func(yield func(Row) bool) {
		random := newRandom(seed)
		row := Row{States: make([]int, len(order))}
		if n.Gaussians != nil {
			row = Row{Values: make([]float64, len(order))}
		}
		for range rows {
			for _, v := range order {
				if n.Gaussians != nil {
					row.Values[v] = n.mean(v, row.Values) + float64(math.Sqrt(n.Gaussians[v].Variance)*random.normal())
				} else {
					start := n.rowStart(v, row.States)
					row.States[v] = random.choice(n.Tables[v][start : start+len(n.Variables[v].States)])
				}
			}
			if !yield(row) {
				return
			}
		}
	}, nil
}

// rowStart returns where the parents' states point in the table of v.
func (n *Network) rowStart(v int, states []int) int {
	start := 0
	for _, parent := range slices.Backward(n.Parents[v]) {
		start = start*len(n.Variables[parent].States) + states[parent]
	}
	return start * len(n.Variables[v].States)
}

func (n *Network) mean(v int, values []float64) float64 {
	mean := n.Gaussians[v].Intercept
	for i, parent := range n.Parents[v] {
		mean += float64(n.Gaussians[v].Coefficients[i] * values[parent])
	}
	return mean
}

// random takes only raw bits from ChaCha8, whose stream has a specification
// (c2sp.org/chacha8rand). The conversions around products keep a compiler from
// fusing them with a sum, which would round differently.
type random struct{ bits *rand.ChaCha8 }

func newRandom(seed uint64) random {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	return random{rand.NewChaCha8(key)}
}

// uniform is in [0, 1).
func (r random) uniform() float64 { return float64(float64(r.bits.Uint64()>>11) * 0x1p-53) }

// choice never picks a weight of zero, even if the weights do not quite sum to 1.
func (r random) choice(weights []float64) int {
	total := 0.0
	for _, weight := range weights {
		total += weight
	}
	left, chosen := float64(r.uniform()*total), 0
	for i, weight := range weights {
		if weight > 0 {
			chosen = i
		}
		if left -= weight; left < 0 {
			break
		}
	}
	return chosen
}

// normal uses Marsaglia's polar method.
func (r random) normal() float64 {
	for {
		x, y := float64(2*r.uniform())-1, float64(2*r.uniform())-1
		if s := float64(x*x) + float64(y*y); 0 < s && s < 1 {
			return float64(x * math.Sqrt(-2*portable.Log(s)/s))
		}
	}
}
