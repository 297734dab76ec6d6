package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bnpipe/bnpipe/cmd/bnpipe/internal/units"
	"github.com/bnpipe/bnpipe/data"
	"github.com/bnpipe/bnpipe/internal/pipeline"
	"github.com/bnpipe/bnpipe/scoring"
)

type inspectJob struct {
	*session
	score scoring.Options
}

type inspectReport struct {
	pipeline.Header
	Rows      int          `json:"rows"`
	Variables int          `json:"variables"`
	Work      scoring.Work `json:"work"`
	pipeline.Provenance
}

func inspectCommand(s *session) *cli.Command {
	j := &inspectJob{session: s}
	return &cli.Command{
		Name:      "inspect",
		ArgsUsage: "DATA",
		Usage:     "show how a table is read, and the work to score it",
		Description: `bnpipe inspect data.csv
bnpipe inspect data.xlsx --sheet 2 --bins 5 --max-parents 4`,
		Flags: slices.Concat(
			tableFlags(&s.reading), modelFlags(&j.score), s.reportFlags(), s.resourceFlags(), constraintFlags(s, &j.score.Constraints)),
		Action: s.action(j.inspect),
	}
}

func (j *inspectJob) inspect(files []string) error {
	if err := j.useScore(j.score); err != nil {
		return err
	}
	table, err := j.run.ReadTable(j.ctx, files[0], j.reading)
	if err != nil {
		return err
	}
	work, err := j.run.Estimate(table, j.score)
	if err != nil {
		return err
	}
	report := inspectReport{j.header(), table.Rows, len(table.Variables), work, j.run.Provenance}
	var text summary
	text.linef("%s: %s, %s", files[0], units.Plural(report.Rows, "row"), units.Plural(report.Variables, "variable"))
	text.linef("Read as %s", describeLayout(report.Table))
	rows := [][]string{{"column", "kind", "distinct", "missing", "states"}}
	for _, column := range report.Table.Columns {
		rows = append(rows, []string{column.Name, string(column.Kind), units.Count(column.Distinct), units.Count(column.Missing), describeStates(column)})
	}
	text.table(rows)
	text.linef("For %s%s: %s.", scoreName(report.Options), parentLimitClause(report.Options), describeWork(work))
	text.linef("The time to solve cannot be foreseen; --time-limit bounds it.")
	return j.present(report, text.String())
}

func describeLayout(s *data.Summary) string {
	parts := []string{s.Format}
	add := func(applies bool, format string, args ...any) {
		if applies {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	add(s.Compression != "", "%s", s.Compression)
	add(s.Sheet != "", "sheet %q", s.Sheet)
	add(s.Encoding != "", "%s", s.Encoding)
	add(s.Separator != "", "separator %q", s.Separator)
	add(s.Decimal != "", "decimal mark %q", s.Decimal)
	add(s.Skip > 0, "%s skipped", units.Plural(s.Skip, "line"))
	add(!s.Header && s.Format != "parquet", "no header")
	add(s.Arities, "a row of arities")
	add(s.Units, "a row of units")
	add(s.Totals, "a row of totals")
	add(s.RowNames, "row names")
	add(s.DroppedRows > 0, "%s dropped", units.Plural(s.DroppedRows, "row"))
	return strings.Join(parts, ", ")
}

func describeStates(column data.ColumnSummary) string {
	if column.Kind == data.Dropped {
		return "(" + column.Reason + ")"
	}
	states := make([]string, len(column.States))
	for i, state := range column.States {
		states[i] = fmt.Sprintf("%.24s", state)
		if states[i] != state {
			states[i] += "…"
		}
	}
	return someOf(states, 5)
}
