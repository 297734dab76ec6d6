// Package atomicfile writes outputs whole or not at all.
//
// Each file is written beside its target under a hidden name, and takes the
// target's name only when every output of the group is complete. A kill can
// leave a hidden ".NAME.*.tmp" behind, never a partial file under NAME.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Output is a path and the function that writes its content.
type Output struct {
	Path  string
	Write func(io.Writer) error
}

// Check reports, before any long work, an output that cannot be written, is
// named twice, or would overwrite one of the inputs. It leaves nothing behind.
func Check(outputs, inputs []string) error {
	var earlier []target
	for _, path := range outputs {
		t, err := resolve(path)
		if err == nil {
			err = t.check(earlier, inputs)
		}
		if err != nil {
			return failure(path, err)
		}
		earlier = append(earlier, t)
	}
	return nil
}

// Write writes all the outputs. If one fails, no file is created or changed.
// A link is followed and kept. A device, a pipe or an open descriptor such as
// /dev/stdout is written in place, after the files are complete.
func Write(outputs ...Output) error {
	targets := make([]target, len(outputs))
	drafts := make([]string, len(outputs))
	defer func() {
		for _, draft := range drafts {
			if draft != "" {
				_ = os.Remove(draft)
			}
		}
	}()
	steps := []func(i int) error{
		func(i int) (err error) {
			targets[i], err = resolve(outputs[i].Path)
			return err
		},
		func(i int) error {
			if targets[i].stream {
				return nil
			}
			file, err := targets[i].createDraft()
			if err != nil {
				return err
			}
			drafts[i] = file.Name()
			return fill(file, outputs[i].Write)
		},
		func(i int) error {
			if !targets[i].stream {
				return nil
			}
			return targets[i].writeInPlace(outputs[i].Write)
		},
		func(i int) error {
			if targets[i].stream {
				return nil
			}
			return os.Rename(drafts[i], targets[i].path)
		},
	}
	for _, step := range steps {
		for i, output := range outputs {
			if err := step(i); err != nil {
				return failure(output.Path, err)
			}
		}
	}
	drafts = nil
	return nil
}

// createDraft opens a new hidden file beside the target, with its permissions.
func (t target) createDraft() (*os.File, error) {
	const longestStem = 100 // leaves room for the suffix in a 255-byte name
	folder, name := filepath.Split(t.path)
	if len(name) > longestStem {
		name = "output"
	}
	mode := fs.FileMode(0o666)
	if t.existing != nil {
		mode = t.existing.Mode().Perm()
	}
	file, err := os.OpenFile(folder+"."+name+"."+rand.Text()[:10]+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil && t.existing != nil {
		_ = file.Chmod(mode) // undoes the umask, where the file system has modes
	}
	return file, err
}

// fill writes a draft through to the disk, where a lack of space may first show.
func fill(file *os.File, write func(io.Writer) error) error {
	err := buffered(file, write)
	if err == nil {
		if err = file.Sync(); errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
			err = nil // some file systems cannot sync
		}
	}
	return closeAfter(file, err)
}

func (t target) writeInPlace(write func(io.Writer) error) error {
	if standard := standardStream(t.existing); standard != nil {
		return buffered(standard, write)
	}
	file, err := os.OpenFile(t.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return closeAfter(file, buffered(file, write))
}

func buffered(file *os.File, write func(io.Writer) error) error {
	out := bufio.NewWriterSize(file, 1<<16)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}

func closeAfter(file *os.File, err error) error {
	if closeErr := file.Close(); err == nil {
		return closeErr
	}
	return err
}

// failure names the output, and not the hidden file that the system names.
func failure(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
