//go:build purego || !amd64

package simplex

// vector is never set here, so the functions below only let the callers compile.
var vector = false

const noVector = "simplex: this build has no vector code"

func addScaledVector(_, _ *float64, _ int, _ float64) { panic(noVector) }

func eliminateVector(_, _, _ *float64, _ int, _ float64) { panic(noVector) }
