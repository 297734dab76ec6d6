package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/bnpipe/bnpipe/internal/pipeline"
)

type mergeJob struct {
	*session
	threshold float64
	cpdag     bool
}

func mergeCommand(s *session) *cli.Command {
	j := &mergeJob{session: s}
	return &cli.Command{
		Name:      "merge",
		ArgsUsage: "SHARD...",
		Usage:     "join the shards of score or of bootstrap",
		Description: `bnpipe merge part*.shard -o data.pss
bnpipe merge part*.json -o arcs.csv -o consensus.svg`,
		Flags: slices.Concat(
			s.reportFlags(s.outputFlag(slices.Concat(scoreFormats, graphFormats), "none: name at least one")),
			group("For bootstrap shards", thresholdFlag(&j.threshold, "that of the shards"), cpdagFlag(&j.cpdag))),
		Action: s.action(j.merge),
	}
}

func (j *mergeJob) merge(files []string) error {
	if len(j.outputs.Value()) == 0 {
		return usageErrorf("merge needs -o FILE")
	}
	if _, err := j.plan(slices.Concat(scoreFormats, graphFormats)); err != nil {
		return err
	}
	shards, err := j.run.ReadShards(j.ctx, files)
	if err != nil {
		return err
	}
	if shards.AreBootstrap() {
		return j.mergeStudies(shards)
	}
	return j.mergeScores(shards)
}

func (j *mergeJob) mergeStudies(shards *pipeline.Shards) error {
	outputs, err := j.parseOutputs(graphFormats)
	if err != nil {
		return err
	}
	study, err := shards.MergeStudies(j.threshold)
	if err != nil {
		return err
	}
	return j.deliverStudy(study, outputs, j.cpdag)
}

func (j *mergeJob) mergeScores(shards *pipeline.Shards) error {
	if j.threshold != 0 || j.cpdag {
		return usageErrorf("--threshold and --cpdag are for bootstrap shards, and these are from score")
	}
	outputs, err := j.parseOutputs(scoreFormats)
	if err != nil {
		return err
	}
	domains, err := j.run.MergeScores(shards)
	if err != nil {
		return err
	}
	if err := j.writeScores(outputs, domains); err != nil {
		return err
	}
	return j.presentScores(scoreReport{Variables: len(domains.Names), Rows: domains.Origin.Rows, ParentSets: int64(domains.Size())}, outputs)
}
