// Package tune is scratch.
package tune

import (
	"os"
	"strconv"
)

// F reads a number.
func F(name string, d float64) float64 {
	if s := os.Getenv(name); s != "" {
		v, _ := strconv.ParseFloat(s, 64)
		return v
	}
	return d
}

// I reads a number.
func I(name string, d int) int { return int(F(name, float64(d))) }
