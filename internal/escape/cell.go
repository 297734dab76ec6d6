package escape

import (
	"strconv"
	"strings"
)

// Cell puts an apostrophe before text that a spreadsheet would run as a formula.
func Cell(text string) string {
	if guardable(text) {
		return "'" + text
	}
	return text
}

// Uncell reverses Cell. It leaves every other apostrophe alone.
func Uncell(cell string) string {
	if text, ok := strings.CutPrefix(cell, "'"); ok && guardable(text) {
		return text
	}
	return cell
}

// guardable looks past apostrophes, so that text which already seems guarded is
// guarded again, and past white space, which some spreadsheets trim.
func guardable(text string) bool {
	text = strings.TrimLeft(text, "' \t\r\n")
	if len(text) < 2 || !strings.ContainsRune("=+-@", rune(text[0])) {
		return false
	}
	_, err := strconv.ParseFloat(text, 64)
	return err != nil || strings.Trim(text, "+-.0123456789eE") != ""
}
