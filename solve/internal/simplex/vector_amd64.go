//go:build !purego

package simplex

import "golang.org/x/sys/cpu"

// vector says whether the assembly forms run. Only tests change it.
var vector = cpu.X86.HasAVX512F && cpu.X86.HasBMI2

//go:noescape
func addScaledVector(dst, src *float64, count int, factor float64)

//go:noescape
func eliminateVector(dst, src, weights *float64, count int, factor float64)
