// Package escape keeps names from being taken for syntax. Each escape stands
// beside its inverse, so that writers and readers cannot drift apart.
package escape

import (
	"encoding/hex"
	"fmt"
	"strings"
	"unicode/utf8"
)

// empty stands for the empty name, which would otherwise leave no word to read.
const empty = "%--"

// Percent writes as %XX the bytes of each rune that is reserved, a control
// character or invalid. It escapes a percent sign only where Unpercent would
// misread it, so that "5%" stays as it is.
func Percent(name string, reserved func(rune) bool) string {
	if name == "" {
		return empty
	}
	var out strings.Builder
	for i := 0; i < len(name); {
		r, size := utf8.DecodeRuneInString(name[i:])
		_, ambiguous := leadingEscape(name[i:])
		if ambiguous || name == empty || r < ' ' || r == utf8.RuneError || reserved(r) {
			for _, b := range []byte(name[i : i+size]) {
				fmt.Fprintf(&out, "%%%02X", b)
			}
		} else {
			out.WriteRune(r)
		}
		i += size
	}
	return out.String()
}

// Unpercent reverses Percent.
func Unpercent(word string) string {
	if word == empty {
		return ""
	}
	out := make([]byte, 0, len(word))
	for i := 0; i < len(word); i++ {
		if b, ok := leadingEscape(word[i:]); ok {
			out = append(out, b)
			i += 2
		} else {
			out = append(out, word[i])
		}
	}
	return string(out)
}

func leadingEscape(text string) (byte, bool) {
	if len(text) < 3 || text[0] != '%' {
		return 0, false
	}
	decoded, err := hex.DecodeString(text[1:3])
	if err != nil {
		return 0, false
	}
	return decoded[0], true
}
