package lanes

// SubsetMinima replaces each value by the least at any index whose bits are a
// subset of its own. The length must be a power of two.
func SubsetMinima(values []int32) {
	half := len(values) / 2
	switch {
	case vector && len(values) == 8*Block:
		subsetMinimaVector(&values[0])
	case half > 0:
		SubsetMinima(values[:half])
		SubsetMinima(values[half:])
		Lower(values[half:], values[:half])
	}
}

// Lower sets dst[i] to min(dst[i], src[i]).
func Lower(dst, src []int32) {
	src = src[:len(dst)]
	if vector && len(dst) > 0 && len(dst)%Block == 0 {
		lowerVector(&dst[0], &src[0], len(dst))
		return
	}
	for i, value := range src {
		dst[i] = min(dst[i], value)
	}
}

// LowerToSum sets dst[i] to min(dst[i], a[i]+b[i]).
func LowerToSum(dst, a, b []int32) {
	a, b = a[:len(dst)], b[:len(dst)]
	if vector && len(dst) > 0 && len(dst)%Block == 0 {
		lowerToSumVector(&dst[0], &a[0], &b[0], len(dst))
		return
	}
	for i := range dst {
		dst[i] = min(dst[i], a[i]+b[i])
	}
}
