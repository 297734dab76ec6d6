package source

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// MaxExpanded is the most bytes that a compressed input may expand to.
const MaxExpanded = 64 << 30

// maxWindow bounds what a Zstandard frame header can make the decoder allocate.
// It admits `zstd --long` and `zstd --ultra -22`.
const maxWindow = 128 << 20

// expand sets the reader, with a decompressor if the content calls for one.
func (f *File) expand() error {
	f.Reader = bufio.NewReaderSize(f.stored, bufferSize)
	var expanded io.Reader
	switch {
	case f.HasPrefix("\x1f\x8b"):
		f.Compression = "gzip"
		reader, err := gzip.NewReader(f.Reader)
		if err != nil {
			return damaged(f.Compression, f.Position(), err)
		}
		expanded = reader
	case f.HasPrefix("\x28\xb5\x2f\xfd"), f.HasPrefix("\x50\x2a\x4d\x18"): // pzstd opens with a skippable frame
		f.Compression = "zstd"
		reader, err := zstd.NewReader(f.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		if err != nil {
			return err
		}
		expanded, f.release = reader, reader.Close
	case f.HasPrefix("\xfd7zXZ\x00"):
		return errors.New("xz compression is not supported: pipe the file through xzcat, or use gzip or zstd")
	case f.HasPrefix("BZh91AY&SY"):
		return errors.New("bzip2 compression is not supported: pipe the file through bzcat, or use gzip or zstd")
	default:
		return nil
	}
	f.Reader = bufio.NewReaderSize(&expansion{from: expanded, file: f, room: MaxExpanded}, bufferSize)
	return nil
}

// expansion reads from a decompressor, up to a limit. Its first error lasts.
type expansion struct {
	from io.Reader
	file *File
	room int64
	err  error
}

func (e *expansion) Read(p []byte) (int, error) {
	if e.err != nil {
		return 0, e.err
	}
	n, err := e.from.Read(p)
	e.room -= int64(n)
	switch {
	case e.room < 0:
		e.err = fmt.Errorf("the content expands past the limit of %d GiB", MaxExpanded>>30)
	case errors.Is(err, io.EOF):
		e.err = io.EOF
	case err != nil:
		e.err = damaged(e.file.Compression, e.file.Position(), err)
	}
	return n, e.err
}

// damaged does not wrap an early end, which io.ReadFull's callers take for a normal one.
func damaged(compression string, position int64, err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data is cut short at byte %d", compression, position)
	}
	return fmt.Errorf("the %s data is damaged before byte %d: %w", compression, position, err)
}
