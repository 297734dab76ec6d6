package main

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/bnpipe/bnpipe/data"
	"github.com/bnpipe/bnpipe/export"
	"github.com/bnpipe/bnpipe/internal/pipeline"
	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/scoring"
)

var (
	// tableFormats hold probability tables, and cannot do without.
	tableFormats = []format{formatBIF, formatXMLBIF}
	// readableFormats hold the graph so that it can be read back.
	readableFormats = []format{formatDOT, formatJSON, formatGraphML, formatCSV, formatModelString}
	graphFormats    = slices.Concat(readableFormats, []format{formatSVG, formatPNG, formatHTML})
	networkFormats  = slices.Concat(tableFormats, graphFormats)
)

// rankMark in an output's name stands for the rank of each network of a list.
const rankMark = "{rank}"

func cpdagFlag(cpdag *bool) cli.Flag {
	return switchFlag("cpdag", "draw no arrowhead on an arc that the data cannot direct", cpdag)
}

// fittedName adds the extension of the format that holds a score's parameters.
func fittedName(name string, score scoring.Options) string {
	if score.Score.Continuous() {
		return name + ".json"
	}
	return name + ".bif"
}

// planNetwork plans the outputs for a network, or for a list of top networks.
// With no table to fit to, fitting is nil.
func (s *session) planNetwork(fitting *scoring.Options, top int, defaults ...string) ([]output, error) {
	named, err := s.parseOutputs(networkFormats, defaults...)
	if err != nil {
		return nil, err
	}
	var outputs []output
	for _, o := range named {
		switch {
		case needsTables(o) && fitting == nil:
			return nil, usageErrorf("-o %s: probability tables need the data; give --data, or write .dot or .json", o.path)
		case needsTables(o) && fitting.Score.Continuous():
			return nil, usageErrorf("-o %s: this format cannot hold the Gaussian parameters of %s; write .json", o.path, fitting.Score)
		case !strings.Contains(o.path, rankMark):
			outputs = append(outputs, o)
			continue
		case o.format == formatJSON || o.format == formatHTML:
			return nil, usageErrorf("-o %s: a report covers the whole run, so its name cannot hold %s", o.path, rankMark)
		}
		for rank := range max(top, 1) {
			outputs = append(outputs, output{strings.ReplaceAll(o.path, rankMark, strconv.Itoa(rank+1)), o.format, o.gzip, rank})
		}
	}
	return outputs, s.check(outputs)
}

// networkFiles is what the formats of one network are written from.
type networkFiles struct {
	page   export.Report
	report any
}

func (f *networkFiles) write(w io.Writer, o output) error {
	net, graph := f.page.Network, f.page.Graph
	switch o.format {
	case formatBIF:
		return export.BIF(w, net)
	case formatXMLBIF:
		return export.XMLBIF(w, net)
	case formatDOT:
		return export.DOT(w, net, graph)
	case formatGraphML:
		return export.GraphML(w, net, graph)
	case formatCSV:
		return export.EdgeList(w, net, graph)
	case formatModelString:
		return export.ModelString(w, net)
	case formatSVG:
		return export.SVG(w, net, graph)
	case formatPNG:
		return export.PNG(w, net, graph)
	case formatHTML:
		return export.HTML(w, f.page)
	}
	return writeJSON(w, f.report)
}

// newPage starts the HTML report of a network.
func (s *session) newPage(net *network.Network, cpdag bool, about pipeline.Provenance, facts ...export.Fact) export.Report {
	return export.Report{
		Title: stem(about.Input.Path), Network: net, Graph: export.GraphOptions{CPDAG: cpdag},
		Notices: slices.Concat(about.Warnings, about.Notices), Command: s.commandLine,
		Facts: append(facts,
			export.Fact{Label: "Input", Value: about.Input.Path},
			export.Fact{Label: "SHA-256", Value: about.Input.SHA256},
			export.Fact{Label: "Version", Value: "bnpipe " + buildVersion()}),
	}
}

// writeFitted is write for a network that came with a table. The HTML report
// alone shows what each arc is worth, which keeps the other files free of it.
func (f *networkFiles) writeFitted(w io.Writer, o output, table *data.Table, score scoring.Options) error {
	if o.format != formatHTML || table == nil {
		return f.write(w, o)
	}
	strengths, err := pipeline.ArcStrengths(table, f.page.Network.DAG(), score)
	if err != nil {
		return err
	}
	page := f.page
	page.Graph.Strengths, page.StrengthLabel = strengths, "Score lost without the arc"
	return export.HTML(w, page)
}
