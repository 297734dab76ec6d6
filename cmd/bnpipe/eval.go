package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/bnpipe/bnpipe/cmd/bnpipe/internal/units"
	"github.com/bnpipe/bnpipe/internal/pipeline"
)

type evalReport struct {
	pipeline.Header
	pipeline.Evaluation
	pipeline.Provenance
}

func evalCommand(s *session) *cli.Command {
	j := &pairedJob{session: s}
	return &cli.Command{
		Name:      "eval",
		ArgsUsage: "NETWORK",
		Usage:     "give a network's score and log-likelihood on a table",
		Description: `bnpipe eval network.bif --data held-out.csv
bnpipe eval graph.dot --data data.csv --score bdeu --json`,
		Flags: slices.Concat(
			group("Data", s.dataFlag("FILE the table to evaluate on (required)", &j.dataPath)),
			scoreFlags(&j.score, scoreOfNetwork), s.reportFlags(), s.resourceFlags(), tableFlags(&s.reading)),
		Action: s.action(j.eval),
	}
}

func (j *pairedJob) eval(files []string) error {
	net, err := j.readNetwork(files[0])
	if err != nil {
		return err
	}
	table, err := j.readTable(net)
	if err != nil {
		return err
	}
	result, err := j.run.Evaluate(table, net, j.score)
	if err != nil {
		return err
	}
	var text summary
	text.linef("%s %.6f on %s", scoreName(j.run.Provenance.Options), result.Score, units.Plural(result.Rows, "row"))
	switch {
	case result.LogLikelihood != nil:
		text.linef("log-likelihood %.6f (%.6f a row) under the network's own parameters", *result.LogLikelihood, *result.PerRow)
	case result.ImpossibleRows > 0:
		text.linef("log-likelihood -Inf: the network gives %s probability 0; fit --score bdeu leaves no zeros", units.Plural(result.ImpossibleRows, "row"))
	default:
		text.linef("No log-likelihood, since %s has no parameters for it; bnpipe fit adds them", files[0])
	}
	return j.present(evalReport{j.header(), result, j.run.Provenance}, text.String())
}
