package netfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bnpipe/bnpipe/internal/escape"
	"github.com/bnpipe/bnpipe/network"
)

// xmlDocument has the children of both roots that are read: BIF and graphml.
type xmlDocument struct {
	Networks []xmlNetwork `xml:"NETWORK"`
	Graphs   []xmlGraph   `xml:"graph"`
}

type xmlNetwork struct {
	Properties []string `xml:"PROPERTY"`
	Variables  []struct {
		Name       string   `xml:"NAME"`
		States     []string `xml:"OUTCOME"`
		Properties []string `xml:"PROPERTY"`
	} `xml:"VARIABLE"`
	Definitions []struct {
		Child   string   `xml:"FOR"`
		Parents []string `xml:"GIVEN"`
		Table   string   `xml:"TABLE"`
	} `xml:"DEFINITION"`
}

type xmlGraph struct {
	EdgeDefault string    `xml:"edgedefault,attr"`
	Data        []xmlData `xml:"data"`
	Nodes       []struct {
		ID   string    `xml:"id,attr"`
		Data []xmlData `xml:"data"`
	} `xml:"node"`
	Edges []struct {
		Source   string `xml:"source,attr"`
		Target   string `xml:"target,attr"`
		Directed string `xml:"directed,attr"`
	} `xml:"edge"`
}

type xmlData struct {
	Key   string `xml:"key,attr"`
	Value string `xml:",chardata"`
}

func parseXML(text string) (*network.Network, error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	// The text is UTF-8 by now, whatever its declaration says.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	var document xmlDocument
	switch err := decoder.Decode(&document); {
	case err != nil:
		return nil, fmt.Errorf("not valid XML: %w", err)
	case len(document.Networks)+len(document.Graphs) != 1:
		return nil, errors.New("expected XMLBIF with one network, or GraphML with one graph")
	case len(document.Networks) == 1:
		return document.Networks[0].network()
	}
	return document.Graphs[0].network()
}

// xmlNames returns the decoder for the names of a file, which is ours if it has a version.
func xmlNames(version string) (func(string) string, error) {
	if version == "" {
		return strings.TrimSpace, nil
	}
	return escape.Unpercent, checkFormat(version)
}

func xmlProperty(properties []string, key string) string {
	for _, property := range properties {
		if name, value, _ := strings.Cut(property, "="); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func xmlValue(data []xmlData, key string) string {
	if i := slices.IndexFunc(data, func(d xmlData) bool { return d.Key == key }); i >= 0 {
		return data[i].Value
	}
	return ""
}

func (x *xmlNetwork) network() (*network.Network, error) {
	name, err := xmlNames(xmlProperty(x.Properties, "bnpipe_format"))
	if err != nil {
		return nil, err
	}
	b := newBuilder()
	for _, given := range x.Variables {
		v, err := b.declare(name(given.Name))
		if err != nil {
			return nil, err
		}
		variable := &b.net.Variables[v]
		for _, state := range given.States {
			variable.States = append(variable.States, name(state))
		}
		variable.Cuts, err = parseNumbers(xmlProperty(given.Properties, "cuts"))
		if err = cmp.Or(err, checkStates(*variable)); err != nil {
			return nil, fmt.Errorf("variable %.40q: %w", variable.Name, err)
		}
	}
	b.net.Tables = make([][]float64, len(x.Variables))
	for _, definition := range x.Definitions {
		// Listed backwards, the parents vary in the order of our tables.
		names := []string{name(definition.Child)}
		for _, parent := range slices.Backward(definition.Parents) {
			names = append(names, name(parent))
		}
		members, err := b.find(names...)
		if err != nil {
			return nil, err
		}
		v := members[0]
		if b.net.Tables[v] != nil {
			return nil, fmt.Errorf("the table of %.40q is given twice", names[0])
		}
		b.net.Parents[v] = append([]int(nil), members[1:]...)
		if b.net.Tables[v], err = parseNumbers(definition.Table); err != nil {
			return nil, fmt.Errorf("in the table of %.40q: %w", names[0], err)
		}
	}
	return &b.net, checkAllTables(&b.net)
}

func (x *xmlGraph) network() (*network.Network, error) {
	name, err := xmlNames(xmlValue(x.Data, "bnpipe_format"))
	if err != nil {
		return nil, err
	}
	b := newBuilder()
	for _, node := range x.Nodes {
		v, err := b.declare(name(node.ID))
		if err == nil {
			b.net.Variables[v].Cuts, err = parseNumbers(xmlValue(node.Data, "cuts"))
		}
		if err != nil {
			return nil, err
		}
	}
	for _, edge := range x.Edges {
		ends, err := b.find(name(edge.Source), name(edge.Target))
		if err != nil {
			return nil, err
		}
		if edge.Directed == "false" || edge.Directed == "" && x.EdgeDefault == "undirected" {
			return nil, fmt.Errorf("the edge between %.40q and %.40q has no direction: give a DAG", edge.Source, edge.Target)
		}
		if err := b.join(ends[0], ends[1], true); err != nil {
			return nil, err
		}
	}
	return b.graph()
}
