package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	// Under the race detector, a process otherwise sleeps for a second as it exits.
	os.Setenv("GORACE", "atexit_sleep_ms=0")
	testscript.Main(m, map[string]func(){"bnpipe": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		RequireExplicitExec: true,
		Setup:               func(env *testscript.Env) error { return os.CopyFS(env.WorkDir, os.DirFS(samples)) },
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "field": field, "reverse": reverse, "head": head, "noise": noise, "drafts": drafts,
		},
	})
}

var samples = filepath.Join("..", "..", "testdata")

func codeOf(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

// exits CODE ARG... runs bnpipe, which must end with that code and one message.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	if code := codeOf(ts.Exec("bnpipe", args[1:]...)); strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
	if stderr := "\n" + ts.ReadFile("stderr"); strings.Count(stderr, "\nbnpipe: ") != 1 || strings.Contains(stderr, "goroutine ") {
		ts.Fatalf("want one message")
	}
}

// field FILE PATH JSON checks the value at a dotted path of a JSON file.
func field(ts *testscript.TestScript, negated bool, args []string) {
	var value, want any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &value))
	ts.Check(json.Unmarshal([]byte(args[2]), &want))
	for step := range strings.SplitSeq(args[1], ".") {
		var found bool
		switch parent := value.(type) {
		case map[string]any:
			value, found = parent[step]
		case []any:
			if i, err := strconv.Atoi(step); err == nil && i < len(parent) {
				value, found = parent[i], true
			}
		}
		if !found {
			ts.Fatalf("%s has no %s", args[0], args[1])
		}
	}
	if got := fmt.Sprintf("%#v", value); (got == fmt.Sprintf("%#v", want)) == negated {
		ts.Fatalf("%s is %s", args[1], got)
	}
}

// reverse FROM TO copies a table with its rows in the opposite order.
func reverse(ts *testscript.TestScript, _ bool, args []string) {
	lines := slices.Collect(strings.Lines(ts.ReadFile(args[0])))
	slices.Reverse(lines[1:])
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(strings.Join(lines, "")), 0o666))
}

// head FROM TO copies the first half of a file.
func head(ts *testscript.TestScript, _ bool, args []string) {
	content := ts.ReadFile(args[0])
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(content[:len(content)/2]), 0o666))
}

// noise FILE COLUMNS ROWS writes a table of random bits.
func noise(ts *testscript.TestScript, _ bool, args []string) {
	columns, err := strconv.Atoi(args[1])
	ts.Check(err)
	rows, err := strconv.Atoi(args[2])
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), noiseTable(columns, rows), 0o666))
}

func noiseTable(columns, rows int) []byte {
	random := rand.New(rand.NewPCG(1, 0))
	var text []byte
	for row := range 1 + rows {
		for column := range columns {
			if row == 0 {
				text = fmt.Appendf(text, "v%d,", column)
			} else {
				text = append(text, byte('0'+random.IntN(2)), ',')
			}
		}
		text[len(text)-1] = '\n'
	}
	return text
}

// ! drafts checks that no hidden, half-written file is left.
func drafts(ts *testscript.TestScript, negated bool, _ []string) {
	if left, _ := filepath.Glob(ts.MkAbs(".*.tmp")); (len(left) > 0) == negated {
		ts.Fatalf("drafts: %v", left)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
