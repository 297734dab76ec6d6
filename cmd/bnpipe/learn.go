package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/bnpipe/bnpipe/internal/pipeline"
	"github.com/bnpipe/bnpipe/scoring"
)

type learnJob struct {
	*session
	score  scoring.Options
	search pipeline.Search
	cpdag  bool
}

func learnCommand(s *session) *cli.Command {
	j := &learnJob{session: s}
	return &cli.Command{
		Name:      "learn",
		ArgsUsage: "DATA",
		Usage:     "find the optimal network for a table",
		Description: `bnpipe learn data.csv --score bic --max-parents 5
bnpipe learn data.xlsx --drop id --require 'Smoking->Cancer' -o report.html
bnpipe learn data.parquet --time-limit 10m --json`,
		Flags: slices.Concat(
			modelFlags(&j.score),
			s.reportFlags(s.outputFlag(networkFormats, "NAME.learned.bif and NAME.learned.dot"), cpdagFlag(&j.cpdag)),
			s.limitFlags(), constraintFlags(s, &j.score.Constraints), tableFlags(&s.reading), listSearchFlags(&j.search)),
		Action: s.action(j.learn),
	}
}

func (j *learnJob) learn(files []string) error {
	j.salvages = true
	if err := j.useScore(j.score); err != nil {
		return err
	}
	name := stem(files[0]) + ".learned"
	outputs, err := j.planNetwork(&j.score, j.search.Top, fittedName(name, j.score), name+".dot")
	if err != nil {
		return err
	}
	table, err := j.run.ReadTable(j.ctx, files[0], j.reading)
	if err != nil {
		return err
	}
	solved, err := j.run.Learn(j.ctx, table, j.score, j.search)
	if err != nil {
		return err
	}
	return j.deliver(delivery{name: name, outputs: outputs, cpdag: j.cpdag, table: table, rows: table.Rows, score: j.score}, solved)
}
