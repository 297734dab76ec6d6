package simplex

import "math"

// Outcome is how a Solve ended.
type Outcome int

// The outcomes.
const (
	// Optimal means that the values and the multipliers are both optimal.
	Optimal Outcome = iota
	// CutOff means that the multipliers put the cost above the cutoff.
	CutOff
	// Unfinished means that the pivots ran out, or that accuracy was lost.
	Unfinished
)

// The tolerances suit costs that are whole numbers of up to eight digits.
const (
	valueTolerance = 1e-7
	costTolerance  = 1e-2
	smallestPivot  = 1e-6
)

// Solve optimises from the current basis. The dual simplex restores feasibility,
// with the costs of attractive columns shifted up meanwhile; the primal simplex
// then brings those in.
func (lp *LP) Solve(cutoff float64, pivots int) Outcome {
	lp.ray = 0
	last := lp.Pivots + int64(pivots)
	if lp.chooseLeaving() >= 0 {
		lp.shiftCosts()
		if outcome := lp.dual(cutoff, last); outcome != Optimal {
			return outcome
		}
	}
	if lp.shifted {
		lp.reprice()
	}
	return lp.primal(last)
}

func (lp *LP) shiftCosts() {
	for column, reduced := range lp.reduced {
		if reduced < -costTolerance && !lp.columns[column].fixed {
			// Unequal margins keep the shifted columns from tying in the ratio test.
			lp.reduced[column] = 1 + float64(column%61)
			lp.shift[column] += lp.reduced[column] - reduced
			lp.shifted = true
		}
	}
	for _, row := range lp.tight {
		if lp.multiplier[row] < -costTolerance && !lp.slacks[row].fixed {
			lp.multiplier[row], lp.shifted = 1, true
		}
	}
}

func (lp *LP) dual(cutoff float64, lastPivot int64) Outcome {
	for lp.Pivots < lastPivot {
		position := lp.chooseLeaving()
		if position < 0 {
			return Optimal
		}
		if lp.objective > cutoff {
			return CutOff
		}
		lp.solveRow(position)
		entering, ok := lp.dualRatioTest(math.Copysign(1, lp.value[position]))
		if !ok {
			lp.ray = -2 * (cutoff - lp.objective + 1) / lp.value[position]
			return CutOff
		}
		lp.solveColumn(entering.variable)
		if math.Abs(lp.column[position]-entering.value) > 1e-3*math.Abs(entering.value) {
			break
		}
		price := lp.price(entering.variable)
		*price = max(*price, 0)
		lp.pivot(entering.variable)
	}
	return Unfinished
}

// chooseLeaving returns the infeasible position with the steepest edge, or -1.
func (lp *LP) chooseLeaving() int {
	best, steepest := -1, 0.0
	for position, value := range lp.value {
		if value < -valueTolerance || lp.status(lp.basic[position]).fixed && value > valueTolerance {
			if slope := value * value / max(lp.weight[position], 1); slope > steepest {
				best, steepest = position, slope
			}
		}
	}
	return best
}

// dualRatioTest is the two-pass test of Harris (1973): of the variables that
// nearly tie for the smallest ratio, the one with the largest pivot enters.
func (lp *LP) dualRatioTest(sign float64) (best entry, ok bool) {
	limit, leaving := math.Inf(1), lp.basic[lp.leaving]
	near := lp.positions[:0]
	for i, e := range lp.row {
		size, price := sign*e.value, *lp.price(e.variable)
		if price < limit*max(size, 0) && size > smallestPivot && !e.fixed && e.variable != leaving && lp.status(e.variable).position == nonbasic {
			limit, near = min(limit, (max(price, 0)+costTolerance)/size), append(near, int32(i))
		}
	}
	lp.positions = near
	for _, i := range near {
		if e := lp.row[i]; *lp.price(e.variable) <= limit*sign*e.value && sign*e.value > sign*best.value {
			best, ok = e, true
		}
	}
	return best, ok
}

// primal prices with the reference weights of Devex (Harris 1973).
func (lp *LP) primal(lastPivot int64) Outcome {
	rows := len(lp.slacks)
	edge := resized(&lp.edge, rows+len(lp.cost))
	for lp.Pivots < lastPivot {
		entering, ok := lp.chooseEntering(edge)
		if !ok {
			return Optimal
		}
		lp.solveColumn(entering)
		position := lp.primalRatioTest()
		if position < 0 {
			break
		}
		lp.solveRow(position)
		scale := max(edge[rows+int(entering)], 1) / (lp.column[position] * lp.column[position])
		for _, e := range lp.row {
			if weight := &edge[rows+int(e.variable)]; scale*e.value*e.value > *weight {
				*weight = scale * e.value * e.value
			}
		}
		edge[rows+int(lp.basic[position])] = scale
		lp.pivot(entering)
	}
	return Unfinished
}

func (lp *LP) chooseEntering(edge []float64) (best variable, ok bool) {
	steepest := 0.0
	consider := func(v variable, price float64) {
		if status := lp.status(v); !status.fixed && status.position == nonbasic {
			if slope := price * price / max(edge[len(lp.slacks)+int(v)], 1); slope > steepest {
				best, steepest = v, slope
			}
		}
	}
	for column, reduced := range lp.reduced {
		if reduced < -10*costTolerance {
			consider(variable(column), reduced)
		}
	}
	for _, row := range lp.tight {
		if lp.multiplier[row] < -10*costTolerance {
			consider(variable(^row), lp.multiplier[row])
		}
	}
	return best, steepest > 0
}

// primalRatioTest returns the position that leaves, by the same two passes, or -1.
func (lp *LP) primalRatioTest() int {
	limit := math.Inf(1)
	blocking := lp.positions[:0]
	for position, size := range lp.column {
		if size > smallestPivot || size < -smallestPivot && lp.status(lp.basic[position]).fixed {
			limit = min(limit, (max(lp.value[position], 0)+valueTolerance/2)/math.Abs(size))
			blocking = append(blocking, int32(position))
		}
	}
	lp.positions = blocking
	best, largest := -1, 0.0
	for _, position := range blocking {
		if size := math.Abs(lp.column[position]); size > largest && lp.value[position] <= limit*size {
			best, largest = int(position), size
		}
	}
	return best
}
