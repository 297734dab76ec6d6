package data_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/bnpipe/bnpipe/data"
)

func tryTable(t testing.TB, content string, options data.Options) (*data.Table, *data.Summary, error) {
	options.Stdin = strings.NewReader(content)
	return data.ReadTable(t.Context(), "-", options)
}

func mustTable(t testing.TB, content string, options data.Options) (*data.Table, *data.Summary) {
	t.Helper()
	table, summary, err := tryTable(t, content, options)
	if err != nil {
		t.Fatal(err)
	}
	return table, summary
}

// cellsOf shows a table as "name: cell|cell", a line for each column.
func cellsOf(table *data.Table) string {
	var lines []string
	for v, variable := range table.Variables {
		cells := make([]string, table.Rows)
		for row := range cells {
			if column := &table.Columns[v]; column.Values != nil {
				cells[row] = fmt.Sprint(column.Values[row])
			} else {
				cells[row] = variable.States[column.Code(row)]
			}
		}
		lines = append(lines, variable.Name+": "+strings.Join(cells, "|"))
	}
	return strings.Join(lines, "\n")
}

// statesOf shows a table as "name: state|state", a line for each column.
func statesOf(table *data.Table) string {
	var lines []string
	for _, variable := range table.Variables {
		lines = append(lines, variable.Name+": "+strings.Join(variable.States, "|"))
	}
	return strings.Join(lines, "\n")
}

// numbered returns a header and rows that each have their number, from 1, in the format.
func numbered(header string, rows int, format string) string {
	var text strings.Builder
	text.WriteString(header + "\n")
	for row := range rows {
		fmt.Fprintf(&text, format+"\n", row+1)
	}
	return text.String()
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got error %v, want one with %q", err, part)
	}
}

// wantNotice checks for a notice with this part, or with "" that there are none.
func wantNotice(t *testing.T, summary *data.Summary, part string) {
	t.Helper()
	if all := strings.Join(summary.Notices, "\n"); !strings.Contains(all, part) || part == "" && all != "" {
		t.Errorf("got notices %q, want %q", summary.Notices, part)
	}
}
