package data

import (
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"

	"github.com/bnpipe/bnpipe/data/internal/source"
	"github.com/bnpipe/bnpipe/network"
)

// ReadTable reads the table at path; "-" is standard input.
func ReadTable(_ context.Context, path string, options Options) (*Table, *Summary, error) {
	if err := options.Validate(); err != nil {
		return nil, nil, err
	}
	file, err := source.Open(path, options.Stdin)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	if len(records) < 2 {
		return nil, nil, fmt.Errorf("%s: no rows of data", file.Name)
	}
	table := &Table{Rows: len(records) - 1}
	summary := &Summary{Format: "csv", Header: true, Rows: table.Rows}
	for v, name := range records[0] {
		if slices.Contains(options.Drop, name) || len(options.Columns) > 0 && !slices.Contains(options.Columns, name) {
			continue
		}
		cells := make([]string, table.Rows)
		for row := range cells {
			cells[row] = records[row+1][v]
		}
		variable, column := network.Variable{Name: name}, Column{}
		if options.Continuous {
			column.Values = make([]float64, table.Rows)
			for row, cell := range cells {
				if column.Values[row], err = strconv.ParseFloat(cell, 64); err != nil {
					return nil, nil, fmt.Errorf("%s: %w", file.Name, err)
				}
			}
		} else {
			variable.States, column = codeCells(cells)
		}
		table.Variables, table.Columns = append(table.Variables, variable), append(table.Columns, column)
		summary.Columns = append(summary.Columns, ColumnSummary{Name: name, Kind: Categorical, States: variable.States})
	}
	summary.SHA256, err = file.SHA256()
	return table, summary, err
}

func codeCells(cells []string) ([]string, Column) {
	codes := map[string]int{}
	var states []string
	for _, cell := range cells {
		if _, seen := codes[cell]; !seen {
			codes[cell], states = 0, append(states, cell)
		}
	}
	slices.SortFunc(states, func(a, b string) int {
		x, _ := strconv.ParseFloat(a, 64)
		y, _ := strconv.ParseFloat(b, 64)
		return cmp.Or(cmp.Compare(x, y), cmp.Compare(a, b))
	})
	for code, state := range states {
		codes[state] = code
	}
	column := newColumn(len(cells), len(states))
	for row, cell := range cells {
		if column.Codes != nil {
			column.Codes[row] = uint8(codes[cell])
		} else {
			column.WideCodes[row] = uint16(codes[cell])
		}
	}
	return states, column
}
