package scoring_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/bnpipe/bnpipe/data"
	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/scoring"
)

func weather() *data.Table {
	text := "rain,wet\n" + strings.Repeat("no,no\n", 12) + strings.Repeat("no,yes\n", 4) + strings.Repeat("yes,yes\n", 8)
	table, _, err := data.ReadTable(context.Background(), "-", data.Options{Stdin: strings.NewReader(text)})
	if err != nil {
		log.Fatal(err)
	}
	return table
}

func ExampleDomains() {
	domains, _, err := scoring.Domains(context.Background(), weather(), scoring.Options{Score: scoring.BIC, MaxParents: new(1)})
	if err != nil {
		log.Fatal(err)
	}
	for child, domain := range domains.Sets {
		for i := range domain.Len() {
			fmt.Printf("%s %v %.3f\n", domains.Names[child], domain.Parents(i), domains.Float(domain.Score(i)))
		}
	}
	// Output:
	// rain [1] -10.816
	// rain [] -16.865
	// wet [0] -12.175
	// wet [] -18.225
}

func ExampleFit() {
	dag := network.DAG{Names: []string{"rain", "wet"}, Parents: [][]int{nil, {0}}}
	fitted, err := scoring.Fit(weather(), dag, scoring.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(fitted.Tables[1])
	// Output: [0.75 0.25 0 1]
}
