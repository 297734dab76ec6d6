package data

import "github.com/bnpipe/bnpipe/network"

// Table is a data set in compact columns.
type Table struct {
	Variables []network.Variable
	// Columns holds the values of each variable.
	Columns []Column
	Rows    int
}

// Column holds one value for each row. Exactly one of its fields is set.
type Column struct {
	// Codes index the variable's States, when there are at most 256.
	Codes []uint8
	// WideCodes index the variable's States, when there are more.
	WideCodes []uint16
	// Values are the measurements of a continuous variable.
	Values []float64
}

// Code returns the index of a discrete variable's state in the given row.
func (c *Column) Code(row int) int {
	if c.WideCodes != nil {
		return int(c.WideCodes[row])
	}
	return int(c.Codes[row])
}
