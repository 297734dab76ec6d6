package pipeline

import (
	"encoding/json"

	"github.com/bnpipe/bnpipe/data"
	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/scoring"
	"github.com/bnpipe/bnpipe/solve"
)

// ReportFormat is the version of every report. Fields may be added within it.
const ReportFormat = 1

// Header opens every report.
type Header struct {
	Format  int    `json:"format"`
	Version string `json:"version"`
	Command string `json:"command"`
}

// Provenance closes a report with what it takes to repeat the run.
type Provenance struct {
	Warnings []string      `json:"warnings,omitempty"`
	Notices  []string      `json:"notices,omitempty"`
	Input    Input         `json:"input,omitzero"`
	Options  Options       `json:"options"`
	Table    *data.Summary `json:"table,omitempty"`
}

// Seconds is the wall time of each stage.
type Seconds struct {
	Read  float64 `json:"read"`
	Score float64 `json:"score"`
	Solve float64 `json:"solve"`
}

// Input identifies a file.
type Input struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256,omitempty"`
}

// Options are the settings in force, defaults included.
type Options struct {
	Score scoring.Score `json:"score,omitempty"`
	ESS   float64       `json:"ess,omitempty"`
	// MaxParents is scoring.AllParents for no limit, and nil when unknown.
	MaxParents  *int                `json:"max_parents,omitempty"`
	Constraints network.Constraints `json:"constraints,omitzero"`
	Margin      float64             `json:"margin,omitempty"`
	Table       data.Options        `json:"table,omitzero"`
	Top         int                 `json:"top,omitempty"`
	Method      solve.Method        `json:"method,omitempty"`
	Without     []solve.Technique   `json:"without,omitempty"`
	Seed        *uint64             `json:"seed,omitempty"`
	Threads     int                 `json:"threads,omitempty"`
	MemoryLimit int64               `json:"memory_limit,omitempty"`
	TimeLimit   float64             `json:"time_limit,omitempty"`
}

// Graph describes a network's structure, and a linear Gaussian one's parameters.
type Graph struct {
	Parents   Parents             `json:"parents"`
	CPDAG     []Edge              `json:"cpdag"`
	Gaussians map[string]Gaussian `json:"gaussians,omitempty"`
}

// Edge is an edge of a CPDAG.
type Edge struct {
	From     string `json:"from"`
	To       string `json:"to"`
	Directed bool   `json:"directed"`
}

// Gaussian is a normal distribution whose mean is linear in the named parents.
type Gaussian struct {
	Intercept    float64            `json:"intercept"`
	Coefficients map[string]float64 `json:"coefficients"`
	Variance     float64            `json:"variance"`
}

// Describe returns the report's view of a network.
func Describe(net *network.Network) (Graph, error) {
	dag := net.DAG()
	edges, err := dag.CPDAG()
	if err != nil {
		return Graph{}, err
	}
	graph := Graph{Parents: Parents(dag), CPDAG: []Edge{}, Gaussians: map[string]Gaussian{}}
	for _, edge := range edges {
		graph.CPDAG = append(graph.CPDAG, Edge{dag.Names[edge.From], dag.Names[edge.To], edge.Directed})
	}
	for v, gaussian := range net.Gaussians {
		coefficients := map[string]float64{}
		for i, parent := range dag.Parents[v] {
			coefficients[dag.Names[parent]] = gaussian.Coefficients[i]
		}
		graph.Gaussians[dag.Names[v]] = Gaussian{gaussian.Intercept, coefficients, gaussian.Variance}
	}
	return graph, nil
}

// Parents is a DAG that JSON shows as an object from each name to its parents.
type Parents network.DAG

// Of returns the names of a variable's parents.
func (p Parents) Of(v int) []string {
	names := make([]string, len(p.Parents[v]))
	for i, parent := range p.Parents[v] {
		names[i] = p.Names[parent]
	}
	return names
}

// MarshalJSON keeps the order of the variables, which a map would lose.
func (p Parents) MarshalJSON() ([]byte, error) {
	object := []byte("{")
	for v, name := range p.Names {
		entry, err := json.Marshal(map[string][]string{name: p.Of(v)})
		if err != nil {
			return nil, err
		}
		if v > 0 {
			object = append(object, ',')
		}
		object = append(object, entry[1:len(entry)-1]...)
	}
	return append(object, '}'), nil
}
