package count

import (
	"math"
	"slices"

	"github.com/bnpipe/bnpipe/internal/portable"
)

// maxValues is how many looked-up terms a Terms holds before Trim drops them.
const maxValues = 1 << 21

// Terms caches a function of a count and a parameter, in fixed point. Each
// goroutine needs its own.
//
// Integer sums do not depend on the order of cells. Terms carry as many binary
// places below the unit as cannot overflow, so that rounding hardly adds up.
type Terms struct {
	value  func(count int, parameter float64) float64
	unit   float64
	rows   int
	limit  uint32
	values []int64 // all tables, so that one gather can read from several
	tables map[float64]*Table
	latest *Table
}

// NewTerms returns a cache of value, for a table of the given rows, where unit
// stands for 1. Counts from limit up are computed each time.
func NewTerms(value func(count int, parameter float64) float64, unit float64, rows int, limit uint32) *Terms {
	return &Terms{value: value, unit: unit, rows: rows, limit: min(limit, uint32(rows)+1), tables: map[float64]*Table{}}
}

// Trim frees the cache if it has grown large. Earlier tables must not be used again.
func (t *Terms) Trim() {
	if len(t.values) > maxValues {
		t.values, t.latest = t.values[:0], nil
		clear(t.tables)
	}
}

// Table holds the terms for one parameter.
type Table struct {
	terms         *Terms
	parameter     float64
	places        uint
	scale         float64
	start, length uint32 // in terms.values
}

// Table returns the table for a parameter.
func (t *Terms) Table(parameter float64) *Table {
	if t.latest == nil || t.latest.parameter != parameter {
		if t.latest = t.tables[parameter]; t.latest == nil {
			t.latest = t.newTable(parameter)
			t.tables[parameter] = t.latest
		}
	}
	return t.latest
}

func (t *Terms) newTable(parameter float64) *Table {
	// A term is superadditive, except for a part below ln N + ln(arity) for each row.
	const largestLogArity = 12
	rows := float64(t.rows)
	largestSum := math.Abs(t.value(t.rows, parameter)) + float64(rows*(portable.Log(rows)+largestLogArity))
	_, exponent := math.Frexp(largestSum * t.unit)
	places := max(0, 62-exponent)
	return &Table{terms: t, parameter: parameter, places: uint(places), scale: math.Ldexp(t.unit, places)}
}

// cover extends the table past count, or to the limit.
func (t *Table) cover(count uint32) {
	if count >= t.length && t.length < t.terms.limit {
		t.extend(min(t.terms.limit, max(count+1, t.length+t.length/2)))
	}
}

func (t *Table) extend(length uint32) {
	values := slices.Grow(t.terms.values, int(length))
	start := uint32(len(values))
	values = append(values, values[t.start:][:t.length]...)
	for count := t.length; count < length; count++ {
		values = append(values, t.compute(count))
	}
	t.terms.values, t.start, t.length = values, start, length
}

func (t *Table) compute(count uint32) int64 {
	return int64(math.RoundToEven(t.terms.value(int(count), t.parameter) * t.scale))
}

func (t *Table) at(count uint32) int64 {
	if count < t.length {
		return t.terms.values[t.start+count]
	}
	return t.compute(count)
}

func (t *Table) round(sum int64) int64 { return (sum + 1<<t.places>>1) >> t.places }

// Whole returns the rounded sum over the one cell that holds all rows.
func (t *Table) Whole() int64 { return t.round(t.compute(uint32(t.terms.rows))) }
