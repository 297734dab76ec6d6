//go:build unix

package main

import (
	"math"
	"os"
	"runtime"
	"syscall"
)

// peakBytes returns the process's largest resident size. Linux counts the
// parent's size at the fork too, so bnbench streams its files and stays small.
func peakBytes(state *os.ProcessState) float64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	switch {
	case !ok:
		return math.NaN()
	case runtime.GOOS == "darwin":
		return float64(usage.Maxrss)
	default:
		return float64(usage.Maxrss) * 1024
	}
}
