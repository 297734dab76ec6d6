package pipeline

import (
	"context"
	"math"
	"slices"

	"github.com/bnpipe/bnpipe/data"
	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/scoring"
)

// Fit estimates the parameters of a DAG.
func (r *Run) Fit(table *data.Table, dag network.DAG, options scoring.Options) (*network.Network, error) {
	return scoring.Fit(table, dag, r.equip(table, options))
}

// ArcStrengths returns how much score each arc's removal would cost. The DAG has
// the table's variables, in its order.
func ArcStrengths(table *data.Table, dag network.DAG, options scoring.Options) (map[network.Arc]float64, error) {
	strengths := map[network.Arc]float64{}
	for child, parents := range dag.Parents {
		with, err := scoring.Local(table, child, parents, options)
		if err != nil {
			return nil, err
		}
		for i, parent := range parents {
			without, err := scoring.Local(table, child, slices.Concat(parents[:i], parents[i+1:]), options)
			if err != nil {
				return nil, err
			}
			strengths[network.Arc{From: dag.Names[parent], To: dag.Names[child]}] = with - without
		}
	}
	return strengths, nil
}

// ReadTableFor reads a table as the variables of a network, for the given score.
func (r *Run) ReadTableFor(ctx context.Context, path string, net *network.Network, reading data.Options, score scoring.Options) (*data.Table, error) {
	reading.Like, reading.Continuous = net.Variables, score.Score.Continuous()
	if reading.Continuous {
		reading.Like = net.DAG().Network().Variables
	}
	r.recordScore(score)
	return r.ReadTable(ctx, path, reading)
}

// Evaluation is how well a network suits a table.
type Evaluation struct {
	// Score is that of the graph, with parameters taken from this table.
	Score float64 `json:"score"`
	// LogLikelihood is that of the rows under the network's own parameters. It is
	// nil if the network has none, or gives some row probability zero.
	LogLikelihood *float64 `json:"log_likelihood"`
	PerRow        *float64 `json:"log_likelihood_per_row"`
	// ImpossibleRows counts the rows of probability zero.
	ImpossibleRows int `json:"impossible_rows"`
	Rows           int `json:"rows"`
}

// Evaluate scores a network on a table that ReadTableFor gave.
func (r *Run) Evaluate(table *data.Table, net *network.Network, options scoring.Options) (Evaluation, error) {
	defer r.stage("scoring", &r.Seconds.Score)()
	score, err := scoring.Total(table, net.DAG(), options)
	evaluation := Evaluation{Score: score, Rows: table.Rows}
	hasParameters := net.Tables != nil
	if options.Score.Continuous() {
		hasParameters = net.Gaussians != nil
	}
	if err != nil || !hasParameters {
		return evaluation, err
	}
	likelihood, err := net.LogLikelihood(table.All())
	if total := likelihood.Total(); !math.IsInf(total, 0) {
		evaluation.LogLikelihood, evaluation.PerRow = &total, new(total/float64(table.Rows))
	}
	evaluation.ImpossibleRows = likelihood.Impossible
	return evaluation, err
}
