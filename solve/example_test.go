package solve_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/solve"
)

// Each variable would like the other as a parent, and only one can have it.
func rainAndGrass() *network.Domains {
	domains := &network.Domains{Names: []string{"rain", "grass"}, Sets: make([]network.Domain, 2), Decimals: 1}
	domains.Sets[0].Add(-100, nil)
	domains.Sets[0].Add(-85, []int32{1})
	domains.Sets[1].Add(-120, nil)
	domains.Sets[1].Add(-95, []int32{0})
	return domains
}

func ExampleSolve() {
	result, err := solve.Solve(context.Background(), rainAndGrass(), solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Score, result.DAG.Parents)
	// Output: optimal -19.5 [[] [0]]
}

func ExampleTop() {
	results, err := solve.Top(context.Background(), rainAndGrass(), 5, solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range results {
		fmt.Println(result.Score, result.DAG.Parents)
	}
	// Output:
	// -19.5 [[] [0]]
	// -22 [[] []]
}
