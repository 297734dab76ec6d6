package data_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bnpipe/bnpipe/data"
)

// labelledRows returns 37 columns of labels, which are drawn evenly and so are the hardest to predict.
func labelledRows(rows int) string {
	labels := []string{"LOW", "NORMAL", "HIGH", "ZERO"}
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	for row := range rows + 1 {
		for column := range 37 {
			if row == 0 {
				fmt.Fprintf(&text, "V%d", column)
			} else {
				text.WriteString(labels[random.IntN(2+column%3)])
			}
			text.WriteByte(",\n"[column/36])
		}
	}
	return text.String()
}

func BenchmarkReadTable(b *testing.B) {
	for _, rows := range []int{5000, 500_000} {
		text := labelledRows(rows)
		table, _ := mustTable(b, text, data.Options{})
		for _, format := range [][2]string{{"csv", text}, {"parquet", asParquet(b, table)}} {
			path := filepath.Join(b.TempDir(), "table."+format[0])
			if err := os.WriteFile(path, []byte(format[1]), 0o600); err != nil {
				b.Fatal(err)
			}
			b.Run(fmt.Sprintf("%s/rows=%d", format[0], rows), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, _, err := data.ReadTable(b.Context(), path, data.Options{}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows*37), "ns/cell")
			})
		}
	}
}
