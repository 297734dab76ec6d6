// Package simplex solves the linear programmes of branch and cut:
//
//	minimise c·x, with x >= 0,
//	the columns of each group summing to 1, and
//	the columns of each row summing to at most its limit.
//
// Rows and columns can be added to a solved programme, which then starts from its
// last basis. Nothing here is trusted: callers recompute their bounds exactly.
//
// The constraints are sparse lists. Of the inverse basis, only the columns of the
// tight rows are kept: that of a loose row is a unit vector, and that of a group
// follows from any basic column in it. A pivot touches only the kept columns in
// which the pivot row is not zero.
package simplex

import "slices"

// LP is a programme with its basis. The zero value needs a Reset.
type LP struct {
	// The columns. reduced is relative to cost plus shift.
	cost, shift, reduced []float64
	group                []int32
	columns              []status
	rowsOf               [][]int32

	// The rows. The multiplier of a row is the reduced cost of its slack.
	multiplier []float64
	slacks     []status
	columnsOf  [][]int32
	inverse    [][]float64 // by position; nil for a row whose slack is basic
	tight      []int32

	// The basis, by position. weight is the steepest-edge norm over the tight rows.
	basic         []variable
	value, weight []float64
	// key is one basic column of each group.
	key     []int32
	members [][]int32

	objective float64
	shifted   bool
	// ray is how far the multipliers can go along the pivot row, if it proved the
	// programme infeasible.
	ray    float64
	Pivots int64

	scratch
	vectors vectors
	trial   snapshot
}

// variable is a column, or the slack of row ^variable.
type variable int32

type status struct {
	// position is the place in the basis, or nonbasic.
	position int32
	// fixed holds the variable at zero.
	fixed bool
}

const nonbasic = -1

func (lp *LP) status(v variable) *status {
	if v < 0 {
		return &lp.slacks[^v]
	}
	return &lp.columns[v]
}

func (lp *LP) price(v variable) *float64 {
	if v < 0 {
		return &lp.multiplier[^v]
	}
	return &lp.reduced[v]
}

// Reset empties the programme. The first column added to each group is basic,
// and each group needs one before any row is added.
func (lp *LP) Reset(groups int) {
	for _, row := range lp.tight {
		lp.vectors.release(lp.inverse[row])
	}
	lp.cost, lp.shift, lp.reduced, lp.group = lp.cost[:0], lp.shift[:0], lp.reduced[:0], lp.group[:0]
	lp.columns, lp.rowsOf = lp.columns[:0], lp.rowsOf[:0]
	lp.multiplier, lp.slacks, lp.columnsOf = lp.multiplier[:0], lp.slacks[:0], lp.columnsOf[:0]
	lp.inverse, lp.tight = lp.inverse[:0], lp.tight[:0]
	lp.basic, lp.value, lp.weight = lp.basic[:0], lp.value[:0], lp.weight[:0]
	lp.key, lp.members = lp.key[:0], lp.members[:0]
	for range groups {
		lp.key, lp.members = append(lp.key, nonbasic), appendList(lp.members, nil)
	}
	lp.objective, lp.shifted, lp.ray = 0, false, 0
}

// appendList appends a copy of list, in the memory of an earlier one if it can.
func appendList(lists [][]int32, list []int32) [][]int32 {
	lists = slices.Grow(lists, 1)[:len(lists)+1]
	lists[len(lists)-1] = append(lists[len(lists)-1][:0], list...)
	return lists
}

func (lp *LP) addPosition(v variable, value float64) int32 {
	lp.basic, lp.value, lp.weight = append(lp.basic, v), append(lp.value, value), append(lp.weight, 1)
	return int32(len(lp.basic) - 1)
}

// AddColumn adds a column that lies in the given rows, and returns its index.
func (lp *LP) AddColumn(group int, cost float64, rows []int32) int32 {
	column := int32(len(lp.cost))
	lp.cost, lp.shift, lp.group = append(lp.cost, cost), append(lp.shift, 0), append(lp.group, int32(group))
	lp.rowsOf, lp.members[group] = appendList(lp.rowsOf, rows), append(lp.members[group], column)
	for _, row := range rows {
		lp.columnsOf[row] = append(lp.columnsOf[row], column)
	}
	position := int32(nonbasic)
	if lp.key[group] == nonbasic {
		lp.key[group], position = column, lp.addPosition(variable(column), 1)
		lp.objective += cost
	}
	lp.columns = append(lp.columns, status{position: position})
	lp.reduced = append(lp.reduced, lp.charged(column)-lp.charged(lp.key[group]))
	return column
}

