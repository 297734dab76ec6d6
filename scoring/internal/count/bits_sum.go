package count

import (
	"math/bits"

	"github.com/bnpipe/bnpipe/scoring/internal/kernel"
)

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
