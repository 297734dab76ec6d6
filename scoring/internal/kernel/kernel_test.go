package kernel

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// sample is a random input for all kernels.
type sample struct {
	pieces Pieces
	state  []uint32
	tile   []Lanes
	cells  int
}

func newSample(random *rand.Rand, pieces, words, piecesPerCell int) *sample {
	s := &sample{state: make([]uint32, words), tile: make([]Lanes, words)}
	for word := range words {
		s.state[word] = random.Uint32() * uint32(random.IntN(2))
		for lane := range Width {
			s.tile[word][lane] = random.Uint32() & random.Uint32()
		}
	}
	for range pieces {
		if random.IntN(piecesPerCell) == 0 {
			s.cells += 1 + random.IntN(2)
		}
		s.pieces.Words = append(s.pieces.Words, uint32(random.IntN(words)<<WeightBits|random.IntN(3)))
		s.pieces.Masks = append(s.pieces.Masks, random.Uint32()>>random.IntN(32))
		s.pieces.Cells = append(s.pieces.Cells, uint32(s.cells))
	}
	s.cells += 2 + s.cells%2
	return s
}

func (s *sample) counts() []Lanes {
	counts := make([]Lanes, s.cells)
	for i, word := range s.pieces.Words {
		for lane, rows := range s.tile[word/32] {
			counts[s.pieces.Cells[i]][lane] += uint32(bits.OnesCount32(rows&s.pieces.Masks[i])) << (word % 32)
		}
	}
	return counts
}

func forEachSample(t *testing.T, check func(t *testing.T, set *Set, s *sample)) {
	for _, set := range Available() {
		t.Run(set.Name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			for _, pieces := range []int{0, 1, 7, 8, 9, 15, 16, 17, 31, 33, 100, 1001} {
				for _, words := range []int{1, 15, 16, 17, 32, 33, 64, 65, 128, 129, 256, 257, 700} {
					check(t, set, newSample(random, pieces, words, 3))
				}
			}
		})
	}
}

func TestRefineKeepsTheRowsInTheState(t *testing.T) {
	forEachSample(t, func(t *testing.T, set *Set, s *sample) {
		var got, want Pieces
		for _, firstCell := range []uint32{0, 5000} {
			set.Refine(&got, &s.pieces, s.state, firstCell)
			for i, word := range s.pieces.Words {
				if mask := s.pieces.Masks[i] & s.state[word/32]; mask != 0 {
					want.Words, want.Masks = append(want.Words, word), append(want.Masks, mask)
					want.Cells = append(want.Cells, s.pieces.Cells[i]+firstCell)
				}
			}
		}
		if !slices.Equal(got.Words, want.Words) || !slices.Equal(got.Masks, want.Masks) || !slices.Equal(got.Cells, want.Cells) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestCountEqualsPlainCounting(t *testing.T) {
	forEachSample(t, func(t *testing.T, set *Set, s *sample) {
		// Each slice is one longer than is passed, to catch a stray write.
		layer, start := s.cells/2, Lanes{1, 2, 3}
		running, counts, rest := make([]Lanes, s.cells+1), slices.Repeat([]Lanes{start}, s.cells+1), slices.Repeat([]Lanes{start}, layer+1)
		wantCounts, wantRest := slices.Clone(counts), slices.Clone(rest)
		for cell, row := range s.counts() {
			for lane, count := range row {
				wantCounts[cell][lane] += count
				wantRest[cell%layer][lane] -= count
			}
		}
		set.Count(&s.pieces, s.tile, running, counts[:s.cells], rest[:layer])
		if !slices.Equal(counts, wantCounts) || !slices.Equal(rest, wantRest) {
			t.Fatalf("got %v and %v, want %v and %v", counts, rest, wantCounts, wantRest)
		}
		if !slices.Equal(running, make([]Lanes, s.cells+1)) {
			t.Fatalf("running should be left zero: %v", running)
		}
	})
}

func TestCompactEqualsItsTwin(t *testing.T) {
	forEachSample(t, func(t *testing.T, set *Set, s *sample) {
		var seen, wantSeen Lanes
		got, largest := set.Compact(s.counts()[:s.cells-2], &seen)
		want, wantLargest := portable.Compact(s.counts()[:s.cells-2], &wantSeen)
		if !slices.Equal(got, want) || seen != wantSeen || largest != wantLargest || slices.Contains(got, Lanes{}) {
			t.Fatalf("got %v, %v, %d; want %v, %v, %d", got, seen, largest, want, wantSeen, wantLargest)
		}
	})
}

func squares(n int) []int64 {
	terms := make([]int64, n)
	for i := range terms {
		terms[i] = int64(i*i) << 20
	}
	return terms
}

func TestSumAddsEachLanesOwnTerms(t *testing.T) {
	terms, starts := squares(1<<13), Lanes{0, 0, 7, 7, 7, 100, 100, 3, 3, 9, 9, 9, 50, 50, 1, 1}
	forEachSample(t, func(t *testing.T, set *Set, s *sample) {
		counts := s.counts()[:s.cells-2]
		for first := range Width - Window + 1 {
			var got, want [Width]int64
			set.Sum(counts, first, terms, &starts, &got)
			for _, row := range counts {
				for lane := first; lane < first+Window; lane++ {
					want[lane] += terms[starts[lane]+row[lane]]
				}
			}
			if got != want {
				t.Fatalf("from lane %d: got %v, want %v", first, got, want)
			}
		}
	})
}

// BenchmarkKernels runs each kernel on data that fits the first-level cache.
func BenchmarkKernels(b *testing.B) {
	const pieces = 1024
	s := newSample(rand.New(rand.NewPCG(3, 4)), pieces, 128, 24)
	counts, scratch, running, rest := s.counts(), s.counts(), make([]Lanes, s.cells), make([]Lanes, s.cells)
	terms := squares(1 << 14)
	var refined Pieces
	var starts Lanes
	var sums [Width]int64
	measure := func(name, unit string, items int, run func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run()
			}
			b.ReportMetric(float64(b.N*items)/float64(b.Elapsed().Nanoseconds()), unit+"/ns")
		})
	}
	for _, set := range Available() {
		measure("count/"+set.Name, "bits", pieces*Width*32, func() { set.Count(&s.pieces, s.tile, running, scratch, rest) })
		measure("refine/"+set.Name, "pieces", pieces, func() {
			refined.Resize(0)
			set.Refine(&refined, &s.pieces, s.state, 0)
		})
		measure("sum/"+set.Name, "cells", len(counts)*Window, func() { set.Sum(counts, 0, terms, &starts, &sums) })
	}
}
