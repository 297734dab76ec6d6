package network

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

func graphOf(variables int, arcs ...[2]int) DAG {
	g := DAG{Parents: make([][]int, variables)}
	for v := range variables {
		g.Names = append(g.Names, string(rune('a'+v)))
	}
	for _, arc := range arcs {
		g.Parents[arc[1]] = append(g.Parents[arc[1]], arc[0])
	}
	return g
}

func vStructures(g DAG) string {
	var found []string
	for child, parents := range g.Parents {
		for _, a := range parents {
			for _, b := range parents {
				if a < b && !slices.Contains(g.Parents[a], b) && !slices.Contains(g.Parents[b], a) {
					found = append(found, fmt.Sprint(a, child, b))
				}
			}
		}
	}
	slices.Sort(found)
	return fmt.Sprint(found)
}

// An arc is reversible if some acyclic orientation with the same v-structures reverses it.
func TestCPDAGEqualsItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		order := random.Perm(6)
		var arcs [][2]int
		for i, from := range order {
			for _, to := range order[i+1:] {
				if len(arcs) < 9 && random.IntN(2) == 0 {
					arcs = append(arcs, [2]int{from, to})
				}
			}
		}
		g, reversible := graphOf(6, arcs...), 0
		for flips := range 1 << len(arcs) {
			turned := slices.Clone(arcs)
			for i := range turned {
				if flips>>i&1 == 1 {
					slices.Reverse(turned[i][:])
				}
			}
			other := graphOf(6, turned...)
			if _, err := other.Order(); err == nil && vStructures(other) == vStructures(g) {
				reversible |= flips
			}
		}
		edges, err := g.CPDAG()
		if err != nil || len(edges) != len(arcs) {
			t.Fatalf("%v: %v, %v", arcs, edges, err)
		}
		for i, arc := range arcs {
			if want := (Edge{From: arc[0], To: arc[1], Directed: reversible>>i&1 == 0}); !slices.Contains(edges, want) {
				t.Fatalf("%v: %v lacks %v", arcs, edges, want)
			}
		}
	}
}

func TestCPDAGOfCycle(t *testing.T) {
	_, err := graphOf(2, [2]int{0, 1}, [2]int{1, 0}).CPDAG()
	if _, ok := errors.AsType[*CycleError](err); !ok {
		t.Errorf("got %v", err)
	}
}

func TestCompare(t *testing.T) {
	chain := graphOf(4, [2]int{0, 1}, [2]int{1, 2})
	reordered := DAG{Names: []string{"d", "c", "b", "a"}, Parents: [][]int{nil, nil, {1}, {2}}}
	collider := graphOf(4, [2]int{0, 1}, [2]int{2, 1})
	for _, c := range []struct {
		graph, reference DAG
		want             Comparison
	}{
		{chain, reordered, Comparison{0, 1, 1, 1, 1, []Difference{}}},
		{graphOf(4), chain, Comparison{2, 1, 0, 1, 0, []Difference{{"a", "b", LinkNone, LinkUndirected}, {"b", "c", LinkNone, LinkUndirected}}}},
		{chain, collider, Comparison{2, 0, 0, 1, 1, []Difference{{"a", "b", LinkUndirected, LinkForward}, {"b", "c", LinkUndirected, LinkBackward}}}},
		{graphOf(4, [2]int{0, 1}, [2]int{2, 1}, [2]int{1, 3}), collider, Comparison{1, 2.0 / 3, 1, 2.0 / 3, 1, []Difference{{"b", "d", LinkForward, LinkNone}}}},
	} {
		if got, err := Compare(c.graph, c.reference); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("got %v, %v; want %v", got, err, c.want)
		}
	}
	if _, err := Compare(graphOf(3), chain); err == nil || err.Error() != `variable "d" is in the second network only` {
		t.Errorf("got %v", err)
	}
}
