package lanes

// instructions is a set of instructions for which the kernels have a form. A
// processor that has one set has all those before it.
type instructions uint8

const (
	portable instructions = iota
	avx2
	avx512
)

// level says which forms run. Only tests change it.
var level = detect()
