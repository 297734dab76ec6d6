package data

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bnpipe/bnpipe/data/internal/cell"
)

// parallelCells is the size of table from which goroutines pay for themselves.
const parallelCells = 1 << 18

// prepare turns the raw columns into variables and their codes.
func (r *tableReader) prepare(ctx context.Context) (*Table, error) {
	if r.raw.Rows == 0 {
		return nil, errors.New("the table has columns but no rows of data")
	}
	if r.raw.Rows*len(r.columns) < parallelCells {
		r.job.Threads = 1
	}
	for _, step := range []func() error{
		r.settleEncoding,
		r.dropTotals,
		r.settleDecimalMarks,
		func() error { return r.eachColumn(ctx, r.surveyColumn) },
		r.checkLayout,
		func() error { return r.eachColumn(ctx, r.classify) },
		r.keepLastColumns,
		func() error { return r.treatMissing(ctx) },
		func() error { return r.eachColumn(ctx, r.code) },
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return r.assemble()
}

// eachColumn runs a step on the columns that are still in use.
func (r *tableReader) eachColumn(ctx context.Context, step func(*inputColumn) error) error {
	return r.job.Each(ctx, len(r.columns), func(i int) error {
		if c := r.columns[i]; !c.Skip {
			return step(c)
		}
		return nil
	})
}

// usedColumns returns the columns that are still in use.
func (r *tableReader) usedColumns() []*inputColumn {
	return slices.DeleteFunc(slices.Clone(r.columns), func(c *inputColumn) bool { return c.Skip })
}

func (r *tableReader) assemble() (*Table, error) {
	used := r.usedColumns()
	if len(r.options.Like) > 0 {
		for v, variable := range r.options.Like {
			used[v] = r.byName[cell.Clean(variable.Name)]
			used[v].variable.Name = variable.Name
		}
	}
	if len(used) == 0 {
		c := r.columns[0]
		return nil, fmt.Errorf("no column is left to use: the first, %s, is %s", cell.Quote(c.Name), c.reason)
	}
	table := &Table{Rows: r.raw.Rows}
	for _, c := range used {
		table.Variables, table.Columns = append(table.Variables, c.variable), append(table.Columns, c.values)
	}
	r.summary.Rows = table.Rows
	for _, c := range r.columns {
		if c.reason != paddingColumn {
			r.summary.Columns = append(r.summary.Columns, ColumnSummary{
				Name: c.Name, Kind: c.kind, Reason: c.reason, Distinct: c.distinct(), Missing: c.missingInInput,
				States: c.variable.States, Cuts: c.variable.Cuts, Counts: c.stateRows,
			})
		}
	}
	r.noteColumns()
	return table, nil
}

// treatMissing applies the treatments other than a state.
func (r *tableReader) treatMissing(ctx context.Context) error {
	var keep []bool
	for _, c := range r.usedColumns() {
		switch {
		case c.missing == 0:
		case r.options.Missing == MissingDrop:
			if c.missing == r.raw.Rows {
				return fmt.Errorf("column %s has no values, so --missing drop would leave no rows (--drop leaves the column out)", cell.Quote(c.Name))
			}
			if keep == nil {
				keep = slices.Repeat([]bool{true}, r.raw.Rows)
			}
			for row := range c.rowsOf(c.isMissing) {
				keep[row] = false
			}
		case r.options.Missing == MissingError:
			return r.faultAt(c, c.isMissing, "is a missing value (--missing state or --missing drop accepts it)")
		case c.kind == Continuous:
			return r.faultAt(c, c.isMissing, "is a missing value, which a continuous score cannot use (--missing drop leaves such rows out)")
		case c.like != nil && missingStateOf(c.like.States) < 0:
			return r.faultAt(c, c.isMissing, "is a missing value, and the network has no state for that (--missing drop leaves such rows out)")
		}
	}
	if keep == nil {
		return nil
	}
	return r.keepRows(ctx, keep)
}

// keepRows leaves out the other rows, and then looks at the columns afresh, so
// that the result is that of a file without them.
func (r *tableReader) keepRows(ctx context.Context, keep []bool) error {
	if !slices.Contains(keep, true) {
		return errors.New("every row has a missing value, so --missing drop leaves none (try --missing state, or --drop the emptiest columns)")
	}
	r.raw.KeepRows(keep)
	r.summary.DroppedRows = len(keep) - r.raw.Rows
	return r.eachColumn(ctx, func(c *inputColumn) error {
		missing := c.missingInInput
		if err := r.surveyColumn(c); err != nil {
			return err
		}
		c.wanted, c.missingInInput = true, missing
		return r.classify(c)
	})
}

// faultAt returns an error about the first cell whose text has the fault.
func (r *tableReader) faultAt(c *inputColumn, faulty func(code int) bool, fault string) error {
	for row := range c.rowsOf(faulty) {
		value := "an empty cell"
		if text := c.Text(row); text != "" {
			value = cell.Quote(text)
		}
		return fmt.Errorf("%s, column %s: %s %s", r.raw.Place(row), cell.Quote(c.Name), value, fault)
	}
	return fmt.Errorf("column %s: a value %s", cell.Quote(c.Name), fault)
}
