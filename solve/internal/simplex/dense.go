package simplex

import "gonum.org/v1/gonum/floats"

func dot(a, b []float64) float64 { return floats.Dot(a, b) }

// addScaled adds factor times src to dst.
func addScaled(dst, src []float64, factor float64) {
	if vector {
		addScaledVector(&dst[0], &src[:len(dst)][0], len(dst), factor)
		return
	}
	floats.AddScaled(dst, factor, src)
}

// eliminate adds factor times src to dst, and adds to each weight the change in
// the square of dst.
func eliminate(dst, src, weights []float64, factor float64) {
	src, weights = src[:len(dst)], weights[:len(dst)]
	if vector {
		eliminateVector(&dst[0], &src[0], &weights[0], len(dst), factor)
		return
	}
	for i, before := range dst {
		after := before + factor*src[i]
		dst[i] = after
		weights[i] += after*after - before*before
	}
}
