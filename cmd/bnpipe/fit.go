package main

import (
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/bnpipe/bnpipe/cmd/bnpipe/internal/units"
	"github.com/bnpipe/bnpipe/data"
	"github.com/bnpipe/bnpipe/export"
	"github.com/bnpipe/bnpipe/internal/pipeline"
	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/scoring"
)

// pairedJob is a command that takes a network and a table: fit or eval.
type pairedJob struct {
	*session
	dataPath string
	score    scoring.Options
	cpdag    bool
}

type fitReport struct {
	pipeline.Header
	pipeline.Graph
	Rows int `json:"rows"`
	pipeline.Provenance
}

const scoreOfNetwork = "bic, or bic-g for a Gaussian network"

func fitCommand(s *session) *cli.Command {
	j := &pairedJob{session: s}
	return &cli.Command{
		Name:      "fit",
		ArgsUsage: "NETWORK",
		Usage:     "estimate the probability tables of a given DAG",
		Description: `bnpipe fit graph.dot --data data.csv -o network.bif
bnpipe fit network.bif --data new.csv --score bdeu --ess 10 -o smooth.bif`,
		Flags: slices.Concat(
			group("Data", s.dataFlag("FILE the table to estimate from (required)", &j.dataPath)),
			scoreFlags(&j.score, scoreOfNetwork+"; bdeu, bds and k2 give the posterior mean, the others the maximum likelihood"),
			s.reportFlags(s.outputFlag(networkFormats, "NAME.fitted.bif"), cpdagFlag(&j.cpdag)),
			s.resourceFlags(), tableFlags(&s.reading)),
		Action: s.action(j.fit),
	}
}

// readNetwork checks the flags, reads the network and settles the score.
func (j *pairedJob) readNetwork(path string) (*network.Network, error) {
	if j.dataPath == "" {
		return nil, usageErrorf("%s needs --data FILE", j.command)
	}
	if err := j.useScore(j.score); err != nil {
		return nil, err
	}
	net, err := j.run.ReadNetwork(j.ctx, path)
	if err == nil && j.score.Score == "" && net.Gaussians != nil {
		j.score.Score = scoring.GaussianBIC
	}
	return net, err
}

func (j *pairedJob) readTable(net *network.Network) (*data.Table, error) {
	return j.run.ReadTableFor(j.ctx, j.dataPath, net, j.reading, j.score)
}

func (j *pairedJob) fit(files []string) error {
	net, err := j.readNetwork(files[0])
	if err != nil {
		return err
	}
	outputs, err := j.planNetwork(&j.score, 1, fittedName(stem(files[0])+".fitted", j.score))
	if err != nil {
		return err
	}
	table, err := j.readTable(net)
	if err != nil {
		return err
	}
	fitted, err := j.run.Fit(table, net.DAG(), j.score)
	if err != nil {
		return err
	}
	graph, err := pipeline.Describe(fitted)
	if err != nil {
		return err
	}
	report := fitReport{j.header(), graph, table.Rows, j.run.Provenance}
	what := units.Plural(len(fitted.Variables), "variable") + " to " + units.Plural(table.Rows, "row") + ", as for " + scoreName(report.Options)
	content := networkFiles{j.newPage(fitted, j.cpdag, report.Provenance, export.Fact{Label: "Fitted", Value: what}), report}
	if err := j.write(outputs, func(w io.Writer, o output) error { return content.writeFitted(w, o, table, j.score) }); err != nil {
		return err
	}
	var text summary
	text.linef("Fitted %s", what)
	text.wrote(outputs)
	return j.present(report, text.String())
}
