package pipeline

import (
	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/scoring"
	"github.com/bnpipe/bnpipe/solve"
)

// NetworkReport is the report of learn and solve.
type NetworkReport struct {
	Header
	Status    solve.Status `json:"status"`
	StoppedBy StopReason   `json:"stopped_by,omitempty"`
	Score     float64      `json:"score"`
	Bound     *float64     `json:"bound"`
	Graph
	// AtParentLimit names the variables that a higher limit might give more parents.
	AtParentLimit []string `json:"at_parent_limit"`
	Top           []Ranked `json:"top,omitempty"`
	TopExact      *bool    `json:"top_exact,omitempty"`
	ParentSets    int      `json:"parent_sets"`
	// Rows is nil for a score file that does not tell.
	Rows    *int           `json:"rows"`
	Nodes   int64          `json:"nodes"`
	Pruning *scoring.Stats `json:"pruning,omitempty"`
	Seconds Seconds        `json:"seconds"`
	Provenance
}

// Ranked is one of a list of the best networks.
type Ranked struct {
	Rank  int     `json:"rank"`
	Score float64 `json:"score"`
	Graph
}

// Report describes a search. The network is its best, fitted or not; rows is 0 when unknown.
func (r *Run) Report(header Header, solved *Solved, net *network.Network, rows int) (*NetworkReport, error) {
	graph, err := Describe(net)
	if err != nil {
		return nil, err
	}
	best, options := solved.Networks[0], r.Provenance.Options
	report := &NetworkReport{
		Header: header, Status: solved.Status(), StoppedBy: solved.StoppedBy,
		Score: best.Score, Bound: solved.Bound, Graph: graph, AtParentLimit: atParentLimit(best.DAG, options),
		ParentSets: solved.ParentSets, Nodes: best.Nodes, Pruning: solved.Pruning,
		Seconds: r.Seconds, Provenance: r.Provenance,
	}
	if rows > 0 {
		report.Rows = &rows
	}
	if options.Top == 0 {
		return report, nil
	}
	report.TopExact = new(solved.ListExact && solved.StoppedBy == "")
	for i, result := range solved.Networks {
		if graph, err = Describe(result.DAG.Network()); err != nil {
			return nil, err
		}
		report.Top = append(report.Top, Ranked{i + 1, result.Score, graph})
	}
	return report, nil
}

func atParentLimit(dag network.DAG, options Options) []string {
	names := []string{}
	for v, name := range dag.Names {
		_, hasOwnLimit := options.Constraints.MaxParents[name]
		count := len(dag.Parents[v])
		if !hasOwnLimit && options.MaxParents != nil && count == *options.MaxParents && 0 < count && count < len(dag.Names)-1 {
			names = append(names, name)
		}
	}
	return names
}
