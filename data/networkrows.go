package data

import (
	"iter"

	"github.com/bnpipe/bnpipe/network"
)

// NewTable collects rows over the given variables, such as a network's sample.
// A variable has at most 65,536 states.
func NewTable(variables []network.Variable, rows iter.Seq[network.Row]) *Table {
	t := &Table{Variables: variables, Columns: make([]Column, len(variables))}
	for v, variable := range variables {
		if variable.States == nil {
			t.Columns[v].Values = []float64{}
		} else {
			t.Columns[v] = newColumn(0, len(variable.States))
		}
	}
	for row := range rows {
		t.Rows++
		for v := range t.Columns {
			switch c := &t.Columns[v]; {
			case c.Values != nil:
				c.Values = append(c.Values, row.Values[v])
			case c.WideCodes != nil:
				c.WideCodes = append(c.WideCodes, uint16(row.States[v]))
			default:
				c.Codes = append(c.Codes, uint8(row.States[v]))
			}
		}
	}
	return t
}

// All yields the table's rows, reusing their slices. States is nil if no column
// is discrete, and Values if none is continuous.
func (t *Table) All() iter.Seq[network.Row] {
	return func(yield func(network.Row) bool) {
		var row network.Row
		for _, c := range t.Columns {
			if c.Values != nil && row.Values == nil {
				row.Values = make([]float64, len(t.Columns))
			} else if c.Values == nil && row.States == nil {
				row.States = make([]int, len(t.Columns))
			}
		}
		for i := range t.Rows {
			for v := range t.Columns {
				if c := &t.Columns[v]; c.Values != nil {
					row.Values[v] = c.Values[i]
				} else {
					row.States[v] = c.Code(i)
				}
			}
			if !yield(row) {
				return
			}
		}
	}
}
