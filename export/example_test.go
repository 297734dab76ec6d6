package export_test

import (
	"log"
	"os"

	"github.com/bnpipe/bnpipe/export"
	"github.com/bnpipe/bnpipe/network"
)

func lawn() *network.Network {
	return &network.Network{
		Variables: []network.Variable{
			{Name: "Rain", States: []string{"no", "yes"}},
			{Name: "Water", States: []string{"off", "low, rising", "high"}, Cuts: []float64{1.5, 4}},
			{Name: "Wet grass", States: []string{"0", "1"}},
		},
		Parents: [][]int{nil, nil, {0, 1}},
		Tables:  [][]float64{{.8, .2}, {.5, .3, .2}, {.99, .01, .25, .75, .4, .6, .15, .85, .1, .9, .02, .98}},
	}
}

func ExampleBIF() {
	if err := export.BIF(os.Stdout, lawn()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// network unknown {
	// }
	// // bnpipe format 1
	// // bnpipe state Water low_rising low%2C%20rising
	// // bnpipe cuts Water 1.5 4
	// // bnpipe name Wet_grass Wet%20grass
	// variable Rain {
	//   type discrete [ 2 ] { no, yes };
	// }
	// variable Water {
	//   type discrete [ 3 ] { off, low_rising, high };
	// }
	// variable Wet_grass {
	//   type discrete [ 2 ] { 0, 1 };
	// }
	// probability ( Rain ) {
	//   table 0.8, 0.2;
	// }
	// probability ( Water ) {
	//   table 0.5, 0.3, 0.2;
	// }
	// probability ( Wet_grass | Rain, Water ) {
	//   (no, off) 0.99, 0.01;
	//   (yes, off) 0.25, 0.75;
	//   (no, low_rising) 0.4, 0.6;
	//   (yes, low_rising) 0.15, 0.85;
	//   (no, high) 0.1, 0.9;
	//   (yes, high) 0.02, 0.98;
	// }
}

func ExampleDOT() {
	net := lawn().DAG().Network()
	net.Parents[1] = []int{0}
	options := export.GraphOptions{CPDAG: true, Strengths: map[network.Arc]float64{{From: "Rain", To: "Water"}: 0.5}}
	if err := export.DOT(os.Stdout, net, options); err != nil {
		log.Fatal(err)
	}
	// Output:
	// strict digraph {
	//   // Node definitions.
	//   "Rain";
	//   "Water";
	//   "Wet grass";
	//
	//   // Edge definitions.
	//   "Rain" -> "Water" [
	//     dir=none
	//     strength=0.5
	//     penwidth=1.9
	//   ];
	//   "Rain" -> "Wet grass" [dir=none];
	//   "Water" -> "Wet grass" [dir=none];
	// }
}

func ExampleJKL() {
	domains := &network.Domains{Names: []string{"Rain", "Water"}, Sets: make([]network.Domain, 2), Decimals: 3}
	domains.Sets[0].Add(-50, nil)
	domains.Sets[1].Add(-10500, []int32{0})
	domains.Sets[1].Add(-12000, nil)
	if err := export.JKL(os.Stdout, domains); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 2
	// 0 1
	// -0.050 0
	// 1 2
	// -10.500 1 0
	// -12.000 0
}
