package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
)

// absent stands in a table for a value that is not known.
const absent = "-"

// A record is one row of a tab-separated table, read by column name. The first
// field that fails to parse is kept in err.
type record struct {
	fields map[string]string
	line   int
	err    error
}

// readRecords reads a table with a header row. Lines opening with # are comments.
func readRecords(r io.Reader) ([]record, error) {
	reader := csv.NewReader(r)
	reader.Comma, reader.Comment = '\t', '#'
	header, err := reader.Read()
	if errors.Is(err, io.EOF) {
		return nil, errors.New("no header row")
	} else if err != nil {
		return nil, err
	}
	var records []record
	for {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return records, nil
		} else if err != nil {
			return nil, err
		}
		rec := record{fields: make(map[string]string, len(header))}
		rec.line, _ = reader.FieldPos(0)
		for i, name := range header {
			rec.fields[name] = row[i]
		}
		records = append(records, rec)
	}
}

func writeRow(w io.Writer, fields ...string) error {
	writer := csv.NewWriter(w)
	writer.Comma = '\t'
	return writer.WriteAll([][]string{fields})
}

// text returns the field, or "" if it is absent.
func (r *record) text(column string) string {
	if r.fields[column] == absent {
		return ""
	}
	return r.fields[column]
}

// number returns the field, or NaN if it is absent.
func (r *record) number(column string) float64 {
	if r.text(column) == "" {
		return math.NaN()
	}
	value, err := strconv.ParseFloat(r.text(column), 64)
	if err != nil {
		r.reject(column, "a number")
	}
	return value
}

// count returns the field, or 0 if it is absent.
func (r *record) count(column string) int {
	if r.text(column) == "" {
		return 0
	}
	value, err := strconv.Atoi(r.text(column))
	if err != nil || value < 0 {
		r.reject(column, "a count")
	}
	return value
}

func (r *record) reject(column, wanted string) {
	if r.err == nil {
		r.err = fmt.Errorf("line %d: %s is %q, not %s", r.line, column, r.fields[column], wanted)
	}
}

func known(x float64) bool { return !math.IsNaN(x) }

func formatNumber(x float64, decimals int) string {
	if !known(x) {
		return absent
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func formatCount(n int) string {
	if n == 0 {
		return absent
	}
	return strconv.Itoa(n)
}
