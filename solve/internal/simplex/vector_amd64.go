//go:build !purego

package simplex

import "golang.org/x/sys/cpu"

// vector says whether the assembly forms run. Only tests change it.
var vector = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL

//go:noescape
func addScaledVector(dst, src *float64, count int, factor float64)

//go:noescape
func scatterVector(dst *float64, segments *segment, count int, value float64)

//go:noescape
func accumulateVector(dst *[chunk]float64, steps *float64, terms []term, weights *[chunk]float64)

//go:noescape
func raiseVector(weights, entries *float64, count int, scale float64)

//go:noescape
func steepestVector(values, weights *float64, mask *uint8, count int, below float64, out *leaders)

//go:noescape
func ratioVector(room, rates *float64, mask *uint8, count int, sign, tolerance, smallest float64, out *leaders)
