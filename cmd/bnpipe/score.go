package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/bnpipe/bnpipe/cmd/bnpipe/internal/units"
	"github.com/bnpipe/bnpipe/export"
	"github.com/bnpipe/bnpipe/internal/pipeline"
	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/scoring"
)

var scoreFormats = []format{formatJKL, formatPSS}

type scoreJob struct {
	*session
	options scoring.Options
	share   pipeline.Share
}

// scoreReport is the report of score, and of merge for score shards.
type scoreReport struct {
	pipeline.Header
	// Status is "complete" or "stopped".
	Status     string              `json:"status"`
	StoppedBy  pipeline.StopReason `json:"stopped_by,omitempty"`
	Shard      pipeline.Share      `json:"shard,omitzero"`
	Variables  int                 `json:"variables"`
	ParentSets int64               `json:"parent_sets"`
	Rows       int                 `json:"rows"`
	Pruning    scoring.Stats       `json:"pruning,omitzero"`
	Seconds    pipeline.Seconds    `json:"seconds"`
	pipeline.Provenance
}

func scoreCommand(s *session) *cli.Command {
	j := &scoreJob{session: s}
	return &cli.Command{
		Name:      "score",
		ArgsUsage: "DATA",
		Usage:     "write a table's scored parent sets to a file",
		Description: `bnpipe score data.csv --score bdeu --ess 10 --max-parents 4 -o data.pss
bnpipe score data.csv --shard 2/8 -o part2.shard`,
		Flags: slices.Concat(
			modelFlags(&j.options,
				valueFlag("margin", "X also keep sets up to X below a subset's score, for solve --top", &j.options.Margin, positiveNumber)),
			s.reportFlags(s.outputFlag(scoreFormats, "NAME.jkl"), shardFlag(&j.share)),
			s.limitFlags(), constraintFlags(s, &j.options.Constraints), tableFlags(&s.reading)),
		Action: s.action(j.score),
	}
}

func (j *scoreJob) score(files []string) error {
	j.salvages = true
	if err := j.useScore(j.options); err != nil {
		return err
	}
	if j.share != (pipeline.Share{}) {
		return j.scoreShard(files[0])
	}
	outputs, err := j.plan(scoreFormats, stem(files[0])+".jkl")
	if err != nil {
		return err
	}
	table, err := j.run.ReadTable(j.ctx, files[0], j.reading)
	if err != nil {
		return err
	}
	scored, err := j.run.Score(j.ctx, table, j.options)
	if err != nil {
		return err
	}
	var refusal error
	if scored.StoppedBy != "" && anyOf(outputs, formatJKL) {
		rescue := output{path: stem(files[0]) + ".partial.pss", format: formatPSS}
		outputs = j.withRescue(outputs, func(o output) bool { return o.format == formatJKL }, []format{formatPSS}, rescue)
		refusal = fmt.Errorf("no .jkl file was written, since it would pass for complete; the sets so far are in %s", someOf(pathsOf(outputs), 3))
	}
	if err := j.writeScores(outputs, scored.Domains); err != nil {
		return err
	}
	report := scoreReport{
		StoppedBy: scored.StoppedBy, Variables: len(table.Variables), Rows: table.Rows,
		ParentSets: int64(scored.Domains.Size()), Pruning: scored.Stats,
	}
	if err := j.presentScores(report, outputs); err != nil {
		return err
	}
	if refusal != nil && j.requireOptimal {
		return &exitError{exitNotProved, refusal}
	}
	return cmp.Or(refusal, j.verdict(scored.StoppedBy))
}

func (j *scoreJob) scoreShard(path string) error {
	outputs, err := j.plan(nil, fmt.Sprintf("%s.%d-of-%d.shard", stem(path), j.share.Index, j.share.Count))
	if err != nil {
		return err
	}
	table, err := j.run.ReadTable(j.ctx, path, j.reading)
	if err != nil {
		return err
	}
	shard, stats, err := j.run.ScoreShard(j.ctx, table, j.share, j.options)
	if err != nil {
		return err
	}
	if err := j.write(outputs, func(w io.Writer, _ output) error { return shard.Write(w) }); err != nil {
		return err
	}
	return j.presentScores(scoreReport{Shard: j.share, Variables: len(table.Variables), Rows: table.Rows, ParentSets: stats.Kept, Pruning: stats}, outputs)
}

func (s *session) writeScores(outputs []output, domains *network.Domains) error {
	return s.write(outputs, func(w io.Writer, o output) error {
		if o.format == formatJKL {
			return export.JKL(w, domains)
		}
		return export.PSS(w, domains)
	})
}

func (s *session) presentScores(report scoreReport, outputs []output) error {
	s.recordLimits()
	report.Header, report.Status, report.Seconds, report.Provenance = s.header(), "complete", s.run.Seconds, s.run.Provenance
	var text summary
	if report.StoppedBy != "" {
		report.Status = "stopped"
		text.linef("Stopped by the %s. The sets are partial, and no network from them will be called optimal.", report.StoppedBy)
	}
	if report.Shard.Count > 0 {
		text.linef("Shard %d of %d", report.Shard.Index, report.Shard.Count)
	}
	text.linef("%s for %s: %s, %s", units.Plural(report.ParentSets, "parent set"), units.Plural(report.Variables, "variable"),
		scoreName(report.Options), units.Plural(report.Rows, "row"))
	if stats := report.Pruning; stats.Candidates > 0 {
		text.linef("Scored %s of %s candidates in %s", units.Rough(float64(stats.Scored)), units.Rough(stats.Candidates), units.Seconds(report.Seconds.Score))
	}
	text.wrote(outputs)
	return s.present(report, text.String())
}
