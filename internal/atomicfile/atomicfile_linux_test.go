package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// mishaps run in a process of their own, in the folder that enter made.
var mishaps = map[string]func() error{
	"kill": func() error {
		return Write(text("old", "after"), Output{Path: "new", Write: func(w io.Writer) error {
			_, err := w.Write(make([]byte, 1<<20))
			return errors.Join(err, syscall.Kill(os.Getpid(), syscall.SIGKILL))
		}})
	},
	"no room": func() error {
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 8, Max: 8}); err != nil {
			return err
		}
		return Write(text("old", "after"), text("new", "more than eight bytes"))
	},
	"stdout": func() error {
		fmt.Print("first ")
		return Write(text("/dev/stdout", "second "))
	},
}

func TestMain(m *testing.M) {
	if mishap, ok := mishaps[os.Getenv("ATOMICFILE_MISHAP")]; ok {
		fmt.Print(mishap())
		syscall.Exit(0)
	}
	m.Run()
}

func suffer(t *testing.T, mishap string) *exec.Cmd {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	child := exec.CommandContext(t.Context(), self)
	child.Env = append(os.Environ(), "ATOMICFILE_MISHAP="+mishap)
	return child
}

func TestKillLeavesOnlyHiddenDrafts(t *testing.T) {
	enter(t)
	wantError(t, suffer(t, "kill").Run(), "signal: killed")
	drafts, err := filepath.Glob(".*.tmp")
	must(t, err)
	for _, draft := range drafts {
		must(t, os.Remove(draft))
	}
	wantFiles(t, map[string]string{"old": "before"})
}

func TestNoRoom(t *testing.T) {
	enter(t)
	if output, err := suffer(t, "no room").Output(); err != nil || string(output) != "cannot write new: file too large" {
		t.Errorf("got %q, %v", output, err)
	}
	wantError(t, Write(text("old", "after"), text("/dev/full", "x")), "cannot write /dev/full: no space left on device")
	wantFiles(t, map[string]string{"old": "before"})
}

func TestRedirectedStandardOutputKeepsItsOrder(t *testing.T) {
	enter(t)
	log, err := os.Create("log")
	must(t, err)
	child := suffer(t, "stdout")
	child.Stdout = log
	must(t, errors.Join(child.Run(), log.Close()))
	wantFiles(t, map[string]string{"old": "before", "log": "first second <nil>"})
}

func TestDescriptors(t *testing.T) {
	enter(t)
	file, err := os.OpenFile("old", os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	defer file.Close()
	reader, writer, err := os.Pipe()
	must(t, err)
	defer reader.Close()
	must(t, Write(text(fmt.Sprint("/dev/fd/", file.Fd()), " and after"), text(fmt.Sprint("/dev/fd/", writer.Fd()), "piped")))
	must(t, writer.Close())
	if got, err := io.ReadAll(reader); err != nil || string(got) != "piped" {
		t.Errorf("got %q, %v", got, err)
	}
	wantFiles(t, map[string]string{"old": "before and after"})
}

func TestLinksAndPermissionsStay(t *testing.T) {
	enter(t)
	must(t, errors.Join(os.Symlink("old", "link"), os.Symlink("new", "dangling"), os.Chmod("old", 0o666)))
	wantError(t, Check([]string{"link"}, []string{"old"}), "cannot write link: it would overwrite the input old")
	wantError(t, Check([]string{"new", "dangling"}, nil), "cannot write dangling: it is named as an output twice")
	must(t, Write(text("link", "after"), text("dangling", "fresh")))
	wantFiles(t, map[string]string{"old": "after", "link": "after", "new": "fresh", "dangling": "fresh"})
	if info, err := os.Stat("old"); err != nil || info.Mode() != 0o666 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestReadOnly(t *testing.T) {
	enter(t)
	must(t, errors.Join(os.Chmod("old", 0o444), os.Chmod(".", 0o555)))
	defer func() { must(t, os.Chmod(".", 0o700)) }()
	if os.Geteuid() == 0 { // permissions do not bind root
		const nobody = 65534
		if err := syscall.Seteuid(nobody); err != nil {
			t.Skip("cannot run as an ordinary user:", err)
		}
		defer func() { must(t, syscall.Seteuid(0)) }()
	}
	wantError(t, Check([]string{"new"}, nil), "cannot write new: permission denied")
	wantError(t, Write(text("old", "after")), "cannot write old: permission denied")
	wantFiles(t, map[string]string{"old": "before"})
}
