package export

import (
	"math"
	"strconv"

	"github.com/bnpipe/bnpipe/network"
)

// maxShownCells is how much of a probability table a report shows.
const maxShownCells = 1000

// variableSection is the report's part on one variable.
type variableSection struct {
	Name    string
	Parents []string
	Cuts    string
	// Columns heads the Cells of the Rows, which follow their Labels.
	Columns    []string
	Rows       []sectionRow
	Gaussian   bool
	HiddenRows int
}

type sectionRow struct {
	Labels []string
	Cells  []sectionCell
}

type sectionCell struct {
	Text string
	// Percent is how dark to shade it.
	Percent int
}

func variableSections(net *network.Network) []variableSection {
	names := net.DAG().Names
	sections := make([]variableSection, len(names))
	for v, variable := range net.Variables {
		s := &sections[v]
		s.Name, s.Parents, s.Cuts = variable.Name, pick(names, net.Parents[v]), numbers(variable.Cuts, ", ")
		if net.Tables != nil {
			s.addTable(net, v)
		} else if net.Gaussians != nil {
			s.addGaussian(net.Gaussians[v])
		}
	}
	return sections
}

func (s *variableSection) addTable(net *network.Network, v int) {
	s.Columns = net.Variables[v].States
	for states := range configurations(parentArities(net, v)) {
		var row sectionRow
		for i, parent := range net.Parents[v] {
			row.Labels = append(row.Labels, net.Variables[parent].States[states[i]])
		}
		for _, p := range tableRow(net, v, states) {
			text := strconv.FormatFloat(p, 'f', 3, 64)
			if p < 0.0005 { // so that only an impossible state shows as 0
				text = strconv.FormatFloat(p, 'g', 1, 64)
			}
			row.Cells = append(row.Cells, sectionCell{Text: text, Percent: int(p * 100)})
		}
		if s.Rows = append(s.Rows, row); len(s.Rows)*len(s.Columns) >= maxShownCells {
			break
		}
	}
	s.HiddenRows = len(net.Tables[v])/len(s.Columns) - len(s.Rows)
}

func (s *variableSection) addGaussian(g network.Gaussian) {
	add := func(label string, value float64) {
		s.Rows = append(s.Rows, sectionRow{Labels: []string{label}, Cells: []sectionCell{{Text: brief(value)}}})
	}
	s.Gaussian = true
	add("Intercept", g.Intercept)
	for i, parent := range s.Parents {
		add("× "+parent, g.Coefficients[i])
	}
	add("Standard deviation", math.Sqrt(g.Variance))
}
