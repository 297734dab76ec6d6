package data

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/bnpipe/bnpipe/data/internal/bins"
	"github.com/bnpipe/bnpipe/data/internal/cell"
	"github.com/bnpipe/bnpipe/data/internal/raw"
)

// survey is what a column holds. Nothing in it but the order of entries depends
// on the order of the rows.
type survey struct {
	// entries interprets each text of the dictionary.
	entries []dictionaryEntry
	// states are the distinct values in the dictionary: numbers by value, then words.
	states []*dictionaryEntry

	// missing, numberRows and wordRows divide the rows.
	missing, numberRows, wordRows int
	missingInInput                int
	// numbers and words count distinct values.
	numbers, words  int
	wordBytes       int
	fractional      bool
	least, greatest float64
	// cuts are where the numbers would be binned.
	cuts []float64
}

type dictionaryEntry struct {
	// label is the name of the value; spellings of one number share it.
	label           string
	value           float64
	number, missing bool
	rows            int
}

func (s *survey) distinct() int { return s.numbers + s.words }

func (s *survey) isMissing(code int) bool { return s.entries[code].missing }

func (s *survey) isWord(code int) bool { return !s.entries[code].missing && !s.entries[code].number }

func (r *tableReader) surveyColumn(c *inputColumn) error {
	c.survey = survey{entries: make([]dictionaryEntry, len(c.Texts))}
	if c.Overflow {
		c.words = raw.MaxTexts
		return nil
	}
	declared := r.declaredMissing(c)
	for code, rows := range c.Counts() {
		e := &c.entries[code]
		*e = r.interpret(c, c.Texts[code])
		e.rows, e.missing = rows, e.missing || e.number && slices.Contains(declared, e.value)
		switch {
		case rows == 0:
		case e.missing:
			c.missing += rows
		default:
			c.states = append(c.states, e)
		}
	}
	slices.SortFunc(c.states, compareEntries)
	runs := c.mergeSpellings()
	if c.Numbers != nil {
		c.blankOut(declared)
		runs = runsOf(c.Numbers)
	}
	c.missingInInput = c.missing
	c.describeNumbers(runs, &r.options)
	return nil
}

func (r *tableReader) interpret(c *inputColumn, text string) dictionaryEntry {
	e := dictionaryEntry{label: text, missing: cell.IsMissing(text)}
	if values := r.options.MissingValues; values != nil {
		e.missing = text == "" || slices.ContainsFunc(values, func(value string) bool { return cell.Clean(value) == text })
	}
	if e.missing && c.like != nil && slices.Contains(c.like.States, text) {
		e.missing = false
	}
	if e.value, e.number = cell.Number(text, c.Mark); e.number {
		e.label = cell.Canonical(text, c.Mark, e.value)
	}
	return e
}

// declaredMissing returns the numbers, such as -99, that stand for a missing value.
func (r *tableReader) declaredMissing(c *inputColumn) []float64 {
	var declared []float64
	for _, text := range r.options.MissingValues {
		if value, ok := cell.Number(cell.Clean(text), c.Mark); ok {
			declared = append(declared, value)
		}
	}
	return declared
}

// blankOut turns the given values among Numbers into empty cells.
func (c *inputColumn) blankOut(values []float64) {
	if len(values) == 0 {
		return
	}
	blank := c.Entry("")
	code, _ := raw.TextCode(blank)
	if code == len(c.entries) {
		c.entries = append(c.entries, dictionaryEntry{missing: true})
	}
	for row, value := range c.Numbers {
		if slices.Contains(values, value) {
			c.Numbers[row] = blank
			c.entries[code].rows++
			c.missing++
		}
	}
}

func compareEntries(a, b *dictionaryEntry) int {
	switch {
	case a.number && !b.number:
		return -1
	case b.number && !a.number:
		return 1
	case a.number && a.value != b.value:
		return cmp.Compare(a.value, b.value)
	}
	return cmp.Compare(a.label, b.label)
}

// mergeSpellings leaves one of states for each label, and returns the numbers among them.
func (s *survey) mergeSpellings() []bins.Run {
	var runs []bins.Run
	for _, e := range s.states {
		switch {
		case !e.number:
			s.words, s.wordRows, s.wordBytes = s.words+1, s.wordRows+e.rows, s.wordBytes+len(e.label)
		case len(runs) > 0 && runs[len(runs)-1].Value == e.value:
			runs[len(runs)-1].Rows += e.rows
		default:
			runs = append(runs, bins.Run{Value: e.value, Rows: e.rows})
		}
	}
	s.states = slices.CompactFunc(s.states, func(a, b *dictionaryEntry) bool { return compareEntries(a, b) == 0 })
	return runs
}

func runsOf(entries []float64) []bins.Run {
	values := slices.DeleteFunc(slices.Clone(entries), math.IsNaN)
	slices.Sort(values)
	runs := make([]bins.Run, 0, len(values))
	for i, value := range values {
		if i == 0 || value != values[i-1] {
			runs = append(runs, bins.Run{Value: value})
		}
		runs[len(runs)-1].Rows++
	}
	return runs
}

func (c *inputColumn) describeNumbers(runs []bins.Run, options *Options) {
	if len(runs) == 0 {
		return
	}
	c.numbers = max(len(runs), len(c.states)-c.words) // long integers may share a float64
	c.least, c.greatest = runs[0].Value, runs[len(runs)-1].Value
	for _, run := range runs {
		c.numberRows += run.Rows
		c.fractional = c.fractional || run.Value != math.Trunc(run.Value)
	}
	if !c.measured && !c.looksMeasured() {
		return
	}
	cut := bins.Quantile
	if options.Binning == EqualWidth {
		cut = bins.EqualWidth
	}
	c.cuts = cut(runs, cmp.Or(options.Bins, DefaultBins))
}

// rowsOf yields the rows whose text, by its code, is chosen.
func (c *inputColumn) rowsOf(chosen func(code int) bool) iter.Seq[int] {
	return func(yield func(int) bool) {
		for row := range c.Len() {
			if code, isText := c.Code(row); isText && chosen(code) && !yield(row) {
				return
			}
		}
	}
}
