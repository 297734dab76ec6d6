package data

import (
	"cmp"
	"fmt"

	"github.com/bnpipe/bnpipe/data/internal/cell"
)

// noteColumns tells of each automatic step on the columns, in one line for all that it touched.
func (r *tableReader) noteColumns() {
	o := &r.options
	r.summary.RowNames = r.columns[0].reason == rowNameColumn
	r.noteEach("columns with an empty or repeated name are called %s", func(c *inputColumn) string {
		return nameIf(c, !c.Skip && r.summary.Header && c.Name != c.givenName)
	})
	r.noteEach("left out %s, which only labels the rows (--row-names no keeps it)", func(c *inputColumn) string {
		if c.reason == rowNameColumn && o.RowNames != Yes && c.givenName == "" {
			return "the unnamed first column"
		}
		return nameIf(c, c.reason == rowNameColumn && o.RowNames != Yes)
	})
	r.noteEach("left out nested columns, which are not supported: %s", func(c *inputColumn) string {
		return nameIf(c, c.Unsupported != "" && c.reason == c.Unsupported)
	})
	r.noteEach("left out columns that look like identifiers or free text: %s (--categorical or --numeric keeps one)", func(c *inputColumn) string {
		return nameIf(c, c.isDroppedIdentifier())
	})
	binning := map[Binning]string{Quantile: "about equal size", EqualWidth: "equal width"}[cmp.Or(o.Binning, Quantile)]
	r.noteEach(fmt.Sprintf("cut measurements into %d bins of %s: %%s (--bins and --binning change this, --categorical keeps every value)", cmp.Or(o.Bins, DefaultBins), binning),
		func(c *inputColumn) string { return nameIf(c, c.kind == Binned && c.like == nil && !c.measured) })
	r.noteMissing()
	r.noteStates()
}

func (r *tableReader) noteMissing() {
	format := "missing values count as a state of their own in %s (--missing drop leaves such rows out)"
	if r.options.Missing == MissingDrop {
		format = fmt.Sprintf("left out %s for missing values in %%s", cell.Count(r.summary.DroppedRows, "row"))
	}
	r.noteEach(format, func(c *inputColumn) string {
		if c.Skip || c.missingInInput == 0 {
			return ""
		}
		return fmt.Sprintf("%s (%s)", cell.Quote(c.Name), cell.Count(c.missingInInput, "row"))
	})
}

func (r *tableReader) noteStates() {
	r.noteEach("columns with one value stay in the network, with no arcs: %s", func(c *inputColumn) string {
		return nameIf(c, c.kind == Constant && c.like == nil)
	})
	r.noteEach("columns with many states for so few rows will get few arcs: %s (--numeric bins numbers, --drop leaves a column out)", func(c *inputColumn) string {
		states := len(c.variable.States)
		if c.kind != Categorical || c.Labels || c.like != nil || states <= maxIntegerStates && (states <= 20 || 3*states <= r.raw.Rows) {
			return ""
		}
		return fmt.Sprintf("%s (%d)", cell.Quote(c.Name), states)
	})
	r.noteEach("a word that occurs once among numbers is a state of its own: %s (--missing-values can name it)", func(c *inputColumn) string {
		if c.kind != Categorical || c.Labels || c.like != nil || c.wordRows != 1 || c.numberRows < 20 {
			return ""
		}
		return cell.Quote(c.states[len(c.states)-1].label) + " in " + cell.Quote(c.Name)
	})
	r.noteEach("values that look alike are separate states: %s (edit the file if they mean the same)", func(c *inputColumn) string {
		return pairIn(c, c.lookalikes, "and")
	})
	r.noteEach("numbers that differ only in leading zeros are one state: %s", func(c *inputColumn) string {
		return pairIn(c, c.merged, "and")
	})
	r.noteEach("matched values to the network's states despite their spelling: %s", func(c *inputColumn) string {
		return pairIn(c, c.respelled, "as")
	})
}

// noteEach adds a notice that lists what item says of the columns, unless that is nothing.
func (r *tableReader) noteEach(format string, item func(*inputColumn) string) {
	var items []string
	for _, c := range r.columns {
		if text := item(c); text != "" {
			items = append(items, text)
		}
	}
	if items != nil {
		r.summary.notef(format, shortList(items))
	}
}

func nameIf(c *inputColumn, condition bool) string {
	if condition {
		return cell.Quote(c.Name)
	}
	return ""
}

func pairIn(c *inputColumn, texts []string, link string) string {
	if texts == nil {
		return ""
	}
	return fmt.Sprintf("%s %s %s in %s", cell.Quote(texts[0]), link, cell.Quote(texts[1]), cell.Quote(c.Name))
}
