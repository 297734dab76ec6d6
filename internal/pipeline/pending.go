package pipeline

import (
	"context"
	"errors"

	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/solve"
)

// pendingTop holds the place of solve.Top.
func pendingTop(context.Context, *network.Domains, int, solve.Options) ([]solve.Result, error) {
	return nil, errors.New("--top is not built yet")
}
