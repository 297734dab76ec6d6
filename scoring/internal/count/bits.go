package count

import (
	"math/bits"
	"slices"

	"github.com/bnpipe/bnpipe/scoring/internal/kernel"
)

// bitCounter counts packed rows. A batch's prefix is a stem and one more
// variable, the branch. The counts of the stem's cells serve every branch, whose
// commonest state then follows by subtraction.
type bitCounter struct {
	*packedRows
	kernels *kernel.Set

	stem       []int32
	partitions []bitPartition   // for each leading part of stem, the empty one first
	stemCounts [][]kernel.Lanes // by tile; empty until needed

	branch  kernel.Pieces
	running []kernel.Lanes

	// The result, for the tiles that the batch touches.
	lasts   []int32
	tilesOf []int
	results []tileResult
}

type bitPartition struct {
	kernel.Pieces
	cells int
}

func newBitCounter(packed *packedRows, kernels *kernel.Set) *bitCounter {
	tiles := len(packed.tiles)
	return &bitCounter{
		packedRows: packed,
		kernels:    kernels,
		partitions: []bitPartition{{Pieces: packed.all, cells: 1}},
		stemCounts: make([][]kernel.Lanes, tiles),
		results:    make([]tileResult, tiles),
	}
}

// setStem partitions the rows by the stem, from where it differs from the last one.
func (c *bitCounter) setStem(stem []int32) *bitPartition {
	shared := sharedLength(c.stem, stem)
	if shared < max(len(stem), len(c.stem)) {
		for tile := range c.stemCounts {
			c.stemCounts[tile] = c.stemCounts[tile][:0]
		}
	}
	for depth := shared; depth < len(stem); depth++ {
		if depth+1 == len(c.partitions) {
			c.partitions = append(c.partitions, bitPartition{})
		}
		c.split(&c.partitions[depth+1], &c.partitions[depth], stem[depth])
	}
	c.stem = append(c.stem[:0], stem...)
	return &c.partitions[len(stem)]
}

// split refines src by a variable, and numbers the cells that are not empty.
func (c *bitCounter) split(dst, src *bitPartition, v int32) {
	dst.Resize(0)
	for state, rows := range c.states[c.lane[v]:c.lane[v+1]] {
		c.kernels.Refine(&dst.Pieces, &src.Pieces, rows, uint32(state*src.cells))
	}
	previous, number := dst.Cells[0], uint32(0)
	for i, cell := range dst.Cells {
		number += (previous - cell) >> 31 // 1 where the cell number rises
		previous, dst.Cells[i] = cell, number
	}
	dst.cells = int(number) + 1
}

// findTiles notes the batch's last members, and the tiles that hold them.
func (c *bitCounter) findTiles(lasts []int32) {
	c.lasts, c.tilesOf = lasts, c.tilesOf[:0]
	next := 0
	for _, v := range lasts {
		for next = max(next, c.lane[v]/kernel.Width); next*kernel.Width < c.lane[v+1]; next++ {
			c.tilesOf = append(c.tilesOf, next)
		}
	}
}

// count finishes a batch, after setStem and findTiles.
func (c *bitCounter) count(branch int32) {
	stem := &c.partitions[len(c.stem)]
	c.branch.Resize(0)
	rare := 0 // cells in which the branch has any state but its commonest
	for state, rows := range c.states[c.lane[branch]:c.lane[branch+1]] {
		if state != c.commonest[branch] {
			c.kernels.Refine(&c.branch, &stem.Pieces, rows, uint32(rare))
			rare += stem.cells
		}
	}
	if len(c.running) < rare+stem.cells {
		c.running = make([]kernel.Lanes, 2*(rare+stem.cells))
	}
	for _, tile := range c.tilesOf {
		result := &c.results[tile]
		counts := resized(result.counts, rare+stem.cells)
		if len(c.stemCounts[tile]) == 0 {
			unused := counts[rare:]
			c.stemCounts[tile] = resized(c.stemCounts[tile], stem.cells)
			c.kernels.Count(&stem.Pieces, c.tiles[tile], c.running, c.stemCounts[tile], unused, unused)
		}
		c.kernels.Count(&c.branch, c.tiles[tile], c.running, counts[:rare], c.stemCounts[tile], counts[rare:])
		result.counts, result.largest = c.kernels.Compact(counts, &result.seen)
	}
}

func (c *bitCounter) cells(i int) int {
	cells := 0
	for lane := uint(c.lane[c.lasts[i]]); lane < uint(c.lane[c.lasts[i]+1]); lane++ {
		cells += int(c.results[lane/kernel.Width].seen[lane%kernel.Width])
	}
	return cells
}

func (c *bitCounter) sum(first int, tables []*Table, sums []int64) {
	lasts := c.lasts[first:][:len(tables)]
	largest := uint32(0)
	for _, tile := range c.tilesOf {
		largest = max(largest, c.results[tile].largest)
	}
	var covered bool
	var start uint32
	for i, v := range lasts {
		if i == 0 || tables[i] != tables[i-1] {
			covered = tables[i].covers(largest)
			start = tables[i].start
		}
		for lane := uint(c.lane[v]); lane < uint(c.lane[v+1]); lane++ {
			tile, at := &c.results[lane/kernel.Width], lane%kernel.Width
			if covered {
				tile.starts[at] = start
				tile.wanted |= 1 << at
			} else {
				tile.slow[at] = tables[i]
				tile.wantedSlow |= 1 << at
			}
		}
	}
	for _, tile := range c.tilesOf {
		c.results[tile].sum(c.kernels, tables[0].terms.values)
	}
	for i, v := range lasts {
		sum := int64(0)
		for lane := uint(c.lane[v]); lane < uint(c.lane[v+1]); lane++ {
			sum += c.results[lane/kernel.Width].sums[lane%kernel.Width]
		}
		sums[i] = sum
	}
}

// tileResult holds a batch's counts in one tile, and their sums.
type tileResult struct {
	counts  []kernel.Lanes
	seen    kernel.Lanes
	largest uint32

	// A lane to sum is either wanted, with a table at its start that covers all
	// counts, or wantedSlow, with a table that does not.
	wanted, wantedSlow uint16
	starts             kernel.Lanes
	slow               [kernel.Width]*Table
	sums               [kernel.Width]int64
}

// sum adds up the lanes asked for. Other lanes in a window read from the start
// of values, which is as long as any table.
func (t *tileResult) sum(kernels *kernel.Set, values []int64) {
	for wanted := uint(t.wanted); wanted != 0; {
		first := min(bits.TrailingZeros(wanted), kernel.Width-kernel.Window)
		kernels.Sum(t.counts, first, values, &t.starts, &t.sums)
		wanted &^= 1<<(first+kernel.Window) - 1
	}
	for wanted := t.wantedSlow; wanted != 0; wanted &= wanted - 1 {
		lane := bits.TrailingZeros16(wanted) % kernel.Width
		table, sum := t.slow[lane], int64(0)
		for cell := range t.counts {
			sum += table.at(t.counts[cell][lane])
		}
		t.sums[lane], table.spent = sum, table.spent+len(t.counts)
	}
	t.wanted, t.wantedSlow, t.starts = 0, 0, kernel.Lanes{}
}

// resized returns a slice of length n with any contents, reusing s if it can.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func sharedLength(a, b []int32) int {
	n := 0
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}
