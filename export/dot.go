package export

import (
	"io"
	"strings"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/encoding"
	"gonum.org/v1/gonum/graph/encoding/dot"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/bnpipe/bnpipe/internal/escape"
	"github.com/bnpipe/bnpipe/network"
)

// DOT writes the graph for Graphviz, under the variables' own names.
func DOT(w io.Writer, net *network.Network, options GraphOptions) error {
	arcs, err := shownArcs(net, options)
	if err != nil {
		return err
	}
	g := simple.NewDirectedGraph()
	for v, variable := range net.Variables {
		g.AddNode(dotNode{Node: simple.Node(v), variable: variable})
	}
	for _, a := range arcs {
		g.SetEdge(dotEdge{Edge: simple.Edge{F: g.Node(int64(a.From)), T: g.Node(int64(a.To))}, shown: a})
	}
	text, err := dot.Marshal(g, "", "", "  ")
	if err != nil {
		return err
	}
	_, err = w.Write(append(text, '\n'))
	return err
}

type dotNode struct {
	graph.Node
	variable network.Variable
}

// DOTID always quotes: gonum would pass <b> through as markup, and "b" as b.
func (n dotNode) DOTID() string { return escape.DOT(n.variable.Name) }

func (n dotNode) Attributes() []encoding.Attribute {
	var attributes []encoding.Attribute
	// Graphviz expands entities in a label, and takes a leading % for a name of its own.
	label := strings.NewReplacer("&", "&amp;", "\r\n", "\n", "\r", "\n", "\t", " ", "\x7f", "\u2421", "\uFFFD", "&#65533;").
		Replace(visible(n.variable.Name))
	if label != n.variable.Name || strings.HasPrefix(label, "%") {
		attributes = append(attributes, encoding.Attribute{Key: "label", Value: escape.DOT(label)})
	}
	if len(n.variable.Cuts) > 0 {
		attributes = append(attributes, encoding.Attribute{Key: "cuts", Value: escape.DOT(numbers(n.variable.Cuts, " "))})
	}
	return attributes
}

type dotEdge struct {
	graph.Edge
	shown arc
}

func (e dotEdge) Attributes() []encoding.Attribute {
	var attributes []encoding.Attribute
	if !e.shown.Directed {
		attributes = append(attributes, encoding.Attribute{Key: "dir", Value: "none"})
	}
	if e.shown.weighted {
		attributes = append(attributes,
			encoding.Attribute{Key: "strength", Value: number(e.shown.strength)},
			encoding.Attribute{Key: "penwidth", Value: rounded(e.shown.width)})
	}
	return attributes
}
