//go:build purego || !amd64

package lanes

// vector is never set here, so the functions below only let the callers compile.
var vector = false

const noVector = "lanes: this build has no vector code"

func leastOutsideVector(_ *int32, _ *term, _, _, _, _ int, _, _ int32) int32 { panic(noVector) }

func addOutsideVector(_ *int32, _ *term, _, _, _ int, _ int32) { panic(noVector) }

func addInsideVector(_ *int32, _ *term, _, _, _ int, _, _ int32) { panic(noVector) }

func firstOutsideVector(_ *int32, _ *term, _, _, _ int, _ *int32, _ int32) int { panic(noVector) }

func firstAtMostVector(_ *int32, _, _ int, _ int32) int { panic(noVector) }

func filterVector(_ *int32, _ int, _ *int32, _, _, _ int, _ int32) int { panic(noVector) }

func unionVector(_ *int32, _ int) int32 { panic(noVector) }

func subsetMinimaVector(_ *int32) { panic(noVector) }

func lowerVector(_, _ *int32, _ int) { panic(noVector) }

func lowerToSumVector(_, _, _ *int32, _ int) { panic(noVector) }
