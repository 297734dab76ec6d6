package pipeline

import (
	"context"
	"errors"
	"io"

	"github.com/bnpipe/bnpipe/data"
	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/scoring"
	"github.com/bnpipe/bnpipe/solve"
)

// This file holds the place of estimates, shards and lists until their packages have them.

// PendingWork is the work ahead.
type PendingWork struct{ Sets, Seconds, Bytes float64 }

// PendingShard is a share of the scores.
type PendingShard struct{}

var errPending = errors.New("not built yet")

func (*PendingShard) Write(io.Writer) error { return errPending }

func pendingEstimate(*data.Table, scoring.Options) (PendingWork, error) { return PendingWork{}, nil }

func pendingScoreShard(context.Context, *data.Table, int, int, scoring.Options) (*PendingShard, scoring.Stats, error) {
	return nil, scoring.Stats{}, errPending
}

func pendingReadShard(string, io.Reader) (*PendingShard, error) { return nil, errPending }

func pendingMerge([]*PendingShard) (*network.Domains, error) { return nil, errPending }

func pendingTop(context.Context, *network.Domains, int, solve.Options) ([]solve.Result, error) {
	return nil, errPending
}
