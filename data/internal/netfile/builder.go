package netfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bnpipe/bnpipe/network"
)

// maxArcs is the limit on the arcs of a graph.
const maxArcs = 1 << 20

// builder collects a graph by name.
type builder struct {
	net   network.Network
	index map[string]int
	// directed has every arc, with false if the file gives it no direction.
	directed map[[2]int]bool
	joins    int
}

func newBuilder() *builder {
	return &builder{index: map[string]int{}, directed: map[[2]int]bool{}}
}

// mention returns a variable's number, and adds the variable if it is new.
func (b *builder) mention(name string) int {
	v, ok := b.index[name]
	if !ok {
		v = len(b.net.Variables)
		b.index[name] = v
		b.net.Variables = append(b.net.Variables, network.Variable{Name: name})
		b.net.Parents = append(b.net.Parents, nil)
	}
	return v
}

// declare adds a variable that must be new.
func (b *builder) declare(name string) (int, error) {
	if _, ok := b.index[name]; ok {
		return 0, fmt.Errorf("variable %.40q is declared twice", name)
	}
	return b.mention(name), nil
}

// find returns the numbers of variables that must have been declared.
func (b *builder) find(names ...string) ([]int, error) {
	var found []int
	for _, name := range names {
		v, ok := b.index[name]
		if !ok {
			return nil, fmt.Errorf("variable %.40q is not declared", name)
		}
		found = append(found, v)
	}
	return found, nil
}

// join adds an arc. A repeat changes nothing.
func (b *builder) join(from, to int, directed bool) error {
	if b.joins++; b.joins > maxArcs {
		return fmt.Errorf("the graph has more than the limit of %d arcs", maxArcs)
	}
	if _, ok := b.directed[[2]int{from, to}]; ok {
		return nil
	}
	b.directed[[2]int{from, to}] = directed
	b.net.Parents[to] = append(b.net.Parents[to], from)
	return nil
}

// graph returns the network of the joined arcs. Undirected edges stand in the
// direction in which they are written. That is right for a CPDAG of ours, and
// any other is refused if it would come out as a different class.
func (b *builder) graph() (*network.Network, error) {
	for _, parents := range b.net.Parents {
		slices.Sort(parents)
	}
	edges, err := b.net.DAG().CPDAG()
	if err != nil {
		return nil, err
	}
	for _, edge := range edges {
		if edge.Directed && !b.directed[[2]int{edge.From, edge.To}] {
			return nil, fmt.Errorf("the edge between %.40q and %.40q has no direction, and needs one: give a DAG",
				b.net.Variables[edge.From].Name, b.net.Variables[edge.To].Name)
		}
	}
	return &b.net, nil
}

func parseNumber(word string) (float64, error) {
	x, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsNaN(x) {
		return 0, fmt.Errorf("expected a number, found %.40q", word)
	}
	return x, nil
}

// parseNumbers reads numbers that are separated by white space.
func parseNumbers(text string) ([]float64, error) {
	var numbers []float64
	for word := range strings.FieldsSeq(text) {
		x, err := parseNumber(word)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

// checkStates confirms that a variable has states, and one for each of its bins.
func checkStates(variable network.Variable) error {
	if len(variable.States) == 0 {
		return errors.New("it has no states")
	}
	if len(variable.Cuts) >= len(variable.States) {
		return fmt.Errorf("it has %d cut points for %d states", len(variable.Cuts), len(variable.States))
	}
	return nil
}

// withParents returns the network in which each declared variable has the named parents.
func (b *builder) withParents(names [][]string) (*network.Network, error) {
	for v := range names {
		var err error
		if b.net.Parents[v], err = b.find(names[v]...); err != nil {
			return nil, fmt.Errorf("among the parents of %.40q: %w", b.net.Variables[v].Name, err)
		}
	}
	return &b.net, nil
}
