package lanes

import (
	"math"
	"math/bits"

	"github.com/bnpipe/bnpipe/solve/internal/varset"
)

// LeastOutside returns the least reduced cost among the sets of a span that lie
// outside the probe, or None. It goes block by block, and stops once it has found
// enough or less, or at a block that starts with a cost above dearest.
func (t *Table) LeastOutside(span Span, probe *Probe, enough, dearest int32) int32 {
	reduced, costs := t.Reduced(), t.Costs()
	if vector {
		return leastOutsideVector(&t.cells[0], &probe.terms[0], len(probe.terms), int(span.From), int(span.To), t.stride, enough, dearest)
	}
	least := int32(None)
	for block := span.From; block < span.To && costs[block] <= dearest && least > enough; block += Block {
		for column := block; column < min(block+Block, span.To); column++ {
			if reduced[column] < least && t.Outside(column, probe) {
				least = reduced[column]
			}
		}
	}
	return least
}

// AddOutside adds to the reduced cost of each set that lies outside the probe.
func (t *Table) AddOutside(span Span, probe *Probe, amount int32) {
	if vector {
		addOutsideVector(&t.cells[0], &probe.terms[0], len(probe.terms), int(span.From), int(span.To), amount)
		return
	}
	reduced := t.Reduced()
	for column := span.From; column < span.To; column++ {
		if t.Outside(column, probe) {
			reduced[column] += amount
		}
	}
}

// AddInside adds to the reduced cost of each set that has at least the given
// number of members in the probe.
func (t *Table) AddInside(span Span, probe *Probe, members int, amount int32) {
	if vector {
		addInsideVector(&t.cells[0], &probe.terms[0], len(probe.terms), int(span.From), int(span.To), int32(members), amount)
		return
	}
	reduced := t.Reduced()
	for column := span.From; column < span.To; column++ {
		if t.Inside(column, probe) >= members {
			reduced[column] += amount
		}
	}
}

// FirstOutside returns the first column in [from, to) whose set lies outside the
// probe and has a rank below limit, or -1. Ranks must ascend over the range.
func (t *Table) FirstOutside(from, to int32, probe *Probe, limit int32) int32 {
	ranks := t.Ranks()
	if vector {
		column := int32(firstOutsideVector(&t.cells[0], &probe.terms[0], len(probe.terms), int(from), int(to), &ranks[0], limit))
		if column >= to || ranks[column] >= limit {
			return -1
		}
		return column
	}
	for column := from; column < to && ranks[column] < limit; column++ {
		if t.Outside(column, probe) {
			return column
		}
	}
	return -1
}

// FirstAtMost returns the first column in [from, to) whose reduced cost is at
// most limit, or to.
func (t *Table) FirstAtMost(from, to, limit int32) int32 {
	if vector {
		return min(to, int32(firstAtMostVector(&t.cells[0], int(from), int(to), limit)))
	}
	reduced := t.Reduced()
	for from < to && reduced[from] > limit {
		from++
	}
	return from
}

// Least returns the least reduced cost in a span.
func (t *Table) Least(span Span) int32 {
	nothing := Probe{terms: []term{{plane: memberPlanes * t.stride}}}
	return t.LeastOutside(span, &nothing, math.MinInt32, None)
}

// Filter copies the sets of a span whose reduced cost is at most limit to dst,
// from column at on, and returns where they are. When dst is t, at must not be
// after span.From.
func (t *Table) Filter(span Span, limit int32, dst *Table, at int32) Span {
	if vector {
		kept := filterVector(&t.cells[span.From], t.stride, &dst.cells[at], dst.stride, t.planes, span.Len(), limit)
		return Span{at, at + int32(kept)}
	}
	kept := Span{at, at}
	for column := span.From; column < span.To; column++ {
		if t.cells[column] > limit {
			continue
		}
		for p := range t.planes {
			dst.cells[p*dst.stride+int(kept.To)] = t.cells[p*t.stride+int(column)]
		}
		kept.To++
	}
	return kept
}

// Union writes to into the variables that are a member of any set of the span.
func (t *Table) Union(span Span, into varset.Set) {
	clear(into)
	for p := range t.planes - memberPlanes {
		var union int32
		plane := t.plane(memberPlanes + p)
		if vector {
			union = unionVector(&plane[span.From], span.Len())
		} else {
			for _, members := range plane[span.From:span.To] {
				union |= members
			}
		}
		into[p>>1] |= uint64(uint32(union)) << (p & 1 * 32)
	}
}

// Select is like Filter, for the columns whose bit is set in chosen.
func (t *Table) Select(span Span, chosen []uint64, dst *Table, at int32) Span {
	kept := Span{at, at}
	for block := span.From; block < span.To; block += Block {
		for lanes := uint16(chosen[block>>6] >> (block & 63)); lanes != 0; lanes &= lanes - 1 {
			from, to := int(block)+bits.TrailingZeros16(lanes), int(kept.To)
			for ; from < len(t.cells); from, to = from+t.stride, to+dst.stride {
				dst.cells[to] = t.cells[from]
			}
			kept.To++
		}
	}
	return kept
}
