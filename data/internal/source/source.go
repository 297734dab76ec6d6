// Package source opens an input: a file or standard input, plain or compressed
// with gzip or Zstandard, in any of the encodings that text is saved in.
package source

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"sync/atomic"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

const bufferSize = 16 << 10

// File is an open input. Reading it yields the expanded bytes. Errors from
// reading give the cause and leave it to the caller to name the file.
type File struct {
	*bufio.Reader
	// Name is what messages call the input.
	Name string
	// Compression is "gzip", "zstd" or "". It is told from the content.
	Compression string
	// Size is the stored length in bytes, or 0 for a stream.
	Size int64

	file    *os.File // nil for standard input
	stored  *meter
	release func()
}

// Open opens path. For Stdin it reads stdin, or os.Stdin when that is nil.
// Its errors name the file.
func Open(path string, stdin io.Reader) (*File, error) {
	f := &File{Name: Name(path), stored: &meter{from: stdin, hash: sha256.New()}}
	var err error
	if path != Stdin {
		err = f.openPath(path)
	} else if stdin == nil {
		f.stored.from = os.Stdin
	}
	if err == nil {
		err = f.expand()
	}
	if err != nil {
		f.Close()
		return nil, fmt.Errorf("%s: %w", f.Name, withoutPath(err))
	}
	return f, nil
}

// Name returns what messages call the input at path.
func Name(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return path
}

func (f *File) openPath(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	f.file, f.stored.from = file, file
	info, err := file.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("is a folder, not a file")
	case info.Mode().IsRegular():
		f.Size = info.Size()
	}
	return nil
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// Close releases the input. It leaves standard input open.
func (f *File) Close() {
	if f.release != nil {
		f.release()
	}
	if f.file != nil {
		_ = f.file.Close() // nothing was written, so nothing can be lost
	}
}

// HasPrefix reports whether the unread bytes start with prefix.
func (f *File) HasPrefix(prefix string) bool {
	head, _ := f.Peek(len(prefix)) // a lasting error comes back from Read
	return string(head) == prefix
}

// Position returns how many stored bytes have been read. Any goroutine may call it.
func (f *File) Position() int64 { return f.stored.count.Load() }

// SHA256 skips what is unread, and returns the digest of the stored bytes in hexadecimal.
func (f *File) SHA256() (string, error) {
	if _, err := io.Copy(io.Discard, f.stored); err != nil {
		return "", err
	}
	return hex.EncodeToString(f.stored.hash.Sum(nil)), nil
}

// Random gives random access to the expanded bytes of a file that has only been
// peeked at. A stream or a compressed file is held in memory, up to MaxHeld bytes.
func (f *File) Random() (*io.SectionReader, error) {
	if f.Size > 0 && f.Compression == "" {
		return io.NewSectionReader(f.file, 0, f.Size), nil
	}
	held, err := io.ReadAll(io.LimitReader(f.Reader, MaxHeld+1))
	if err != nil {
		return nil, err
	}
	if len(held) > MaxHeld {
		return nil, fmt.Errorf("this format is held in memory when it is piped or compressed, and the limit for that is %d MiB: name a plain file", MaxHeld>>20)
	}
	return io.NewSectionReader(bytes.NewReader(held), 0, int64(len(held))), nil
}

// MaxHeld is the most bytes that Random holds in memory.
const MaxHeld = 1 << 30

// meter counts and hashes the bytes that pass through it. Its first error
// lasts, so that peeking cannot swallow it.
type meter struct {
	from  io.Reader
	hash  hash.Hash
	count atomic.Int64
	err   error
}

func (m *meter) Read(p []byte) (int, error) {
	if m.err != nil {
		return 0, m.err
	}
	n, err := m.from.Read(p)
	m.hash.Write(p[:n])
	m.count.Add(int64(n))
	m.err = withoutPath(err)
	return n, m.err
}
