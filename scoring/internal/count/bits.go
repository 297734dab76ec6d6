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
	counts  [][]kernel.Lanes
	seen    []kernel.Lanes
	largest []uint32

	starts []kernel.Lanes
	sums   [][kernel.Width]int64
	wanted []uint16 // of each tile, the lanes to sum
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
		counts:     make([][]kernel.Lanes, tiles),
		seen:       make([]kernel.Lanes, tiles),
		largest:    make([]uint32, tiles),
		starts:     make([]kernel.Lanes, tiles),
		sums:       make([][kernel.Width]int64, tiles),
		wanted:     make([]uint16, tiles),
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
		counts := resized(c.counts[tile], rare+stem.cells)
		if len(c.stemCounts[tile]) == 0 {
			unused := counts[rare:]
			c.stemCounts[tile] = resized(c.stemCounts[tile], stem.cells)
			c.kernels.Count(&stem.Pieces, c.tiles[tile], c.running, c.stemCounts[tile], unused, unused)
		}
		c.kernels.Count(&c.branch, c.tiles[tile], c.running, counts[:rare], c.stemCounts[tile], counts[rare:])
		c.counts[tile], c.largest[tile] = c.kernels.Compact(counts, &c.seen[tile])
	}
}

func (c *bitCounter) cells(i int) int {
	cells := 0
	for lane := uint(c.lane[c.lasts[i]]); lane < uint(c.lane[c.lasts[i]+1]); lane++ {
		cells += int(c.seen[lane/kernel.Width][lane%kernel.Width])
	}
	return cells
}

func (c *bitCounter) sum(first int, tables []*Table, sums []int64) {
	lasts := c.lasts[first:][:len(tables)]
	largest := uint32(0)
	for _, tile := range c.tilesOf {
		largest = max(largest, c.largest[tile])
	}
	for i, table := range tables {
		if i == 0 || table != tables[i-1] {
			table.cover(largest)
		}
	}
	if largest >= tables[0].terms.limit {
		c.sumLarge(lasts, tables, sums)
		return
	}
	for i, v := range lasts {
		start := tables[i].start
		for lane := uint(c.lane[v]); lane < uint(c.lane[v+1]); lane++ {
			c.starts[lane/kernel.Width][lane%kernel.Width] = start
			c.wanted[lane/kernel.Width] |= 1 << (lane % kernel.Width)
		}
	}
	for _, tile := range c.tilesOf {
		c.sumTile(tile, tables[0].terms.values)
	}
	for i, v := range lasts {
		sum := int64(0)
		for lane := uint(c.lane[v]); lane < uint(c.lane[v+1]); lane++ {
			sum += c.sums[lane/kernel.Width][lane%kernel.Width]
		}
		sums[i] = sum
	}
}

// sumTile sums the wanted lanes of a tile. Other lanes in a window read from the
// start of values, which is as long as any table.
func (c *bitCounter) sumTile(tile int, values []int64) {
	for wanted := uint(c.wanted[tile]); wanted != 0; {
		first := min(bits.TrailingZeros(wanted), kernel.Width-kernel.Window)
		c.kernels.Sum(c.counts[tile], first, values, &c.starts[tile], &c.sums[tile])
		wanted &^= 1<<(first+kernel.Window) - 1
	}
	c.wanted[tile], c.starts[tile] = 0, kernel.Lanes{}
}

// sumLarge is for counts past the end of the tables.
func (c *bitCounter) sumLarge(lasts []int32, tables []*Table, sums []int64) {
	for i, v := range lasts {
		sums[i] = 0
		for lane := uint(c.lane[v]); lane < uint(c.lane[v+1]); lane++ {
			counts := c.counts[lane/kernel.Width]
			for cell := range counts {
				sums[i] += tables[i].at(counts[cell][lane%kernel.Width])
			}
		}
	}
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
