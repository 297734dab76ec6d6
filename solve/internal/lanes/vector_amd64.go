//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

// vector says whether the assembly forms run. Only tests change it.
var vector = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL &&
	cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VPOPCNTDQ && cpu.X86.HasBMI2

//go:noescape
func leastOutsideVector(cells *int32, terms *term, count, from, to, stride int, enough, dearest int32) int32

//go:noescape
func addOutsideVector(cells *int32, terms *term, count, from, to int, amount int32)

//go:noescape
func addInsideVector(cells *int32, terms *term, count, from, to int, members, amount int32)

//go:noescape
func firstOutsideVector(cells *int32, terms *term, count, from, to int, ranks *int32, limit int32) int

//go:noescape
func firstAtMostVector(cells *int32, from, to int, limit int32) int

//go:noescape
func filterVector(src *int32, srcStride int, dst *int32, dstStride, planes, count int, limit int32) int

//go:noescape
func unionVector(plane *int32, count int) int32

//go:noescape
func subsetMinimaVector(values *int32)

//go:noescape
func lowerVector(dst, src *int32, count int)

//go:noescape
func lowerToSumVector(dst, a, b *int32, count int)