// charged returns a column's cost with the multipliers of its rows.
func (lp *LP) charged(column int32) float64 {
	sum := lp.cost[column] + lp.shift[column]
	for _, row := range lp.rowsOf[column] {
		sum += lp.multiplier[row]
	}
	return sum
}

// AddRow adds a row over the given columns, and returns its index.
func (lp *LP) AddRow(columns []int32, limit float64) int32 {
	row := int32(len(lp.slacks))
	positions := lp.positions[:0]
	for _, column := range columns {
		lp.rowsOf[column] = append(lp.rowsOf[column], row)
		if position := lp.columns[column].position; position != nonbasic {
			positions, limit = append(positions, position), limit-lp.value[position]
		}
	}
	position := lp.addPosition(variable(^row), limit)
	for _, other := range lp.tight {
		entry, inverse := 0.0, lp.inverse[other]
		for _, at := range positions {
			entry -= inverse[at]
		}
		lp.inverse[other] = append(inverse, entry)
		lp.weight[position] += entry * entry
	}
	lp.positions = positions
	lp.slacks, lp.multiplier = append(lp.slacks, status{position: position}), append(lp.multiplier, 0)
	lp.columnsOf, lp.inverse = appendList(lp.columnsOf, columns), append(lp.inverse, nil)
	return row
}

// FixColumn holds a column at zero.
func (lp *LP) FixColumn(column int32) { lp.columns[column].fixed = true }

// FixRow holds a row at its limit.
func (lp *LP) FixRow(row int32) { lp.slacks[row].fixed = true }

// Fixed reports whether a column is held at zero.
func (lp *LP) Fixed(column int32) bool { return lp.columns[column].fixed }

// Basic reports whether a column is in the basis.
func (lp *LP) Basic(column int32) bool { return lp.columns[column].position != nonbasic }

// Tight reports whether a row's slack is out of the basis.
func (lp *LP) Tight(row int32) bool { return lp.slacks[row].position == nonbasic }

// Group returns the columns of a group.
func (lp *LP) Group(group int) []int32 { return lp.members[group] }

// Value returns the value of a column.
func (lp *LP) Value(column int32) float64 {
	if position := lp.columns[column].position; position != nonbasic {
		return lp.value[position]
	}
	return 0
}

// Slack returns how far a row is below its limit.
func (lp *LP) Slack(row int32) float64 {
	if position := lp.slacks[row].position; position != nonbasic {
		return lp.value[position]
	}
	return 0
}

// Reduced returns the reduced cost of a column.
func (lp *LP) Reduced(column int32) float64 { return lp.reduced[column] }

// Objective returns the cost of the current basis.
func (lp *LP) Objective() float64 { return lp.objective }

// Multiplier returns what a row adds to the cost of its columns in the dual
// solution of the last Solve. Only that of a fixed row should be negative.
func (lp *LP) Multiplier(row int32) float64 {
	if lp.ray == 0 {
		return lp.multiplier[row]
	}
	return lp.multiplier[row] + lp.ray*lp.slackEntry(row)
}

// Install moves a programme that has had no pivot towards the basis with the given
// further columns and tight rows. It leaves out a column that would make it singular.
func (lp *LP) Install(columns []int32, tight []bool) {
	for _, column := range columns {
		lp.solveColumn(variable(column))
		leaving, largest := -1, 1e-6
		for position, entry := range lp.column {
			if v := lp.basic[position]; max(entry, -entry) > largest && v < 0 && tight[^v] {
				leaving, largest = position, max(entry, -entry)
			}
		}
		if leaving >= 0 {
			lp.exchange(variable(column), leaving)
		}
	}
	lp.reprice()
}

// reprice drops the shifts, and computes the dual solution of the basis afresh.
func (lp *LP) reprice() {
	clear(lp.shift)
	lp.shifted, lp.objective = false, 0
	costs := resized(&lp.column, len(lp.basic))
	for position, v := range lp.basic {
		if v >= 0 {
			costs[position] = lp.cost[v]
			lp.objective += lp.cost[v] * lp.value[position]
		}
	}
	clear(lp.multiplier)
	for _, row := range lp.tight {
		lp.multiplier[row] = -dot(costs, lp.inverse[row])
	}
	for group, columns := range lp.members {
		base := lp.charged(lp.key[group])
		for _, column := range columns {
			if lp.reduced[column] = 0; !lp.Basic(column) {
				lp.reduced[column] = lp.charged(column) - base
			}
		}
	}
}
