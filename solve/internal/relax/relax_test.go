package relax

import (
	"math"
	"testing"

	"github.com/bnpipe/bnpipe/solve/internal/dual"
	"github.com/bnpipe/bnpipe/solve/internal/model"
	"github.com/bnpipe/bnpipe/solve/internal/sample"
	"github.com/bnpipe/bnpipe/solve/internal/varset"
)

func violation(row *model.Row, support []Share) float64 {
	value := -float64(row.Limit())
	for _, share := range support {
		if row.Members.Has(share.Variable) && row.Counts(share.Parents) {
			value += share.Value
		}
	}
	return value
}

func TestRoundsEndWithNoViolatedClusterAndATrueBound(t *testing.T) {
	const n, budget = 10, model.CoarseLimit - 1
	cuts := 0
	for seed := range 40 {
		d := sample.Equivalent(sample.Random(seed), n, 3, 1e5)
		problem := model.New(d)
		_, best := sample.Best(d)
		r := New(problem, 0, seed%2 == 0, uint64(seed), func() bool { return true })
		r.Load(dual.NewDomains(problem, 0, budget), &Basis{})
		for more := true; more; more = r.Separate(1000) {
			bound := r.Optimise(budget)
			if optimum := -int64(best) - problem.Floor(); bound > optimum {
				t.Fatalf("seed %d: bound %d above the optimum %d", seed, bound, optimum)
			}
			var starts []*model.Row
			for _, c := range r.Constraints {
				starts = append(starts, c.Row)
			}
			for _, c := range r.separator.violated(r.Support(), starts, 30) {
				if cuts++; c.row.K < 1 || c.row.Limit() < 1 || math.Abs(c.violation-violation(c.row, r.Support())) > 1e-4 {
					t.Fatalf("seed %d: %+v is violated by %v, not %v", seed, c.row, violation(c.row, r.Support()), c.violation)
				}
			}
		}
		for members := uint64(1); members < 1<<n; members++ {
			if by := violation(&model.Row{Members: varset.Set{members}, K: 1}, r.Support()); by > minViolation+0.011 {
				t.Fatalf("seed %d: the cluster %b is still violated by %v", seed, members, by)
			}
		}
	}
	if cuts == 0 {
		t.Error("no row was ever violated")
	}
}

func TestEveryDAGSatisfiesEveryRow(t *testing.T) {
	const n = 4
	d := sample.Empty(n)
	for v := range n {
		for mask := range uint64(1 << n) {
			if mask>>v&1 == 0 {
				d.Sets[v].Add(0, sample.Members(mask))
			}
		}
	}
	most := map[[2]int]float64{}
	sample.EveryDAG(d, func(choice []int) {
		var support []Share
		for v, set := range choice {
			support = append(support, Share{v, d.Sets[v].Parents(set), 1})
		}
		for members := range 1 << n {
			for row := (model.Row{Members: varset.Set{uint64(members)}, K: 1}); row.Limit() > 0; row.K++ {
				key := [2]int{members, row.K}
				most[key] = max(most[key], violation(&row, support)+n)
			}
		}
	})
	for key, value := range most {
		if value != n {
			t.Errorf("members %b, k %d: the fullest DAG is %v from the limit", key[0], key[1], value-n)
		}
	}
}
