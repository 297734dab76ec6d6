package atomicfile

import (
	"errors"
	"io"
	"maps"
	"os"
	"strings"
	"testing"
)

func text(path, content string) Output {
	return Output{Path: path, Write: func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// enter moves to a folder that holds one file, "old".
func enter(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("old", []byte("before"), 0o600))
}

func wantFiles(t *testing.T, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	got := map[string]string{}
	for _, entry := range entries {
		content, err := os.ReadFile(entry.Name())
		must(t, err)
		got[entry.Name()] = string(content)
	}
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %v, want %v", got, want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestWrite(t *testing.T) {
	enter(t)
	long := strings.Repeat("n", 250)
	must(t, Write(text("old", "after"), text(long, "fresh")))
	wantFiles(t, map[string]string{"old": "after", long: "fresh"})
}

func TestOneFailureChangesNothing(t *testing.T) {
	enter(t)
	failing := Output{Path: "bad", Write: func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		return errors.Join(err, errors.New("no luck"))
	}}
	wantError(t, Write(text("old", "after"), text("new", "fresh"), failing), "cannot write bad: no luck")
	wantFiles(t, map[string]string{"old": "before"})
}

func TestCheck(t *testing.T) {
	enter(t)
	must(t, Check([]string{"old", "new"}, []string{"-"}))
	wantError(t, Check([]string{"./old"}, []string{"old"}), "cannot write ./old: it would overwrite the input old")
	wantError(t, Check([]string{"new", "./new"}, nil), "cannot write ./new: it is named as an output twice")
	wantError(t, Check([]string{"no/new"}, nil), "cannot write no/new: the folder no does not exist")
	wantError(t, Check([]string{"."}, nil), "cannot write .: it is a folder")
	wantFiles(t, map[string]string{"old": "before"})
}
