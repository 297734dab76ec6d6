package simplex

import "slices"

// negligible is the size below which an entry of the tableau is taken for zero.
const negligible = 1e-10

// scratch is what one pivot works with.
type scratch struct {
	// column is the entering variable's column of the tableau, by position.
	column []float64
	// row is the nonzero entries of the tableau's row at leaving, over the nonbasic variables.
	row     []entry
	leaving int

	sums      []float64
	bases     []float64
	marks     []bool
	positions []int32
	edge      []float64
}

type entry struct {
	variable variable
	fixed    bool
	value    float64
}

// resized returns the slice at the given length, all zero.
func resized[T float64 | bool](buffer *[]T, length int) []T {
	*buffer = slices.Grow((*buffer)[:0], length)[:length]
	clear(*buffer)
	return *buffer
}

// solveColumn computes the tableau's column for a nonbasic variable. A column is
// its group's key plus the difference of their rows.
func (lp *LP) solveColumn(v variable) {
	column := resized(&lp.column, len(lp.basic))
	if v < 0 {
		copy(column, lp.inverse[^v])
		return
	}
	key := lp.key[lp.group[v]]
	column[lp.columns[key].position] = 1
	inKey := resized(&lp.marks, len(lp.slacks))
	for _, row := range lp.rowsOf[key] {
		inKey[row] = true
	}
	for _, row := range lp.rowsOf[v] {
		if !inKey[row] {
			lp.addInverse(row, 1)
		}
		inKey[row] = false
	}
	for _, row := range lp.rowsOf[key] {
		if inKey[row] {
			lp.addInverse(row, -1)
		}
	}
}

func (lp *LP) addInverse(row int32, sign float64) {
	if position := lp.slacks[row].position; position != nonbasic {
		lp.column[position] += sign
	} else {
		addScaled(lp.column, lp.inverse[row], sign)
	}
}

// slackEntry returns the entry of a row's slack in the tableau's row at leaving.
func (lp *LP) slackEntry(row int32) float64 {
	switch int(lp.slacks[row].position) {
	case nonbasic:
		return lp.inverse[row][lp.leaving]
	case lp.leaving:
		return 1
	}
	return 0
}

// solveRow computes the tableau's row at a position.
func (lp *LP) solveRow(position int) {
	lp.leaving = position
	entries, sums := lp.row[:0], resized(&lp.sums, len(lp.cost))
	for _, row := range lp.tight {
		if value := lp.inverse[row][position]; value > negligible || value < -negligible {
			entries = append(entries, entry{variable(^row), lp.slacks[row].fixed, value})
			for _, column := range lp.columnsOf[row] {
				sums[column] += value
			}
		}
	}
	bases := resized(&lp.bases, len(lp.key))
	if v := lp.basic[position]; v < 0 {
		for _, column := range lp.columnsOf[^v] {
			sums[column]++
		}
	} else if group := lp.group[v]; lp.key[group] == int32(v) {
		bases[group] = 1
	}
	for group, key := range lp.key {
		bases[group] -= sums[key]
	}
	groups, columns := lp.group[:len(sums)], lp.columns[:len(sums)]
	count := len(entries)
	entries = slices.Grow(entries, len(sums))[:count+len(sums)]
	for column, sum := range sums {
		// Writing first and counting after avoids a branch that cannot be predicted.
		value := sum + bases[groups[column]]
		entries[count] = entry{variable(column), columns[column].fixed, value}
		if value*value > negligible*negligible {
			count++
		}
	}
	// The leaving column is among them, with an entry of 1.
	lp.row = entries[:count]
}

// pivot updates the dual solution and the basis, once the row and the column of
// the tableau have been computed.
func (lp *LP) pivot(entering variable) {
	leaving, element := lp.basic[lp.leaving], lp.column[lp.leaving]
	step := *lp.price(entering) / element
	for _, e := range lp.row {
		*lp.price(e.variable) -= step * e.value
	}
	*lp.price(entering), *lp.price(leaving) = 0, -step
	lp.objective += step * lp.value[lp.leaving]
	lp.exchange(entering, lp.leaving)
	lp.Pivots++
}

// exchange puts a variable, whose column of the tableau has been computed, into
// the basis at a position.
func (lp *LP) exchange(entering variable, position int) {
	leaving, column := lp.basic[position], lp.column
	element := column[position]
	column[position]--
	addScaled(lp.value, column, -lp.value[position]/element)
	for _, row := range lp.tight {
		if entry := lp.inverse[row][position]; entry > negligible || entry < -negligible {
			eliminate(lp.writable(row), column, lp.weight, -entry/element)
		}
	}
	if entering < 0 {
		row := int32(^entering)
		lp.weight[position]--
		lp.vectors.release(lp.writable(row))
		last := len(lp.tight) - 1
		lp.tight[slices.Index(lp.tight, row)] = lp.tight[last]
		lp.tight, lp.inverse[row] = lp.tight[:last], nil
	}
	if leaving < 0 {
		inverse := lp.vectors.take(len(column))
		clear(inverse)
		inverse[position] = 1
		lp.weight[position]++
		eliminate(inverse, column, lp.weight, -1/element)
		lp.inverse[^leaving], lp.tight = inverse, append(lp.tight, int32(^leaving))
	}
	lp.basic[position] = entering
	lp.status(entering).position, lp.status(leaving).position = int32(position), nonbasic
	if leaving >= 0 && lp.key[lp.group[leaving]] == int32(leaving) {
		group := lp.group[leaving]
		lp.key[group] = lp.members[group][slices.IndexFunc(lp.members[group], lp.Basic)]
	}
}

// vectors keeps spare columns of the inverse.
type vectors [][]float64

func (spare *vectors) take(length int) []float64 {
	for last := len(*spare) - 1; last >= 0; last-- {
		vector := (*spare)[last]
		if *spare = (*spare)[:last]; cap(vector) >= length {
			return vector[:length]
		}
	}
	return make([]float64, length, (length+length/2+63)&^63)
}

func (spare *vectors) release(vector []float64) { *spare = append(*spare, vector) }
