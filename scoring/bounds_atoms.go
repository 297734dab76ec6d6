package scoring

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/bnpipe/bnpipe/pruning"
	"github.com/bnpipe/bnpipe/scoring/internal/count"
	"github.com/bnpipe/bnpipe/scoring/internal/lattice"
)

// atomSet holds one child's atoms. Most have one of a few patterns of counts.
type atomSet struct {
	rows     []uint32
	pattern  []int32 // of each atom
	patterns [][]int
	sizes    []int // the number of atoms with each pattern
}

func newAtomSet(atoms []count.Atom) *atomSet {
	s, numbers := &atomSet{}, map[string]int32{}
	for _, atom := range atoms {
		key := fmt.Sprint(atom.Counts)
		number, known := numbers[key]
		if !known {
			number = int32(len(s.patterns))
			numbers[key], s.patterns, s.sizes = number, append(s.patterns, atom.Counts), append(s.sizes, 0)
		}
		s.rows, s.pattern = append(s.rows, atom.Row), append(s.pattern, number)
		s.sizes[number]++
	}
	return s
}

// surcharges prices a child's patterns under one prior count.
type surcharges struct {
	byPattern []pruning.Surcharge
	mean      pruning.Surcharge
	excess    float64
}

type surchargeKey struct {
	child int32
	prior float64
}

// atomBounder evaluates the atom bound for one worker.
type atomBounder struct {
	cache  map[surchargeKey]*surcharges
	cached int // patterns in the cache
	hashes []uint32
	slots  []pruning.Surcharge
}

const (
	maxCachedPatterns = 1 << 20
	// roomForAtoms is how many more parents a child must have room for, before
	// closing its family can repay a pass over its atoms.
	roomForAtoms = 3
)

// closes reports whether the bound for every proper superset is below threshold.
func (b *atomBounder) closes(rows *count.Rows, atoms *atomSet, f *lattice.Family, family pruning.Dirichlet, prior, threshold float64) bool {
	if f.Room < roomForAtoms {
		return false
	}
	prices := b.surcharges(atoms, surchargeKey{f.Child, prior}, int(rows.Arity[f.Child]))
	family.Ceiling += prices.excess
	if family.AtomBound(pruning.Surcharge{}) < threshold {
		return true
	}
	// Group the atoms only if typical ones, in half the cells they could take, would do.
	cells := float64(min(family.ParentCells, len(atoms.rows))) / 2
	likely := pruning.Surcharge{OnCells: float64(cells * prices.mean.OnCells), OnCeiling: float64(cells * prices.mean.OnCeiling)}
	return family.AtomBound(likely) < threshold && family.AtomBound(b.total(rows, atoms, f, prices)) < threshold
}

func (b *atomBounder) surcharges(atoms *atomSet, key surchargeKey, states int) *surcharges {
	if s := b.cache[key]; s != nil {
		return s
	}
	if b.cached += len(atoms.patterns); b.cache == nil || b.cached > maxCachedPatterns {
		b.cache, b.cached = map[surchargeKey]*surcharges{}, len(atoms.patterns)
	}
	s := &surcharges{}
	for i, counts := range atoms.patterns {
		surcharge, excess := pruning.AtomSurcharge(counts, states, key.prior)
		size := float64(atoms.sizes[i])
		s.byPattern, s.excess = append(s.byPattern, surcharge), s.excess+float64(size*excess)
		s.mean.OnCells += size * surcharge.OnCells / float64(len(atoms.rows))
		s.mean.OnCeiling += size * surcharge.OnCeiling / float64(len(atoms.rows))
	}
	b.cache[key] = s
	return s
}

// total adds up the hardest atom of each parent configuration. Configurations
// are told apart by hash: a collision leaves one out, which is safe.
func (b *atomBounder) total(rows *count.Rows, atoms *atomSet, f *lattice.Family, prices *surcharges) pruning.Surcharge {
	const multiplier = 0x9e3779b1
	b.hashes = slices.Grow(b.hashes[:0], len(atoms.rows))[:len(atoms.rows)]
	hashes := b.hashes
	clear(hashes)
	for _, parent := range f.Members {
		if parent != f.Child {
			codes := rows.Codes(parent)
			for i, row := range atoms.rows {
				hashes[i] = (hashes[i] + uint32(codes[row])) * multiplier
			}
		}
	}
	slotBits := min(bits.Len(uint(len(hashes)))+1, 24)
	if len(b.slots) < 1<<slotBits {
		b.slots = make([]pruning.Surcharge, 1<<slotBits)
	}
	for i, hash := range hashes {
		hashes[i] = hash >> (32 - slotBits)
		b.slots[hashes[i]] = b.slots[hashes[i]].Min(prices.byPattern[atoms.pattern[i]])
	}
	var total pruning.Surcharge
	for _, slot := range hashes {
		total, b.slots[slot] = total.Plus(b.slots[slot]), pruning.Surcharge{}
	}
	return total
}
