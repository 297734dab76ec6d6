package netfile

import (
	"errors"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/bnpipe/bnpipe/internal/escape"
	"github.com/bnpipe/bnpipe/network"
)

// maxDOTNesting is the limit on subgraphs within subgraphs.
const maxDOTNesting = 100

// parseDOT names variables by the nodes' identifiers, and not by their labels.
func parseDOT(text string) (*network.Network, error) {
	// gonum recurses on each of these, and a stack cannot overflow gracefully.
	if strings.Count(text, "{")+strings.Count(text, "->")+strings.Count(text, "--") > maxArcs {
		return nil, fmt.Errorf("the graph has more than the limit of %d arcs and subgraphs", maxArcs)
	}
	file, err := dot.ParseString(text + "\n")
	if err != nil {
		first, _, _ := strings.Cut(err.Error(), "\n")
		return nil, fmt.Errorf("not valid DOT: %.200s", first)
	}
	if len(file.Graphs) != 1 || !file.Graphs[0].Directed {
		return nil, errors.New("expected one digraph")
	}
	r := dotReader{builder: newBuilder()}
	if _, err := r.statements(file.Graphs[0].Stmts, dotScope{}); err != nil {
		return nil, err
	}
	return r.graph()
}

type dotReader struct{ *builder }

// dotScope is what a subgraph inherits.
type dotScope struct {
	depth int
	dir   string
	style string
}

// withEdge returns the scope with the given edge attributes in force.
func (s dotScope) withEdge(attributes []*ast.Attr) dotScope {
	for _, attribute := range attributes {
		switch value := escape.UnDOT(attribute.Val); escape.UnDOT(attribute.Key) {
		case "dir":
			s.dir = value
		case "style":
			s.style = value
		}
	}
	return s
}

// statements returns the variables that they mention.
func (r dotReader) statements(statements []ast.Stmt, scope dotScope) ([]int, error) {
	if scope.depth++; scope.depth > maxDOTNesting {
		return nil, fmt.Errorf("subgraphs are nested deeper than the limit of %d", maxDOTNesting)
	}
	var all []int
	seen := map[int]bool{}
	for _, statement := range statements {
		var mentioned []int
		var err error
		switch s := statement.(type) {
		case *ast.AttrStmt:
			if s.Kind == ast.EdgeKind {
				scope = scope.withEdge(s.Attrs)
			}
		case *ast.NodeStmt:
			mentioned, err = r.node(s)
		case *ast.EdgeStmt:
			mentioned, err = r.chain(s, scope)
		case *ast.Subgraph:
			mentioned, err = r.statements(s.Stmts, scope)
		}
		if err != nil {
			return nil, err
		}
		for _, v := range mentioned {
			if !seen[v] {
				all, seen[v] = append(all, v), true
			}
		}
	}
	return all, nil
}

func (r dotReader) node(s *ast.NodeStmt) (mentioned []int, err error) {
	v := r.mention(escape.UnDOT(s.Node.ID))
	for _, attribute := range s.Attrs {
		if attribute.Key == "cuts" {
			r.net.Variables[v].Cuts, err = parseNumbers(escape.UnDOT(attribute.Val))
		}
	}
	return []int{v}, err
}

func (r dotReader) vertex(vertex ast.Vertex, scope dotScope) ([]int, error) {
	switch v := vertex.(type) {
	case *ast.Node:
		return []int{r.mention(escape.UnDOT(v.ID))}, nil
	case *ast.Subgraph:
		return r.statements(v.Stmts, scope)
	}
	return nil, nil
}

// chain reads a statement such as a -> {b c} -> d.
func (r dotReader) chain(s *ast.EdgeStmt, scope dotScope) ([]int, error) {
	tails, err := r.vertex(s.From, scope)
	mentioned := tails
	for edge := s.To; edge != nil && err == nil; edge = edge.To {
		var heads []int
		if heads, err = r.vertex(edge.Vertex, scope); err != nil {
			break
		}
		drawn := scope.withEdge(s.Attrs)
		if !edge.Directed {
			drawn.dir = "none"
		}
		err = r.joinAll(tails, heads, drawn)
		tails, mentioned = heads, append(mentioned, heads...)
	}
	return mentioned, err
}

// joinAll takes the arcs as they would be drawn.
func (r dotReader) joinAll(tails, heads []int, drawn dotScope) error {
	if strings.Contains(drawn.style, "invis") {
		return nil
	}
	if drawn.dir == "back" {
		tails, heads = heads, tails
	}
	for _, tail := range tails {
		for _, head := range heads {
			if err := r.join(tail, head, drawn.dir != "none" && drawn.dir != "both"); err != nil {
				return err
			}
		}
	}
	return nil
}
