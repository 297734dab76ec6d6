package data

import (
	"context"
	"fmt"
	"io"

	"github.com/bnpipe/bnpipe/data/internal/scorefile"
	"github.com/bnpipe/bnpipe/data/internal/source"
	"github.com/bnpipe/bnpipe/network"
)

// ScoreOptions configures ReadScores.
type ScoreOptions struct {
	// Stdin is read for the path "-"; nil means os.Stdin.
	Stdin io.Reader
	// Progress, if set, is told how many bytes are read, of a total that is 0
	// when unknown.
	Progress func(done, total int64)
	// SHA256, if set, receives the digest of the stored file in hexadecimal, so
	// that a pipe need not be read twice.
	SHA256 *string
}

// ReadScores reads a .jkl or .pss score file, which may be compressed with gzip
// or Zstandard. The content tells the format.
//
// Scores keep the decimals that the file has, up to 9. Variables keep the file's
// order, except in a .jkl file that only numbers them: there they are in numeric
// order, and the numbers are their names.
func ReadScores(ctx context.Context, path string, options ScoreOptions) (*network.Domains, error) {
	file, err := source.Open(path, options.Stdin)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	domains, err := readScores(ctx, file, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	return domains, nil
}

func readScores(ctx context.Context, file *source.File, options ScoreOptions) (*network.Domains, error) {
	if _, err := file.Decode(""); err != nil {
		return nil, err
	}
	domains, err := scorefile.Read(ctx, watchedScores{file, options.Progress})
	if err == nil && options.SHA256 != nil {
		*options.SHA256, err = file.SHA256()
	}
	return domains, err
}

// watchedScores reports the progress of reading.
type watchedScores struct {
	file     *source.File
	progress func(done, total int64)
}

func (w watchedScores) Read(p []byte) (int, error) {
	n, err := w.file.Read(p)
	if w.progress != nil {
		w.progress(w.file.Position(), w.file.Size)
	}
	return n, err
}
