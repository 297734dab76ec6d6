package simplex

// snapshot is the state that a trial goes back to. Columns of the inverse are
// copied only when the trial first changes them.
type snapshot struct {
	active                                    bool
	shift, reduced, multiplier, value, weight []float64
	columns, slacks                           []status
	inverse                                   [][]float64
	tight, key                                []int32
	basic                                     []variable
	objective                                 float64
	shifted                                   bool
}

// Try returns the cost that some pivots reach after fix has fixed rows or columns,
// at most cutoff, and leaves the programme as it was. It must be optimal.
func (lp *LP) Try(fix func(), cutoff float64, pivots int) float64 {
	saved := &lp.trial
	lp.exchangeState(func(state, copied *[]float64) { *copied = append((*copied)[:0], *state...) })
	saved.columns, saved.slacks = append(saved.columns[:0], lp.columns...), append(saved.slacks[:0], lp.slacks...)
	saved.inverse, saved.basic = append(saved.inverse[:0], lp.inverse...), append(saved.basic[:0], lp.basic...)
	saved.tight, saved.key = append(saved.tight[:0], lp.tight...), append(saved.key[:0], lp.key...)
	saved.objective, saved.shifted, saved.active = lp.objective, lp.shifted, true

	fix()
	reached := cutoff
	if lp.dual(cutoff, lp.Pivots+int64(pivots)) != CutOff {
		reached = min(lp.objective, cutoff)
	}

	for _, row := range lp.tight {
		if !lp.sharedWithTrial(row) {
			lp.vectors.release(lp.inverse[row])
		}
	}
	lp.exchangeState(func(state, copied *[]float64) { *state, *copied = *copied, *state })
	lp.columns, saved.columns, lp.slacks, saved.slacks = saved.columns, lp.columns, saved.slacks, lp.slacks
	lp.inverse, saved.inverse, lp.basic, saved.basic = saved.inverse, lp.inverse, saved.basic, lp.basic
	lp.tight, saved.tight, lp.key, saved.key = saved.tight, lp.tight, saved.key, lp.key
	lp.objective, lp.shifted, lp.ray, saved.active = saved.objective, saved.shifted, 0, false
	return reached
}

func (lp *LP) exchangeState(move func(state, copied *[]float64)) {
	move(&lp.reduced, &lp.trial.reduced)
	move(&lp.multiplier, &lp.trial.multiplier)
	move(&lp.value, &lp.trial.value)
	move(&lp.weight, &lp.trial.weight)
}

func (lp *LP) sharedWithTrial(row int32) bool {
	return lp.trial.active && lp.trial.inverse[row] != nil && &lp.trial.inverse[row][0] == &lp.inverse[row][0]
}

// writable returns a tight row's column of the inverse, for changing.
func (lp *LP) writable(row int32) []float64 {
	if lp.sharedWithTrial(row) {
		lp.inverse[row] = lp.vectors.take(len(lp.basic))
		copy(lp.inverse[row], lp.trial.inverse[row])
	}
	return lp.inverse[row]
}
