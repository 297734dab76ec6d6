package cell

import (
	"math"
	"strconv"
	"strings"
)

// Number returns the value of clean text, given the decimal mark '.' or ','.
// The other mark, a space or an apostrophe may group thousands. It is never NaN.
func Number(text string, mark byte) (float64, bool) {
	plain, ok := plainNumber(text, mark)
	if !ok {
		return 0, false
	}
	value, err := strconv.ParseFloat(plain, 64)
	if value == 0 {
		value = 0 // drops the sign of -0
	}
	return value, err == nil
}

// IsNumber reports whether clean text is a number under either decimal mark.
func IsNumber(text string) bool {
	_, point := Number(text, '.')
	if point {
		return true
	}
	_, comma := Number(text, ',')
	return comma
}

// plainNumber respells what may be a number in the form that strconv reads. It
// refuses what only Go would call one, such as 0x10 and 1_000.
func plainNumber(text string, mark byte) (string, bool) {
	if rest, ok := strings.CutPrefix(text, "−"); ok {
		text = "-" + rest
	}
	digits := strings.TrimLeft(text, "+-")
	if digits == "" {
		return "", false
	}
	if first := digits[0]; !isDigit(first) && first != mark {
		return text, strings.EqualFold(digits, "inf") || strings.EqualFold(digits, "infinity")
	}
	for i := range len(digits) {
		if c := digits[i]; !isDigit(c) && c != mark && c != 'e' && c != 'E' && c != '-' && c != '+' {
			whole, ok := ungroup(digits, i, mark)
			return text[:len(text)-len(digits)] + whole, ok
		}
	}
	if mark == ',' {
		return strings.Replace(text, ",", ".", 1), true
	}
	return text, true
}

// ungroup removes the thousands marks from an unsigned number, whose first is at first.
func ungroup(text string, first int, mark byte) (string, bool) {
	group := text[first : first+1]
	if first > 3 || text[0] == '0' || !strings.ContainsAny(group, ".,' ") {
		return "", false
	}
	whole, fraction, _ := strings.Cut(text, string(mark))
	groups := strings.Split(whole, group)
	for _, digits := range groups[1:] {
		if len(digits) != 3 {
			return "", false
		}
	}
	whole = strings.Join(groups, "")
	return whole + "." + fraction, allDigits(whole) && allDigits(fraction)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func allDigits(text string) bool { return strings.Trim(text, "0123456789") == "" }

// Canonical returns the one spelling of a number's value. Whole numbers keep
// all their digits, even where a float64 cannot tell them apart.
func Canonical(text string, mark byte, value float64) string {
	if math.Abs(value) >= 1<<53 {
		plain, _ := plainNumber(text, mark)
		whole, fraction, _ := strings.Cut(strings.TrimLeft(plain, "+-0"), ".")
		if allDigits(whole) && strings.Trim(fraction, "0") == "" {
			if value < 0 {
				return "-" + whole
			}
			return whole
		}
	}
	return Format(value)
}

// Format returns the shortest text that reads back as value.
func Format(value float64) string {
	switch size := math.Abs(value); {
	case math.IsInf(value, 1):
		return "Inf"
	case size != 0 && size < 1e-6 || size >= 1e21:
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// IsZeroPadded reports whether text is a code such as 007, whose zeros are worth showing.
func IsZeroPadded(text string) bool {
	return len(text) > 1 && text[0] == '0' && allDigits(text)
}

// Marks tallies what texts say about the decimal mark.
type Marks struct {
	// Point and Comma count the texts that are numbers under that mark alone.
	Point, Comma int
	// Either is the least of the texts, such as 1,234, whose value depends on the mark.
	Either string
}

// Add counts clean text.
func (m *Marks) Add(text string) {
	if !strings.ContainsAny(text, ".,") {
		return
	}
	_, point := Number(text, '.')
	_, comma := Number(text, ',')
	switch {
	case point && comma:
		if m.Either == "" || text < m.Either {
			m.Either = text
		}
	case point:
		m.Point++
	case comma:
		m.Comma++
	}
}

// Mark returns the decimal mark that most texts call for, or 0 if none does.
func (m *Marks) Mark() byte {
	switch {
	case m.Comma > m.Point:
		return ','
	case m.Point > 0:
		return '.'
	}
	return 0
}
