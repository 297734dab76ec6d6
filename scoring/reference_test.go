package scoring

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bnpipe/bnpipe/data"
)

// referenceRows reads a table of reference values from the folder that
// BNPIPE_SHARED names, and skips the test without one.
func referenceRows(t *testing.T, name string) (folder string, rows [][]string) {
	folder = os.Getenv("BNPIPE_SHARED")
	if folder == "" {
		t.Skip("BNPIPE_SHARED is not set")
	}
	file := must(os.Open(filepath.Join(folder, "reference", name)))
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma, reader.Comment = '\t', '#'
	return folder, must(reader.ReadAll())[1:]
}

func referenceTable(t *testing.T, pattern string, options data.Options) *data.Table {
	table, _, err := data.ReadTable(t.Context(), must(filepath.Glob(pattern))[0], options)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestLocalScoresAgreeWithBnlearn(t *testing.T) {
	folder, rows := referenceRows(t, "local-scores.tsv")
	tables := map[string]*data.Table{}
	for _, row := range rows {
		dataset, options := row[0], Options{Score: must(ParseScore(row[3]))}
		if row[4] != "-" {
			options.ESS = must(strconv.ParseFloat(row[4], 64))
		}
		if tables[dataset] == nil {
			reading := data.Options{Continuous: options.Score.Continuous()}
			if !reading.Continuous {
				reading.Categorical = []string{"*"}
			}
			tables[dataset] = referenceTable(t, filepath.Join(folder, "data", "named", dataset+".csv"), reading)
		}
		table := tables[dataset]
		names := variableNames(table)
		child, parents := slices.Index(names, row[1]), []int32{}
		for name := range strings.SplitSeq(row[2], ",") {
			if name != "-" {
				parents = append(parents, int32(slices.Index(names, name)))
			}
		}
		want := must(strconv.ParseFloat(row[5], 64))
		// bnlearn approximates the regret of large samples.
		tolerance := 1e-8 + 1e-10*math.Abs(want) + map[Score]float64{FNML: 2e-5, QNML: 4e-3}[options.Score]
		if got := must(Local(table, child, ints(parents), options)); math.Abs(got-want) > tolerance {
			t.Errorf("%v: Local gives %.9f", row, got)
		}
		options.MaxParents = new(len(parents))
		if got := float64(familyScorer(t, must(newJob(table, options)))(child, parents)) / 1e6; math.Abs(got-want) > tolerance+2e-6 {
			t.Errorf("%v: fixed point gives %.6f", row, got)
		}
	}
}

func TestDomainSizesAgreeWithTheReference(t *testing.T) {
	for _, name := range []string{"scoring.tsv", "optima.tsv"} {
		folder, rows := referenceRows(t, name)
		for _, row := range rows {
			limit, err := strconv.Atoi(row[3])
			if err != nil {
				limit = AllParents
			}
			table := referenceTable(t, filepath.Join(folder, "data", "*", row[0]+".csv"), data.Options{})
			domains := mustScore(t, table, Options{Score: Score(row[2]), MaxParents: &limit})
			if strconv.Itoa(domains.Size()) != row[4] {
				t.Errorf("%v: got %d sets", row, domains.Size())
			}
		}
	}
}
