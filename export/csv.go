package export

import (
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/bnpipe/bnpipe/internal/escape"
	"github.com/bnpipe/bnpipe/network"
)

// CSV writes a header and rows, such as a network's sample, as they come. Text
// that a spreadsheet would run as a formula gets a leading apostrophe, which
// data.ReadTable takes off again.
func CSV(w io.Writer, variables []network.Variable, rows iter.Seq[network.Row]) error {
	names, states := make([]string, len(variables)), make([][]string, len(variables))
	for v, variable := range variables {
		names[v], states[v] = variable.Name, csvCells(variable.States)
	}
	p := newPrinter(w)
	p.record(names)
	var line []byte
	for row := range rows {
		line = line[:0]
		for v, variable := range variables {
			if v > 0 {
				line = append(line, ',')
			}
			switch {
			case variable.States == nil && v < len(row.Values):
				line = strconv.AppendFloat(line, row.Values[v], 'g', -1, 64)
			case v < len(row.States) && uint(row.States[v]) < uint(len(states[v])):
				line = append(line, states[v][row.States[v]]...)
			default:
				return fmt.Errorf("a row has no valid value for variable %q", variable.Name)
			}
		}
		line = append(line, '\n')
		if _, err := p.out.Write(line); err != nil {
			return err
		}
	}
	return p.flush()
}

// CSVRecords writes rows of text, with the same guard against formulas as CSV.
func CSVRecords(w io.Writer, records [][]string) error {
	p := newPrinter(w)
	for _, record := range records {
		p.record(record)
	}
	return p.flush()
}

// EdgeList writes CSV with the columns from and to, and with directed and
// strength if the options call for them. A variable with no arcs has a row with
// an empty to.
func EdgeList(w io.Writer, net *network.Network, options GraphOptions) error {
	arcs, err := shownArcs(net, options)
	if err != nil {
		return err
	}
	var records [][]string
	add := func(from, to, directed, strength string) {
		record := []string{from, to}
		if options.CPDAG {
			record = append(record, directed)
		}
		if options.Strengths != nil {
			record = append(record, strength)
		}
		records = append(records, record)
	}
	add("from", "to", "directed", "strength")
	joined := make([]bool, len(net.Variables))
	for _, a := range arcs {
		strength := ""
		if a.weighted {
			strength = number(a.strength)
		}
		add(net.Variables[a.From].Name, net.Variables[a.To].Name, strconv.FormatBool(a.Directed), strength)
		joined[a.From], joined[a.To] = true, true
	}
	for v, variable := range net.Variables {
		if variable.Name == "" {
			return fmt.Errorf("an edge list cannot hold variable number %d, which has no name", v)
		}
		if !joined[v] {
			add(variable.Name, "", "", "")
		}
	}
	return CSVRecords(w, records)
}

func (p printer) record(texts []string) { p.printf("%s\n", strings.Join(csvCells(texts), ",")) }

// csvCells quotes more than encoding/csv does: also the separators that a
// spreadsheet or a sniffing reader might choose in place of the comma.
func csvCells(texts []string) []string {
	cells := make([]string, len(texts))
	for i, text := range texts {
		cells[i] = escape.Cell(text)
		if strings.ContainsAny(text, ",;|\t \"\r\n#\uFEFF") || text == "" && len(texts) == 1 {
			cells[i] = `"` + strings.ReplaceAll(cells[i], `"`, `""`) + `"`
		}
	}
	return cells
}
