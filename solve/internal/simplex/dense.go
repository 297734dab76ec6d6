package simplex

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

// The loops below take vectors of whole lanes, and masks with a bit for each entry.

// addScaled adds factor times src to dst.
func addScaled(dst, src []float64, factor float64) {
	src = src[:len(dst)]
	if vector {
		addScaledVector(&dst[0], &src[0], len(dst), factor)
		return
	}
	floats.AddScaled(dst, factor, src)
}

// scatter adds value to the entries of dst that the segments name.
func scatter(dst []float64, segments []segment, value float64) {
	if vector {
		scatterVector(&dst[0], &segments[0], len(segments), value)
		return
	}
	for _, s := range segments {
		block := (*[lanes]float64)(dst[s>>lanes*lanes:])
		for mask := uint8(s); mask != 0; mask &= mask - 1 {
			block[bits.TrailingZeros8(mask)%lanes] += value
		}
	}
}

// accumulate adds the terms, which index steps, to dst, and its new squares to weights.
func accumulate(dst *[chunk]float64, steps []float64, terms []term, weights *[chunk]float64) {
	if vector {
		accumulateVector(dst, &steps[0], terms, weights)
		return
	}
	for _, t := range terms {
		floats.AddScaled(dst[:], t.factor, steps[t.at:t.at+chunk])
	}
	for i, value := range dst {
		weights[i] += value * value
	}
}

// raise lifts each weight to at least scale times the square of its entry.
func raise(weights, entries []float64, scale float64) {
	entries = entries[:len(weights)]
	if vector {
		raiseVector(&weights[0], &entries[0], len(weights), scale)
		return
	}
	for i, entry := range entries {
		if weight := scale * entry * entry; weight > weights[i] {
			weights[i] = weight
		}
	}
}

// leaders is the greatest value in each lane, and the index of its block's first entry.
type leaders struct {
	values [lanes]float64
	blocks [lanes]int
}

func (l *leaders) consider(index int, value float64) {
	if lane := index % lanes; value > l.values[lane] {
		l.values[lane], l.blocks[lane] = value, index-lane
	}
}

// best returns the index of the greatest value, or -1 if none was positive.
func (l *leaders) best() (index int, greatest float64) {
	index = -1
	for lane, value := range l.values {
		if value > greatest {
			index, greatest = l.blocks[lane]+lane, value
		}
	}
	return index, greatest
}

func masked(mask []uint8, index int) bool { return mask[index/lanes]>>(index%lanes)&1 != 0 }

// steepest returns the masked value below -tolerance whose square is greatest
// for one more than its weight.
func steepest(values, weights []float64, mask []uint8, tolerance float64) (index int, slope float64) {
	var l leaders
	if vector {
		steepestVector(&values[0], &weights[0], &mask[0], len(values), -tolerance, &l)
		return l.best()
	}
	for i, value := range values {
		if value < -tolerance && masked(mask, i) {
			l.consider(i, value*value/(1+weights[i]))
		}
	}
	return l.best()
}

// ratioTest is the two-pass test of Harris (1973). Of the masked entries that tie,
// within tolerance, for the least ratio of room to sign times rate, it returns the
// one with the greatest rate, or -1 if no rate is positive.
func ratioTest(room, rates []float64, mask []uint8, sign, tolerance float64) int {
	var l leaders
	if vector {
		ratioVector(&room[0], &rates[0], &mask[0], len(room), sign, tolerance, smallestPivot, &l)
	} else {
		limit := math.MaxFloat64
		for i, rate := range rates {
			if rate *= sign; rate > smallestPivot && masked(mask, i) {
				limit = min(limit, (max(room[i], 0)+tolerance)/rate)
			}
		}
		for i, rate := range rates {
			if rate *= sign; room[i] <= limit*rate && rate > smallestPivot && masked(mask, i) {
				l.consider(i, rate)
			}
		}
	}
	index, _ := l.best()
	return index
}
