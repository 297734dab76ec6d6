package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// show plays a script against a display on a fake clock, and returns what it wrote.
func show(t *testing.T, width int, script func(*Display)) string {
	t.Helper()
	var out strings.Builder
	synctest.Test(t, func(*testing.T) {
		d := New(&out, width)
		script(d)
		d.Close()
	})
	return out.String()
}

func TestLogGetsOccasionalPlainLines(t *testing.T) {
	got := show(t, 0, func(d *Display) {
		d.Begin("scoring")
		d.Advance(1, 4)
		time.Sleep(12 * time.Second)
		d.Begin("solving")
		d.Status("gap 1%")
		time.Sleep(6 * time.Second)
	})
	want := "scoring: 25% (5 s, about 15 s left)\nscoring: 25% (10 s, about 30 s left)\nsolving: gap 1% (5 s)\n"
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTerminalGetsABarThatIsErased(t *testing.T) {
	const width = 60
	got := show(t, width, func(d *Display) {
		d.Begin("quick")
		time.Sleep(150 * time.Millisecond)
		d.Begin("scoring")
		d.Advance(1, 2)
		time.Sleep(2 * time.Second)
		d.Println("note")
		d.Begin("solving")
		d.Status(strings.Repeat("long ", 30))
		time.Sleep(time.Second)
	})
	for _, want := range []string{"scoring  50% |████    | (2 s, about 2 s left)", " \rnote\n"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in %q", want, got)
		}
	}
	if strings.Contains(got, "quick") || !strings.HasSuffix(got, " \r") {
		t.Errorf("a quick stage was drawn, or the last line stayed: %q", got)
	}
	for line := range strings.SplitSeq(got, "\r") {
		if len([]rune(line)) >= width {
			t.Errorf("line would wrap: %q", line)
		}
	}
}
