package radix

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortEqualsComparisonSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 47, 48, 5000} {
		for _, mask := range []uint64{0, 3, 1<<63 | 0xfff, 1<<64 - 1} {
			keys, items := make([]uint64, n), make([]Item, n)
			for i := range keys {
				keys[i] = random.Uint64() & mask
				items[i] = Item{Key: keys[i], Index: uint32(i)}
			}
			Sort(items, make([]Item, n))
			var got, distinct []uint64
			for run := range Runs(items) {
				distinct = append(distinct, run[0].Key)
				for _, item := range run {
					got = append(got, keys[item.Index])
				}
			}
			slices.Sort(keys)
			if !slices.Equal(got, keys) || !slices.Equal(distinct, slices.Compact(keys)) {
				t.Fatalf("%d keys under %x: got %v", n, mask, got)
			}
		}
	}
}
