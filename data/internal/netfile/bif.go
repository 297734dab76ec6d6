package netfile

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/bnpipe/bnpipe/network"
)

// bifParser reads the blocks of a BIF file, in any order, and leaves it to
// fillTables to make sense of the probabilities.
type bifParser struct {
	lexer
	*builder
	families []family
}

// family is a probability block as it is written.
type family struct {
	line  int
	names []string // the child, then its parents
	rows  []row
	// flat and fallback are the entries "table" and "default".
	flat, fallback []float64
}

type row struct {
	line   int
	labels []string
	values []float64
}

func parseBIF(text string) (*network.Network, error) {
	p := &bifParser{lexer: lexer{text: text}, builder: newBuilder()}
	for p.advance(); !p.atEnd(); p.accept(";") {
		switch {
		case p.keyword("network"):
			p.networkBlock()
		case p.keyword("variable"):
			p.variableBlock()
		case p.keyword("probability"):
			p.probabilityBlock()
		default:
			p.expected("network, variable or probability")
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	if err := fillTables(p.builder, p.families); err != nil {
		return nil, err
	}
	return restore(p.builder, p.directives)
}

func (p *bifParser) networkBlock() {
	for p.until("{") {
		p.advance()
	}
	for p.until("}") {
		p.property("property")
	}
}

// property skips a property. Anything else is an error, where want was expected.
func (p *bifParser) property(want string) {
	if !p.keyword("property") {
		p.expected(want)
	}
	for p.until(";") {
		p.advance()
	}
}

func (p *bifParser) variableBlock() {
	v, err := p.declare(p.word("a name"))
	if err != nil {
		p.fail(err)
		return
	}
	p.require("{")
	variable := &p.net.Variables[v]
	for p.until("}") {
		if variable.States == nil && p.keyword("type") {
			variable.States = p.states()
		} else {
			p.property("one type, or a property")
		}
	}
	if len(variable.States) == 0 {
		p.fail(fmt.Errorf("variable %.40q has no states", variable.Name))
	}
}

func (p *bifParser) states() []string {
	if !p.keyword("discrete") {
		p.expected("discrete")
	}
	p.require("[")
	count := p.word("the number of states")
	p.require("]")
	p.require("{")
	states := p.words("a state")
	p.require("}")
	if count != strconv.Itoa(len(states)) {
		p.fail(fmt.Errorf("%.40s states are announced and %d listed", count, len(states)))
	}
	p.accept(";")
	return states
}

func (p *bifParser) probabilityBlock() {
	f := family{line: p.token.line}
	p.require("(")
	f.names = []string{p.word("a name")}
	p.accept("|")
	f.names = append(f.names, p.words("a parent")...)
	p.require(")")
	p.require("{")
	for p.until("}") {
		switch line := p.token.line; {
		case p.accept("("):
			labels := p.words("a state")
			p.require(")")
			f.rows = append(f.rows, row{line, labels, p.probabilities()})
		case f.flat == nil && p.keyword("table"):
			f.flat = p.probabilities()
		case f.fallback == nil && p.keyword("default"):
			f.fallback = p.probabilities()
		default:
			p.property("a row, one table, one default or a property")
		}
	}
	p.families = append(p.families, f)
}

func (p *bifParser) probabilities() []float64 {
	var values []float64
	for p.token.isWord {
		x, err := parseNumber(p.token.text)
		if err != nil {
			p.fail(err)
		}
		values = append(values, x)
		p.advance()
		p.accept(",")
	}
	if len(values) == 0 && !p.atEnd() {
		p.fail(errors.New("expected probabilities"))
	}
	p.require(";")
	return values
}
