// Package count finds the cell counts of variable sets, and sums terms over them.
//
// Sets come in batches that share all members but the last, and successive
// batches share leading members. A Counter keeps the partition of the rows for
// each leading part, so that a batch costs one refinement and one pass.
package count

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"

	"github.com/bnpipe/bnpipe/data"
	"github.com/bnpipe/bnpipe/scoring/internal/parallel"
	"github.com/bnpipe/bnpipe/scoring/internal/radix"
)

// Rows is a discrete table made ready for counting, and safe to share. Equal
// rows are merged, and sorted so that cells lie in few words. Variables are
// renumbered by falling arity, then with the nearly constant ones last: the
// last members of a set cost the most, and there few and rare states are cheap.
type Rows struct {
	// Original gives each variable's column in the table.
	Original []int32
	Arity    []int32
	// Total is the number of rows in the table.
	Total int
	// Weights says how often each distinct row occurs.
	Weights []uint32

	columns   []*data.Column
	marginals [][]uint32
	first     []uint32          // a table row for each distinct row
	codes     []func() []uint16 // of each variable in each distinct row, made on first use
	packed    *packedRows
}

// Prepare merges, sorts and packs the rows of a discrete table.
func Prepare(table *data.Table, threads int) *Rows {
	r := &Rows{Total: table.Rows}
	r.orderVariables(table, threads)
	r.findDistinct(threads)
	for _, column := range r.columns {
		r.codes = append(r.codes, sync.OnceValue(func() []uint16 {
			codes := make([]uint16, len(r.first))
			for i, row := range r.first {
				codes[i] = uint16(column.Code(int(row)))
			}
			return codes
		}))
	}
	r.packed = pack(r, segmentWords, threads)
	return r
}

func (r *Rows) orderVariables(table *data.Table, threads int) {
	n := len(table.Columns)
	marginals, commonest := make([][]uint32, n), make([]uint32, n)
	r.Original = make([]int32, n)
	parallel.For(threads, n, func(_, v int) {
		counts := make([]uint32, len(table.Variables[v].States))
		histogram(counts, table.Columns[v].Codes)
		histogram(counts, table.Columns[v].WideCodes)
		r.Original[v], marginals[v], commonest[v] = int32(v), counts, slices.Max(counts)
	})
	slices.SortStableFunc(r.Original, func(a, b int32) int {
		return cmp.Or(len(marginals[b])-len(marginals[a]), cmp.Compare(commonest[a], commonest[b]))
	})
	for _, v := range r.Original {
		r.Arity = append(r.Arity, int32(len(marginals[v])))
		r.columns = append(r.columns, &table.Columns[v])
		r.marginals = append(r.marginals, marginals[v])
	}
}

func histogram[T uint8 | uint16](counts []uint32, codes []T) {
	for _, code := range codes {
		counts[code]++
	}
}

func (r *Rows) findDistinct(threads int) {
	items := make([]radix.Item, r.Total)
	for row := range items {
		items[row].Index = uint32(row)
	}
	// The result overwrites only items that have been dealt with.
	distinct := r.merge(items[:0], items, make([]radix.Item, len(items)), 0, threads)
	r.first, r.Weights = make([]uint32, len(distinct)), make([]uint32, len(distinct))
	for i, row := range distinct {
		r.first[i], r.Weights[i] = row.Index, uint32(row.Key)
	}
}

// merge appends the distinct rows among items, with their weights as keys. The
// items agree on the variables before from. It sorts on as many variables as
// fit a key, then within ties.
func (r *Rows) merge(distinct, items, spare []radix.Item, from, threads int) []radix.Item {
	if len(items) == 1 || from == len(r.columns) {
		return append(distinct, radix.Item{Key: uint64(len(items)), Index: items[0].Index})
	}
	to := r.keyEnd(from)
	const block = 2048 // items, which stay in the cache from column to column
	if len(items) <= block {
		r.setKeys(items, from, to)
	} else {
		parallel.For(threads, (len(items)+block-1)/block, func(_, i int) {
			r.setKeys(items[i*block:min(len(items), (i+1)*block)], from, to)
		})
	}
	radix.Sort(items, spare)
	for run := range radix.Runs(items) {
		distinct = r.merge(distinct, run, spare, to, threads)
	}
	return distinct
}

// keyEnd returns the end of the variables that fit in a key.
func (r *Rows) keyEnd(from int) int {
	to := from
	for used := 0; to < len(r.columns) && used+r.codeBits(to) <= 64; to++ {
		used += r.codeBits(to)
	}
	return to
}

func (r *Rows) codeBits(v int) int { return bits.Len32(uint32(r.Arity[v] - 1)) }

func (r *Rows) setKeys(items []radix.Item, from, to int) {
	for i := range items {
		items[i].Key = 0
	}
	for v := from; v < to; v++ {
		if column := r.columns[v]; column.WideCodes != nil {
			extendKeys(items, column.WideCodes, r.codeBits(v))
		} else {
			extendKeys(items, column.Codes, r.codeBits(v))
		}
	}
}

func extendKeys[T uint8 | uint16](items []radix.Item, codes []T, width int) {
	for i := range items {
		items[i].Key = items[i].Key<<(width&63) | uint64(codes[items[i].Index])
	}
}
