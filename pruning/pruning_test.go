package pruning

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func ExampleDominated() {
	fmt.Println(Dominated(-100, -100, 0), Dominated(-99, -100, 0))
	fmt.Println(Dominated(-105, -100, 5), Dominated(-106, -100, 5))
	// Output:
	// true false
	// false true
}

func ExamplePenalised_ParentReach() {
	// The best subset scores -35, and the penalty is 10 already.
	reach := Penalised{Score: -40, Penalty: 10}.ParentReach(-35)
	fmt.Println(reach.Admits(3), reach.Admits(4))
	// Output: true false
}

func TestReach(t *testing.T) {
	for _, c := range []struct{ got, want Reach }{
		{Penalised{Penalty: 10, Ceiling: -20}.ParentReach(-35), 1},
		{Penalised{Penalty: 10, Ceiling: -20, Allowance: 5}.ParentReach(-35), 2},
		{Penalised{Penalty: 10, Ceiling: -40}.ParentReach(-35), None},
		{Penalised{Penalty: 0}.ParentReach(0), Any},
		{Penalised{Penalty: 1e-9}.ParentReach(-1), Any},
		// The gap is 25, which pays for children of up to 3 states.
		{Penalised{Score: -35, Penalty: 10}.ChildReach(), 3},
		{Penalised{Score: -35, Penalty: 10, Ceiling: -20}.ChildReach(), 1},
	} {
		if c.got != c.want {
			t.Errorf("got %d, want %d", c.got, c.want)
		}
	}
	if !Any.Admits(1<<16) || None.Admits(1) {
		t.Error("Any admits every variable, and None none")
	}
}

// marginal is the BDeu term of one parent configuration, row by row.
func marginal(counts []int, prior float64) float64 {
	score, seen := 0.0, 0.0
	for _, count := range counts {
		for i := range count {
			score += math.Log((prior/float64(len(counts)) + float64(i)) / (prior + seen))
			seen++
		}
	}
	return score
}

func occurring(counts []int) []int {
	counts = slices.DeleteFunc(slices.Clone(counts), func(count int) bool { return count == 0 })
	slices.SortFunc(counts, func(a, b int) int { return b - a })
	return counts
}

// One configuration's atoms are split in any way, under any smaller prior.
func TestDirichletBoundsHoldForEverySplit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	tighter := 0
	for range 20_000 {
		states, prior := 2+random.IntN(3), math.Exp(12*random.Float64()-8)
		family := Dirichlet{ParentCells: 1, States: states, LogStates: math.Log(float64(states))}
		whole, parts := make([]int, states), [][]int{make([]int, states), make([]int, states)}
		var charged Surcharge
		for range 1 + random.IntN(3) {
			atom, part := make([]int, states), parts[random.IntN(2)]
			for range 1 + random.IntN(9) {
				state := random.IntN(1 + random.IntN(states))
				atom[state]++
				part[state]++
				whole[state]++
			}
			var excess float64
			charged, excess = AtomSurcharge(occurring(atom), states, prior)
			family.Ceiling += Likelihood(occurring(atom)) + excess
		}
		family.Cells = len(occurring(whole))
		smaller := prior / float64(1+random.IntN(2)*random.IntN(100))
		score, cells, atoms := marginal(parts[0], smaller)+marginal(parts[1], smaller), CellBound(family.Cells, family.LogStates), family.AtomBound(charged)
		if score > atoms+1e-9 || atoms > cells {
			t.Fatalf("%v under %g scores %g, with bounds %g and %g", parts, smaller, score, atoms, cells)
		}
		if atoms < cells-1 {
			tighter++
		}
	}
	if tighter < 10_000 {
		t.Errorf("the atom bound was tighter only %d times", tighter)
	}
}
