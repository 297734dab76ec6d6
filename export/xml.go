package export

import (
	"encoding/xml"
	"io"
	"slices"
	"strings"

	"github.com/bnpipe/bnpipe/internal/escape"
	"github.com/bnpipe/bnpipe/network"
)

// XMLBIF writes a network with tables as XMLBIF 0.3.
func XMLBIF(w io.Writer, net *network.Network) error {
	if err := checkTables(net, "XMLBIF"); err != nil {
		return err
	}
	p := newPrinter(w)
	p.printf("%s<BIF VERSION=\"0.3\">\n<NETWORK>\n<NAME>bnpipe</NAME>\n<PROPERTY>bnpipe_format = 1</PROPERTY>\n", xml.Header)
	for _, variable := range net.Variables {
		p.printf("<VARIABLE TYPE=\"nature\">\n  <NAME>%s</NAME>\n", xmlName(variable.Name))
		for _, state := range variable.States {
			p.printf("  <OUTCOME>%s</OUTCOME>\n", xmlName(state))
		}
		if len(variable.Cuts) > 0 {
			p.printf("  <PROPERTY>cuts = %s</PROPERTY>\n", numbers(variable.Cuts, " "))
		}
		p.printf("</VARIABLE>\n")
	}
	for v, variable := range net.Variables {
		p.printf("<DEFINITION>\n  <FOR>%s</FOR>\n", xmlName(variable.Name))
		// In XMLBIF it is the last parent that varies fastest.
		for _, parent := range slices.Backward(net.Parents[v]) {
			p.printf("  <GIVEN>%s</GIVEN>\n", xmlName(net.Variables[parent].Name))
		}
		p.printf("  <TABLE>\n")
		for row := range slices.Chunk(net.Tables[v], len(variable.States)) {
			p.printf("    %s\n", numbers(row, " "))
		}
		p.printf("  </TABLE>\n</DEFINITION>\n")
	}
	p.printf("</NETWORK>\n</BIF>\n")
	return p.flush()
}

// GraphML writes the graph for tools such as Gephi, Cytoscape, igraph and
// NetworkX. Most of those refuse a mix of directed and undirected edges, so a
// CPDAG is the DAG with the edge attribute compelled.
func GraphML(w io.Writer, net *network.Network, options GraphOptions) error {
	arcs, err := shownArcs(net, options)
	if err != nil {
		return err
	}
	p := newPrinter(w)
	p.printf("%s<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n", xml.Header)
	key := func(owner, name, kind string) {
		p.printf("  <key id=%q for=%q attr.name=%[1]q attr.type=%[3]q/>\n", name, owner, kind)
	}
	key("graph", "bnpipe_format", "int")
	key("node", "label", "string")
	key("node", "cuts", "string")
	key("edge", "compelled", "boolean")
	key("edge", "strength", "double")
	p.printf("  <graph edgedefault=\"directed\">\n    <data key=\"bnpipe_format\">1</data>\n")
	for _, variable := range net.Variables {
		p.printf(`    <node id="%s"><data key="label">%s</data>`, xmlName(variable.Name), xmlText(variable.Name))
		if len(variable.Cuts) > 0 {
			p.printf(`<data key="cuts">%s</data>`, numbers(variable.Cuts, " "))
		}
		p.printf("</node>\n")
	}
	for _, a := range arcs {
		p.printf(`    <edge source="%s" target="%s">`, xmlName(net.Variables[a.From].Name), xmlName(net.Variables[a.To].Name))
		if options.CPDAG {
			p.printf(`<data key="compelled">%t</data>`, a.Directed)
		}
		if a.weighted {
			p.printf(`<data key="strength">%s</data>`, number(a.strength))
		}
		p.printf("</edge>\n")
	}
	p.printf("  </graph>\n</graphml>\n")
	return p.flush()
}

// xmlName is for identifiers, which must stay distinct: it percent-encodes the
// characters that XML forbids.
func xmlName(name string) string {
	return xmlText(escape.Percent(name, func(r rune) bool { return r == 0xFFFE || r == 0xFFFF }))
}

// xmlText makes text safe as the content or an attribute of XML or HTML.
func xmlText(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(visible(text))) // a Builder cannot fail
	return out.String()
}
