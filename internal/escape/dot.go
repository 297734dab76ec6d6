package escape

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// DOT returns a name as a quoted DOT identifier. Unlike strconv.Quote, it does
// not depend on the Unicode tables of the Go version.
func DOT(name string) string {
	out := []byte{'"'}
	for i := 0; i < len(name); {
		r, size := utf8.DecodeRuneInString(name[i:])
		switch {
		case r == '"' || r == '\\':
			out = append(out, '\\', byte(r))
		case r == '\n':
			out = append(out, `\n`...)
		case r < ' ' || r == 0x7f || r == utf8.RuneError:
			for _, b := range []byte(name[i : i+size]) {
				out = fmt.Appendf(out, `\x%02x`, b)
			}
		default:
			out = utf8.AppendRune(out, r)
		}
		i += size
	}
	return string(append(out, '"'))
}

// UnDOT reverses DOT. In an identifier from another tool, it keeps the
// backslashes that it does not know.
func UnDOT(id string) string {
	if len(id) < 2 || id[0] != '"' {
		return id
	}
	if name, err := strconv.Unquote(id); err == nil {
		return name
	}
	return strings.ReplaceAll(id[1:len(id)-1], `\"`, `"`)
}
