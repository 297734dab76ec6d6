package scoring

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/bnpipe/bnpipe/pruning"
	"github.com/bnpipe/bnpipe/scoring/internal/count"
	"github.com/bnpipe/bnpipe/scoring/internal/lattice"
)

// atomSet holds one child's atoms, those hardest to predict first. Most atoms
// have one of a few patterns of counts.
type atomSet struct {
	patterns []atomPattern
	// keys holds the states of the first atoms, up to maxGroupedAtoms.
	keys count.Keys
}

type atomPattern struct {
	counts []int
	atoms  int
}

const maxGroupedAtoms = 1 << 13

func newAtomSet(rows *count.Rows, atoms []count.Atom) *atomSet {
	slices.SortFunc(atoms, func(a, b count.Atom) int {
		return cmp.Or(len(b.Counts)-len(a.Counts), slices.Compare(b.Counts, a.Counts), cmp.Compare(a.Row, b.Row))
	})
	s := &atomSet{}
	var grouped []uint32
	for i, atom := range atoms {
		if i == 0 || !slices.Equal(atom.Counts, atoms[i-1].Counts) {
			s.patterns = append(s.patterns, atomPattern{counts: atom.Counts})
		}
		s.patterns[len(s.patterns)-1].atoms++
		if i < maxGroupedAtoms {
			grouped = append(grouped, atom.Row)
		}
	}
	s.keys = rows.Keys(grouped)
	return s
}

// surcharges prices a child's patterns under one prior count.
type surcharges struct {
	byPattern []pruning.Surcharge
	all       pruning.Surcharge // if every atom had a configuration of its own
	atoms     int
	excess    float64
}

type surchargeKey struct {
	child int32
	prior float64
}

// atomBounder evaluates the atom bound for one worker.
type atomBounder struct {
	cache   map[surchargeKey]*surcharges
	cached  int // patterns in the cache
	parents []int32
	hashes  []uint64
	taken   []uint8
}

const (
	maxCachedPatterns = 1 << 20
	// roomForAtoms is how many more parents a child must have room for, before
	// closing its family can repay a pass over its atoms.
	roomForAtoms = 2
)

// closes reports whether the bound for every proper superset is below threshold.
func (b *atomBounder) closes(atoms *atomSet, f *lattice.Family, family pruning.Dirichlet, prior, threshold float64) bool {
	if f.Room < roomForAtoms {
		return false
	}
	prices := b.surcharges(atoms, surchargeKey{f.Child, prior}, family.States)
	family.Ceiling += prices.excess
	if family.AtomBound(pruning.Surcharge{}) < threshold {
		return true
	}
	// Group the atoms only if typical ones, in half the cells they could take, would do.
	share := float64(min(family.ParentCells, prices.atoms)) / float64(2*prices.atoms)
	likely := pruning.Surcharge{}.Plus(share, prices.all)
	return family.AtomBound(likely) < threshold && family.AtomBound(b.total(atoms, f, prices)) < threshold
}

func (b *atomBounder) surcharges(atoms *atomSet, key surchargeKey, states int) *surcharges {
	if s := b.cache[key]; s != nil {
		return s
	}
	if b.cached += len(atoms.patterns); b.cache == nil || b.cached > maxCachedPatterns {
		b.cache, b.cached = map[surchargeKey]*surcharges{}, len(atoms.patterns)
	}
	s := &surcharges{}
	for _, pattern := range atoms.patterns {
		surcharge, excess := pruning.AtomSurcharge(pattern.counts, states, key.prior)
		s.byPattern, s.all = append(s.byPattern, surcharge), s.all.Plus(float64(pattern.atoms), surcharge)
		s.atoms, s.excess = s.atoms+pattern.atoms, s.excess+float64(float64(pattern.atoms)*excess)
	}
	b.cache[key] = s
	return s
}

// total adds up the first atom of each parent configuration. Configurations
// are told apart by hash: a collision leaves one out, which is safe.
func (b *atomBounder) total(atoms *atomSet, f *lattice.Family, prices *surcharges) pruning.Surcharge {
	b.parents = slices.DeleteFunc(append(b.parents[:0], f.Members...), func(v int32) bool { return v == f.Child })
	b.hashes = atoms.keys.Hashes(b.hashes, b.parents)
	slotBits := bits.Len(uint(len(b.hashes))) + 2
	b.taken = append(b.taken[:0], make([]uint8, 1<<slotBits)...)
	var total pruning.Surcharge
	hashes, taken := b.hashes, b.taken
	for i, pattern := range atoms.patterns {
		own := hashes[:min(pattern.atoms, len(hashes))]
		firsts := len(own)
		for _, hash := range own {
			slot := &taken[hash>>((64-slotBits)&63)]
			firsts, *slot = firsts-int(*slot), 1
		}
		total, hashes = total.Plus(float64(firsts), prices.byPattern[i]), hashes[len(own):]
	}
	return total
}
