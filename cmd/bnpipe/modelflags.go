package main

import (
	"errors"
	"math"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bnpipe/bnpipe/internal/pipeline"
	"github.com/bnpipe/bnpipe/scoring"
	"github.com/bnpipe/bnpipe/solve"
)

// scoreFlags choose the score. Without --score, the options' Score stays empty.
func scoreFlags(o *scoring.Options, fallback string, more ...cli.Flag) []cli.Flag {
	names := texts(scoring.Scores())
	return group("Score", append([]cli.Flag{
		valueFlag("score", "NAME "+alternatives(names)+" (default "+fallback+")", &o.Score, scoring.ParseScore, names...),
		valueFlag("ess", "X the equivalent sample size of bdeu and bds (default 1)", &o.ESS, positiveNumber),
	}, more...)...)
}

// modelFlags choose the score and the parent limit for scoring a table.
func modelFlags(o *scoring.Options, more ...cli.Flag) []cli.Flag {
	limit := parentLimitFlag(o, withDefault("K|all the most parents that a variable may have", scoring.DefaultMaxParents))
	return scoreFlags(o, string(scoring.BIC), append([]cli.Flag{limit}, more...)...)
}

func parentLimitFlag(o *scoring.Options, usage string) cli.Flag {
	return valueFlag("max-parents", usage, &o.MaxParents, pointerTo(func(text string) (int, error) {
		if strings.EqualFold(text, "all") {
			return scoring.AllParents, nil
		}
		limit, err := wholeNumber(0, math.MaxInt32)(text)
		if err != nil {
			return 0, errors.New("want a whole number, 0 or more, or all")
		}
		return limit, nil
	}), "all")
}

// useScore checks the score's flags, and has tables read as it needs them.
func (s *session) useScore(o scoring.Options) error {
	if err := o.Validate(); err != nil {
		return usageErrorf("%w", err)
	}
	// A sweep over scores may pass --ess to all of them, so this is no error.
	if o.ESS != 0 && !o.Score.UsesESS() && (o.Score != "" || s.command != "solve") {
		s.run.Observer.Warning("--ess has no effect on this score; it goes with --score bdeu or bds")
	}
	s.reading.Continuous = o.Score.Continuous()
	return nil
}

func searchFlags(search *pipeline.Search, first ...cli.Flag) []cli.Flag {
	methods := texts([]solve.Method{solve.Auto, solve.OrderSearch, solve.BranchAndCut, solve.DynamicProgramming})
	techniques := texts(solve.Techniques())
	return group("Search", append(first,
		valueFlag("method", withDefault("NAME "+alternatives(methods), solve.Auto), &search.Method, solve.ParseMethod, methods...),
		funcFlag("without", "TECHNIQUE switch off "+alternatives(techniques)+"; may be repeated; changes the time, never the result", func(text string) error {
			for name := range strings.SplitSeq(text, ",") {
				technique, err := solve.ParseTechnique(strings.TrimSpace(name))
				if err != nil {
					return err
				}
				search.Without = append(search.Without, technique)
			}
			return nil
		}, techniques...))...)
}

// listSearchFlags add the flags of a search for one network or a list.
func listSearchFlags(search *pipeline.Search) []cli.Flag {
	const longestList = 10_000
	return searchFlags(search,
		valueFlag("top", "K list the K best networks, one for each equivalence class; "+rankMark+" in an output's name writes each", &search.Top, wholeNumber(1, longestList)),
		seedFlag("N seeds the local search; a proved result does not depend on it", &search.Seed))
}

func shardFlag(share *pipeline.Share) cli.Flag {
	const mostShards = 1_000_000
	return valueFlag("shard", "I/N do share I of N, for bnpipe merge to join", share, func(text string) (pipeline.Share, error) {
		first, second, _ := strings.Cut(text, "/")
		count, countErr := wholeNumber(1, mostShards)(second)
		index, indexErr := wholeNumber(1, count)(first)
		if countErr != nil || indexErr != nil {
			return pipeline.Share{}, errors.New("want I/N with I from 1 to N, as in 2/8")
		}
		return pipeline.Share{Index: index, Count: count}, nil
	})
}
