package data

import (
	"slices"
	"strings"

	"github.com/bnpipe/bnpipe/data/internal/bins"
	"github.com/bnpipe/bnpipe/data/internal/cell"
)

// missingState names the state of missing values. Underscores follow it if the
// column has that word as a value.
const missingState = "missing"

// missingStateOf returns the index of the state of missing values, or -1.
func missingStateOf(states []string) int {
	for code, state := range slices.Backward(states) {
		if strings.TrimRight(state, "_") == missingState {
			return code
		}
	}
	return -1
}

// code makes the variable and the values of a classified column.
func (r *tableReader) code(c *inputColumn) error {
	c.variable.Name = c.Name
	switch {
	case c.kind == Continuous:
		c.values.Values = c.measurements()
		return nil
	case c.like != nil:
		return r.codeLike(c)
	}
	states := make([]int, len(c.entries))
	if c.kind == Binned {
		c.variable.States, c.variable.Cuts = bins.Labels(c.cuts), c.cuts
		for code, e := range c.entries {
			states[code], _ = slices.BinarySearch(c.cuts, e.value)
		}
	} else {
		c.nameStates(states)
	}
	if c.missing > 0 {
		c.addMissingState(states)
	}
	c.kind = kindOf(c.variable.States, c.variable.Cuts)
	c.recode(states)
	return nil
}

func (c *inputColumn) measurements() []float64 {
	if c.Numbers != nil {
		return c.Numbers
	}
	values := make([]float64, c.Len())
	for row := range values {
		code, _ := c.Code(row)
		values[row] = c.entries[code].value
	}
	return values
}

// nameStates makes each distinct value a state, and finds the state of each text.
func (c *inputColumn) nameStates(states []int) {
	spellings := make([][]string, len(c.states))
	for code := range c.entries {
		if e := &c.entries[code]; e.rows > 0 && !e.missing {
			states[code], _ = slices.BinarySearchFunc(c.states, e, compareEntries)
			spellings[states[code]] = append(spellings[states[code]], c.Texts[code])
		}
	}
	folded := map[string]string{}
	for state, e := range c.states {
		label, texts := e.label, spellings[state]
		slices.Sort(texts)
		// A code such as 007 keeps its zeros, and so does 1,234 its mark while that is in doubt.
		if len(texts) == 1 && (cell.IsZeroPadded(texts[0]) || c.Unsure != "" && strings.Contains(texts[0], ",")) {
			label = texts[0]
		} else if len(texts) > 1 && slices.ContainsFunc(texts, cell.IsZeroPadded) && c.merged == nil {
			c.merged = texts
		}
		key := cell.Fold(label)
		if other, seen := folded[key]; seen && c.lookalikes == nil {
			c.lookalikes = []string{other, label}
		}
		folded[key], c.variable.States = label, append(c.variable.States, label)
	}
}

func (c *inputColumn) addMissingState(states []int) {
	label := missingState
	for slices.Contains(c.variable.States, label) {
		label += "_"
	}
	for code, e := range c.entries {
		if e.missing {
			states[code] = len(c.variable.States)
		}
	}
	c.variable.States = append(c.variable.States, label)
}

// recode gives each row the state of its text, or the bin of its number.
func (c *inputColumn) recode(states []int) {
	count := len(c.variable.States)
	c.stateRows = make([]int, count)
	for code, e := range c.entries {
		if e.rows > 0 {
			c.stateRows[states[code]] += e.rows
		}
	}
	if c.Narrow != nil && count <= 1<<8 {
		var table [256]uint8
		for code, state := range states[:min(len(states), len(table))] {
			table[code] = uint8(state)
		}
		for row, code := range c.Narrow {
			c.Narrow[row] = table[code]
		}
		c.values.Codes = slices.Clip(c.Narrow)
		return
	}
	c.values = newColumn(c.Len(), count)
	for row := range c.Len() {
		var state int
		if code, isText := c.Code(row); isText {
			state = states[code]
		} else {
			state, _ = slices.BinarySearch(c.variable.Cuts, c.Numbers[row])
			c.stateRows[state]++
		}
		if c.values.Codes != nil {
			c.values.Codes[row] = uint8(state)
		} else {
			c.values.WideCodes[row] = uint16(state)
		}
	}
	c.Narrow, c.Wide, c.Numbers = nil, nil, nil
}
