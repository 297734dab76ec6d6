package network_test

import (
	"fmt"
	"log"

	"github.com/bnpipe/bnpipe/network"
)

func ExampleCompare() {
	names := []string{"rain", "wet", "sprinkler"}
	learned := network.DAG{Names: names, Parents: [][]int{nil, {0}, nil}}
	truth := network.DAG{Names: names, Parents: [][]int{nil, {0, 2}, nil}}
	comparison, err := network.Compare(learned, truth)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("shd", comparison.SHD)
	for _, d := range comparison.Differences {
		fmt.Printf("%s, %s: %s instead of %s\n", d.From, d.To, d.Graph, d.Reference)
	}
	// Output:
	// shd 2
	// rain, wet: -- instead of ->
	// sprinkler, wet: none instead of ->
}
