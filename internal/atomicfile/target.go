package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// target is where an output's bytes end up.
type target struct {
	path     string      // with links followed
	existing fs.FileInfo // nil for a new file
	stream   bool        // cannot be replaced by renaming
}

func resolve(path string) (target, error) {
	if path == "" {
		return target{}, errors.New("the name is empty")
	}
	existing, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return target{}, err
	case existing.IsDir():
		return target{}, errors.New("it is a folder")
	case !existing.Mode().IsRegular():
		return target{path: path, existing: existing, stream: true}, nil
	}
	t := target{existing: existing}
	if t.path, err = followLinks(path); err != nil {
		return target{}, err
	}
	if existing == nil {
		return t, nil
	}
	t.stream = isDescriptor(t.path) || standardStream(existing) != nil
	if t.stream {
		return t, nil
	}
	// Renaming would get past a file's write protection, and fail late on a
	// file that another program has locked.
	file, err := os.OpenFile(t.path, os.O_WRONLY, 0)
	if err != nil {
		return target{}, err
	}
	return t, file.Close()
}

// followLinks is filepath.EvalSymlinks for a file that need not exist yet.
func followLinks(path string) (string, error) {
	const longestChain = 255
	for range longestChain {
		folder, name := filepath.Split(path)
		resolved, err := filepath.EvalSymlinks(folder + ".")
		if errors.Is(err, fs.ErrNotExist) {
			return "", fmt.Errorf("the folder %s does not exist", filepath.Clean(folder))
		} else if err != nil {
			return "", err
		}
		path = filepath.Join(resolved, name)
		next, notLink := os.Readlink(path)
		if notLink != nil || isDescriptor(path) {
			return path, nil //nolint:nilerr // what is not a link ends the chain
		}
		if path = next; !filepath.IsAbs(next) {
			path = resolved + string(filepath.Separator) + next
		}
	}
	return "", errors.New("too many links")
}

func isDescriptor(path string) bool {
	folder := filepath.Dir(path)
	return folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") && filepath.Base(folder) == "fd"
}

// standardStream returns standard output or error if it is the given file.
// Sharing its offset keeps what the program prints from overwriting the output.
func standardStream(info fs.FileInfo) *os.File {
	for _, standard := range []*os.File{os.Stdout, os.Stderr} {
		if other, err := standard.Stat(); err == nil && os.SameFile(info, other) {
			return standard
		}
	}
	return nil
}

func (t target) check(earlier []target, inputs []string) error {
	if t.existing != nil && t.existing.Mode().IsRegular() {
		for _, input := range inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(t.existing, info) {
				return fmt.Errorf("it would overwrite the input %s", input)
			}
		}
	}
	if t.stream {
		return nil
	}
	for _, other := range earlier {
		if t.sameName(other) {
			return errors.New("it is named as an output twice")
		}
	}
	file, err := t.createDraft()
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

func (t target) sameName(other target) bool {
	if filepath.Base(t.path) != filepath.Base(other.path) {
		return false
	}
	folder, err := os.Stat(filepath.Dir(t.path))
	otherFolder, otherErr := os.Stat(filepath.Dir(other.path))
	return err == nil && otherErr == nil && os.SameFile(folder, otherFolder)
}
