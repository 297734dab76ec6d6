package data

import (
	"fmt"

	"github.com/bnpipe/bnpipe/data/internal/netfile"
	"github.com/bnpipe/bnpipe/data/internal/source"
	"github.com/bnpipe/bnpipe/network"
)

// ReadNetwork reads a network from BIF, XMLBIF, a JSON report of bnpipe, DOT,
// GraphML, an edge list or a bnlearn model string. The content tells the format,
// the file may be compressed, and "-" is standard input. The result passes Check.
// It has tables if the file is BIF or XMLBIF, and Gaussians if it is a report
// that has them.
func ReadNetwork(path string) (*network.Network, error) {
	file, err := source.Open(path, nil)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	net, err := readNetwork(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	return net, nil
}

func readNetwork(file *source.File) (*network.Network, error) {
	if _, err := file.Decode(""); err != nil {
		return nil, err
	}
	return netfile.Read(file)
}
