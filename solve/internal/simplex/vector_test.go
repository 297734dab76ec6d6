package simplex

var levelNames = [...]string{portable: "portable", avx2: "avx2", avx512: "avx512"}

// atEachLevel runs a test or a benchmark with each form that this processor has.
func atEachLevel[T interface{ Run(string, func(T)) bool }](t T, run func(T)) {
	defer func() { level = detect() }()
	for level = portable; level <= detect(); level++ {
		t.Run(levelNames[level], run)
	}
}
