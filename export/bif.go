package export

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bnpipe/bnpipe/internal/escape"
	"github.com/bnpipe/bnpipe/network"
)

// bifFormat is the version of the comments that BIF adds.
const bifFormat = 1

// maxFilledCells bounds a table that filler states have made larger than the
// network's own: each constant parent doubles its rows.
const maxFilledCells = 1 << 24

// BIF writes a network with tables in the layout that bnlearn and pgmpy load.
// Names that those cannot read are changed, and a variable with one state gets a
// second of probability 0. Comments record both, and the cut points, so that
// data.ReadNetwork returns the network as it was.
func BIF(w io.Writer, net *network.Network) error {
	if err := checkTables(net, "BIF"); err != nil {
		return err
	}
	b := bifWriter{printer: newPrinter(w), net: net, names: bifNames(net.DAG().Names, bifVariable)}
	for _, variable := range net.Variables {
		states := variable.States
		if len(states) == 1 {
			states = []string{states[0], "unused"}
		}
		b.states = append(b.states, bifNames(states, bifState))
	}
	if err := b.checkFilledSizes(); err != nil {
		return err
	}
	b.printf("network unknown {\n}\n// bnpipe format %d\n", bifFormat)
	for v := range net.Variables {
		b.comments(v)
	}
	for v, states := range b.states {
		b.printf("variable %s {\n  type discrete [ %d ] { %s };\n}\n", b.names[v], len(states), strings.Join(states, ", "))
	}
	for v := range net.Variables {
		b.table(v)
	}
	return b.flush()
}

type bifWriter struct {
	printer
	net    *network.Network
	names  []string   // as written
	states [][]string // as written, with fillers
}

func (b bifWriter) checkFilledSizes() error {
	for v, parents := range b.net.Parents {
		cells := float64(len(b.states[v]))
		for _, parent := range parents {
			cells *= float64(len(b.states[parent]))
		}
		if cells > float64(max(maxFilledCells, 2*len(b.net.Tables[v]))) {
			return fmt.Errorf("the table of %q would have %.0f probabilities in BIF, where each constant parent needs a second state",
				b.net.Variables[v].Name, cells)
		}
	}
	return nil
}

func (b bifWriter) comments(v int) {
	variable, name := b.net.Variables[v], b.names[v]
	if name != variable.Name {
		b.printf("// bnpipe name %s %s\n", name, bifOriginal(variable.Name))
	}
	for s, state := range b.states[v] {
		if s == len(variable.States) {
			b.printf("// bnpipe filler %s %s\n", name, state)
		} else if state != variable.States[s] {
			b.printf("// bnpipe state %s %s %s\n", name, state, bifOriginal(variable.States[s]))
		}
	}
	if len(variable.Cuts) > 0 {
		b.printf("// bnpipe cuts %s %s\n", name, numbers(variable.Cuts, " "))
	}
}

// bifOriginal leaves nothing in a name that a careless reader of comments could trip on.
func bifOriginal(name string) string {
	return escape.Percent(name, func(r rune) bool { return !isWordRune(r) && !strings.ContainsRune(".-+<=>", r) })
}

func (b bifWriter) table(v int) {
	parents := b.net.Parents[v]
	if len(parents) == 0 {
		b.printf("probability ( %s ) {\n  table %s;\n}\n", b.names[v], b.row(v, nil))
		return
	}
	b.printf("probability ( %s | %s ) {\n", b.names[v], strings.Join(pick(b.names, parents), ", "))
	arities, labels := make([]int, len(parents)), make([]string, len(parents))
	for i, parent := range parents {
		arities[i] = len(b.states[parent])
	}
	for states := range configurations(arities) {
		for i, parent := range parents {
			labels[i] = b.states[parent][states[i]]
		}
		b.printf("  (%s) %s;\n", strings.Join(labels, ", "), b.row(v, states))
	}
	b.printf("}\n")
}

func (b bifWriter) row(v int, parentStates []int) string {
	row := tableRow(b.net, v, parentStates)
	if row == nil {
		arity := len(b.net.Variables[v].States)
		row = slices.Repeat([]float64{1 / float64(arity)}, arity)
	}
	if len(row) == 1 {
		row = []float64{row[0], 0}
	}
	return numbers(row, ", ")
}
