//go:build purego || !amd64

package simplex

// vector is never set here, so the functions below only let the callers compile.
var vector = false

const noVector = "simplex: this build has no vector code"

func addScaledVector(_, _ *float64, _ int, _ float64) { panic(noVector) }

func scatterVector(_ *float64, _ *segment, _ int, _ float64) { panic(noVector) }

func accumulateVector(_ *[chunk]float64, _ *float64, _ []term, _ *[chunk]float64) { panic(noVector) }

func raiseVector(_, _ *float64, _ int, _ float64) { panic(noVector) }

func steepestVector(_, _ *float64, _ *uint8, _ int, _ float64, _ *leaders) { panic(noVector) }

func ratioVector(_, _ *float64, _ *uint8, _ int, _, _, _ float64, _ *leaders) { panic(noVector) }
