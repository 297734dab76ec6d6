package main

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/bnpipe/bnpipe/cmd/bnpipe/internal/units"
	"github.com/bnpipe/bnpipe/export"
	"github.com/bnpipe/bnpipe/internal/pipeline"
	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/scoring"
)

// longestListing is the most lines of a summary's listing; files hold the rest.
const longestListing = 30

func networkSummary(report *pipeline.NetworkReport, outputs []output) string {
	var text summary
	text.linef("%s: %s %s", headline(report), scoreName(report.Options), decimal(report.Score))
	text.linef("%s", claim(report))
	if limited := report.AtParentLimit; len(limited) > 0 {
		text.linef("At the parent limit: %s. A higher --max-parents may score better.", someOf(limited, 4))
	}
	if len(report.Top) > 0 {
		text.table(rankRows(report.Top))
		text.linef("%s", listClaim(report))
	} else if rows := parentRows(report.Parents); 0 < len(rows) && len(rows) <= longestListing {
		text.table(rows)
	}
	text.linef("%s", graphSize(report.Graph))
	text.linef("%s", effort(report))
	text.wrote(outputs)
	return text.String()
}

func networkFacts(report *pipeline.NetworkReport) []export.Fact {
	return []export.Fact{
		{Label: "Status", Value: headline(report) + ". " + claim(report)},
		{Label: "Score", Value: scoreName(report.Options) + " " + decimal(report.Score)},
		{Label: "Graph", Value: graphSize(report.Graph)},
		{Label: "Work", Value: effort(report)},
	}
}

func headline(report *pipeline.NetworkReport) string {
	switch report.StoppedBy {
	case "":
		return "Optimal network"
	case pipeline.PartialFile:
		return "Best network found in a partial score file"
	}
	return "Stopped by the " + string(report.StoppedBy) + "; best network so far"
}

// claim says exactly what was proved.
func claim(report *pipeline.NetworkReport) string {
	switch {
	case report.Bound == nil:
		return "Not proved optimal. Scoring was cut short, so there is no bound."
	case report.StoppedBy != "" && *report.Bound == report.Score:
		return "No network scores higher, but the search did not finish."
	case report.StoppedBy != "":
		return fmt.Sprintf("Not proved optimal. No network scores above %s (gap %s).", decimal(*report.Bound), gap(report.Score, *report.Bound))
	}
	scope := "all networks"
	if report.Command == "solve" {
		scope = "the networks in this score file"
	}
	scope += parentLimitClause(report.Options)
	if !reflect.ValueOf(report.Options.Constraints).IsZero() {
		scope += ", under the constraints"
	}
	return "Proved best of " + scope + "."
}

func parentLimitClause(options pipeline.Options) string {
	if limit := options.MaxParents; limit != nil && *limit != scoring.AllParents {
		return " with at most " + units.Plural(*limit, "parent") + " a variable"
	}
	return ""
}

func listClaim(report *pipeline.NetworkReport) string {
	switch {
	case !*report.TopExact:
		return "This list is not proved: better runners-up may exist."
	case len(report.Top) < report.Options.Top:
		return "These are all the equivalence classes that there are."
	}
	return "This list is exact, with one network for each equivalence class."
}

func scoreName(options pipeline.Options) string {
	switch {
	case options.Score == "":
		return "score"
	case options.ESS != 0:
		return fmt.Sprintf("%s (ess %g)", options.Score, options.ESS)
	}
	return string(options.Score)
}

func parentRows(parents pipeline.Parents) [][]string {
	var rows [][]string
	for v, name := range parents.Names {
		if len(parents.Parents[v]) > 0 {
			rows = append(rows, []string{name, "<- " + someOf(parents.Of(v), 8)})
		}
	}
	return rows
}

func rankRows(top []pipeline.Ranked) [][]string {
	rows := [][]string{{"rank", "score", "behind", "arcs", "shd to best"}}
	for _, ranked := range top[:min(len(top), longestListing)] {
		// The networks of one list are acyclic and share their names.
		distance, _ := network.Compare(network.DAG(ranked.Parents), network.DAG(top[0].Parents))
		rows = append(rows, []string{
			strconv.Itoa(ranked.Rank), fmt.Sprintf("%.6f", ranked.Score), fmt.Sprintf("%.3f", top[0].Score-ranked.Score),
			strconv.Itoa(len(ranked.CPDAG)), strconv.Itoa(distance.SHD),
		})
	}
	if more := len(top) - longestListing; more > 0 {
		rows = append(rows, []string{"", fmt.Sprintf("%d more in --json", more)})
	}
	return rows
}

func graphSize(graph pipeline.Graph) string {
	undirected := 0
	for _, edge := range graph.CPDAG {
		if !edge.Directed {
			undirected++
		}
	}
	text := units.Plural(len(graph.Parents.Names), "variable") + ", " + units.Plural(len(graph.CPDAG), "arc")
	if undirected > 0 {
		text += fmt.Sprintf(" (%s could point either way; see --cpdag)", units.Count(undirected))
	}
	return text
}

func effort(report *pipeline.NetworkReport) string {
	var text strings.Builder
	if report.Rows != nil {
		text.WriteString(units.Plural(*report.Rows, "row") + ", ")
	}
	text.WriteString(units.Plural(report.ParentSets, "parent set") + "; read " + units.Seconds(report.Seconds.Read))
	if report.Pruning != nil {
		text.WriteString(", score " + units.Seconds(report.Seconds.Score))
	}
	return text.String() + ", solve " + units.Seconds(report.Seconds.Solve)
}
