// Package units reads and writes durations, sizes and counts as people type them.
package units

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// ParseDuration reads a positive duration such as 90s or 1h30m. A bare number is seconds.
func ParseDuration(text string) (time.Duration, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		text = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration <= 0 {
		return 0, errors.New("want a positive time such as 90, 90s, 10m or 1h30m")
	}
	return duration, nil
}

// ParseSize reads a size such as 4GB, 1.5g or 512MiB. KB, MB, GB and TB are
// powers of 1000, so a limit holds under either reading of them; KiB and so on
// are powers of 1024.
func ParseSize(text string) (int64, error) {
	text = strings.ToLower(strings.TrimSpace(text))
	digits := strings.TrimRight(text, "kmgtib")
	unit, known := sizeUnit(strings.TrimSuffix(text[len(digits):], "b"))
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	size := number * unit
	if inRange := size >= 1 && size < math.MaxInt64; err != nil || !known || !inRange {
		return 0, errors.New("want a size such as 500MB or 4GB")
	}
	return int64(size), nil
}

func sizeUnit(suffix string) (unit float64, known bool) {
	if suffix == "" {
		return 1, true
	}
	base := 1000.0
	prefix, binary := strings.CutSuffix(suffix, "i")
	if binary {
		base = 1024
	}
	power := strings.Index("kmgt", prefix) + 1
	return math.Pow(base, float64(power)), len(prefix) == 1 && power > 0
}

// Size writes a number of bytes to about three digits.
func Size(bytes float64) string {
	return scaled(bytes, []string{"bytes", "KB", "MB", "GB", "TB", "PB"})
}

// Rough writes a count that may be astronomical: 12,345 or 120 million.
func Rough(count float64) string {
	if count < 1e6 {
		return Count(int64(count))
	}
	return strings.TrimSpace(scaled(count, []string{"", "", "million", "billion", "trillion"}))
}

func scaled(value float64, names []string) string {
	shown := value
	for _, name := range names {
		if shown < 999.5 {
			return fmt.Sprintf("%.3g %s", shown, name)
		}
		shown /= 1000
	}
	return fmt.Sprintf("%.2g %s", value, names[0])
}

// Count writes a whole number, not negative, with a comma between thousands.
func Count[T int | int64](count T) string {
	if count < 1000 {
		return strconv.FormatInt(int64(count), 10)
	}
	return fmt.Sprintf("%s,%03d", Count(count/1000), count%1000)
}

// Plural writes a count with its noun, which takes an s.
func Plural[T int | int64](count T, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return Count(count) + " " + noun
}

// Seconds writes a length of time in the unit that suits it.
func Seconds(seconds float64) string {
	const minute, hour, day, year = 60, 3600, 86400, 365 * 86400
	switch {
	case seconds < 10:
		return fmt.Sprintf("%.2f s", seconds)
	case seconds < 2*minute:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 2*hour:
		return fmt.Sprintf("%.0f min", seconds/minute)
	case seconds < 2*day:
		return fmt.Sprintf("%.1f h", seconds/hour)
	case seconds < 2*year:
		return fmt.Sprintf("%.0f days", seconds/day)
	}
	return Rough(seconds/year) + " years"
}
