package network

import (
	"fmt"
	"hash/fnv"
	"iter"
	"math"
	"slices"
	"strings"
	"testing"
)

// wetGrass lists the child first, so that the order of sampling matters.
func wetGrass() *Network {
	return &Network{
		Variables: []Variable{
			{Name: "grass", States: []string{"dry", "wet"}},
			{Name: "rain", States: []string{"no", "yes"}},
			{Name: "sprinkler", States: []string{"off", "low", "high"}},
		},
		Parents: [][]int{{1, 2}, nil, {1}},
		Tables:  [][]float64{{1, 0, .25, .75, .4, .6, .15, .85, .1, .9, 0, 1}, {.8, .2}, {.5, .3, .2, .9, .07, .03}},
	}
}

func linearPair() *Network {
	return &Network{
		Variables: []Variable{{Name: "y"}, {Name: "x"}},
		Parents:   [][]int{{1}, nil},
		Gaussians: []Gaussian{{Intercept: 1, Coefficients: []float64{-2}, Variance: 9}, {Intercept: 5, Variance: 0.25}},
	}
}

func sampleOf(t *testing.T, net *Network, rows int, seed uint64) iter.Seq[Row] {
	t.Helper()
	sample, err := net.Sample(rows, seed)
	if err != nil {
		t.Fatal(err)
	}
	return sample
}

func TestSampleFollowsTables(t *testing.T) {
	const rows = 200_000
	net := wetGrass()
	var counts [12]float64
	for row := range sampleOf(t, net, rows, 1) {
		counts[row.States[0]+2*row.States[1]+4*row.States[2]]++
	}
	for cell, count := range counts {
		rain, sprinkler := cell/2%2, cell/4
		want := rows * net.Tables[0][cell] * net.Tables[1][rain] * net.Tables[2][3*rain+sprinkler]
		if math.Abs(count-want) > 4*math.Sqrt(want) {
			t.Errorf("cell %d: %v rows, want about %v", cell, count, want)
		}
	}
}

func TestSampleFollowsGaussians(t *testing.T) {
	const rows = 200_000
	var got [6]float64
	for row := range sampleOf(t, linearPair(), rows, 1) {
		x, y := (row.Values[1]-5)/0.5, (row.Values[0]-1+2*row.Values[1])/3
		for i, moment := range []float64{x, y, x * y, x * x, y * y, x * x * x * x / 3} {
			got[i] += moment / rows
		}
	}
	for i, want := range []float64{0, 0, 0, 1, 1, 1} {
		if math.Abs(got[i]-want) > 0.025 {
			t.Errorf("moment %d is %v, want %v", i, got[i], want)
		}
	}
}

// Published studies name a seed, so these digests must never change.
func TestSampleIsPinned(t *testing.T) {
	for _, c := range []struct {
		net  *Network
		seed uint64
		want uint32
	}{{wetGrass(), 1, 2881595311}, {wetGrass(), 2, 2811591923}, {linearPair(), 1, 2690186844}} {
		sample := sampleOf(t, c.net, 1000, c.seed)
		for range 2 {
			digest := fnv.New32a()
			for row := range sample {
				fmt.Fprintln(digest, row.States, row.Values)
			}
			if digest.Sum32() != c.want {
				t.Errorf("seed %d: digest %d, want %d", c.seed, digest.Sum32(), c.want)
			}
		}
	}
}

func TestLogLikelihood(t *testing.T) {
	rows := []Row{{States: []int{1, 1, 1}}, {States: []int{0, 0, 2}}, {States: []int{1, 0, 0}}}
	got, err := wetGrass().LogLikelihood(slices.Values(rows))
	want := math.Log(.85*.2*.07) + math.Log(.1*.8*.2)
	if err != nil || got.Rows != 3 || got.Impossible != 1 || math.Abs(got.Possible-want) > 1e-12 || !math.IsInf(got.Total(), -1) {
		t.Errorf("got %+v, %v; want %v", got, err, want)
	}
	got, err = linearPair().LogLikelihood(slices.Values([]Row{{Values: []float64{-5, 6}}}))
	want = -math.Log(2*math.Pi*3*0.5) - 2 - 2 // both are two deviations off
	if err != nil || math.Abs(got.Total()-want) > 1e-12 {
		t.Errorf("got %+v, %v; want %v", got, err, want)
	}
	for _, row := range []Row{{}, {States: []int{0, 2, 0}}, {Values: []float64{0, math.NaN()}}} {
		for _, net := range []*Network{wetGrass(), linearPair()} {
			if _, err := net.LogLikelihood(slices.Values([]Row{row})); err == nil {
				t.Errorf("%v was accepted", row)
			}
		}
	}
}

func TestMalformedNetworksAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Network){
		"bare graph":            func(n *Network) { n.Tables = nil },
		"two variables":         func(n *Network) { n.Variables[1].Name = "grass" },
		"two states":            func(n *Network) { n.Variables[1].States[1] = "no" },
		"cut points":            func(n *Network) { n.Variables[2].Cuts = []float64{2, 1} },
		"parent lists":          func(n *Network) { n.Parents = nil },
		"not in the graph":      func(n *Network) { n.Parents[1] = []int{3} },
		`parent "rain" twice`:   func(n *Network) { n.Parents[0][1] = 1 },
		"cycle":                 func(n *Network) { n.Parents[1] = []int{0} },
		"for each variable":     func(n *Network) { n.Tables = n.Tables[:2] },
		"the states call for 2": func(n *Network) { n.Tables[1] = []float64{1} },
		"sums to 1.2":           func(n *Network) { n.Tables[1][0] = 1 },
		"NaN is not":            func(n *Network) { n.Tables[1][0] = math.NaN() },
		"0 coefficients":        func(n *Network) { n.Tables, n.Gaussians = nil, make([]Gaussian, 3) },
	} {
		net := wetGrass()
		spoil(net)
		if _, err := net.Sample(1, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
