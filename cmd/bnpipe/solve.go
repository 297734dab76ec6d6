package main

import (
	"reflect"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/bnpipe/bnpipe/internal/pipeline"
	"github.com/bnpipe/bnpipe/scoring"
)

type solveJob struct {
	*session
	source      pipeline.ScoredTable
	restriction scoring.Options
	search      pipeline.Search
	cpdag       bool
}

func solveCommand(s *session) *cli.Command {
	j := &solveJob{session: s}
	return &cli.Command{
		Name:      "solve",
		ArgsUsage: "SCORES",
		Usage:     "find the optimal DAG for a score file",
		Description: `bnpipe solve data.jkl --time-limit 60
bnpipe solve data.pss --data data.csv -o network.bif`,
		Flags: slices.Concat(
			group("Data",
				s.dataFlag("FILE the scored table, for names and probability tables", &j.source.Path),
				switchFlag("any-data", "accept a table that the scores did not come from", &j.source.Unchecked)),
			scoreFlags(&j.source.Score, "that of the file; it says how to fit --data",
				parentLimitFlag(&j.restriction, "K|all leave out the file's sets with more parents")),
			s.reportFlags(s.outputFlag(networkFormats, "NAME.learned.dot, and with --data NAME.learned.bif"), cpdagFlag(&j.cpdag)),
			s.limitFlags(), constraintFlags(s, &j.restriction.Constraints), listSearchFlags(&j.search), tableFlags(&s.reading)),
		Action: s.action(j.solve),
	}
}

func (j *solveJob) solve(files []string) error {
	j.salvages = true
	j.source.Reading = j.reading
	if j.source.Path == "" && !reflect.ValueOf(j.source).IsZero() {
		return usageErrorf("--score, --ess and the flags about a table need --data")
	}
	if err := j.useScore(j.source.Score); err != nil {
		return err
	}
	d := delivery{name: stem(files[0]) + ".learned", cpdag: j.cpdag, score: j.source.Score}
	if err := j.planOutputs(&d); err != nil {
		return err
	}
	domains, err := j.run.ReadScores(j.ctx, files[0])
	if err != nil {
		return err
	}
	d.rows = domains.Origin.Rows
	if j.source.Path != "" {
		if d.table, d.score, err = j.run.ReadScoredTable(j.ctx, domains, j.source); err != nil {
			return err
		}
		d.rows = d.table.Rows
		// Only now is it known whether the score is Gaussian.
		if err := j.planOutputs(&d); err != nil {
			return err
		}
	}
	solved, err := j.run.Solve(j.ctx, domains, d.table, j.restriction, j.search)
	if err != nil {
		return err
	}
	return j.deliver(d, solved)
}

func (j *solveJob) planOutputs(d *delivery) (err error) {
	if j.source.Path == "" {
		d.outputs, err = j.planNetwork(nil, j.search.Top, d.name+".dot")
	} else {
		d.outputs, err = j.planNetwork(&d.score, j.search.Top, fittedName(d.name, d.score), d.name+".dot")
	}
	return err
}
