package export

import (
	"io"
	"strings"

	"github.com/bnpipe/bnpipe/internal/escape"
	"github.com/bnpipe/bnpipe/network"
)

// ModelString writes the graph as bnlearn's model2network reads it, such as
// [A][B][C|A:B]. The four characters of that syntax are percent-encoded in names.
func ModelString(w io.Writer, net *network.Network) error {
	if err := net.Check(); err != nil {
		return err
	}
	names := make([]string, len(net.Variables))
	for v, variable := range net.Variables {
		names[v] = escape.Percent(variable.Name, func(r rune) bool { return strings.ContainsRune("[]|:", r) })
	}
	p := newPrinter(w)
	for v, parents := range net.Parents {
		if len(parents) == 0 {
			p.printf("[%s]", names[v])
		} else {
			p.printf("[%s|%s]", names[v], strings.Join(pick(names, parents), ":"))
		}
	}
	p.printf("\n")
	return p.flush()
}
