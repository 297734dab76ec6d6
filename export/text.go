package export

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// printer is a buffered writer that keeps its first error for Flush.
type printer struct{ out *bufio.Writer }

func newPrinter(w io.Writer) printer { return printer{bufio.NewWriterSize(w, 1<<16)} }

func (p printer) printf(format string, args ...any) { _, _ = fmt.Fprintf(p.out, format, args...) }

func (p printer) write(text []byte) { _, _ = p.out.Write(text) }

func (p printer) flush() error { return p.out.Flush() }

// number returns the shortest text that reads back as x.
func number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func numbers(xs []float64, separator string) string {
	texts := make([]string, len(xs))
	for i, x := range xs {
		texts[i] = number(x)
	}
	return strings.Join(texts, separator)
}

// pick returns the items at the given indices.
func pick(items []string, indices []int) []string {
	picked := make([]string, len(indices))
	for i, index := range indices {
		picked[i] = items[index]
	}
	return picked
}

// brief prints a number for people: four significant digits, or all its whole ones.
func brief(x float64) string {
	if size := max(x, -x); 1000 <= size && size < 1e15 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}
