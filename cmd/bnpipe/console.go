package main

import (
	"fmt"
	"math"
	"os"

	"golang.org/x/term"

	"github.com/bnpipe/bnpipe/cmd/bnpipe/internal/progress"
	"github.com/bnpipe/bnpipe/cmd/bnpipe/internal/units"
	"github.com/bnpipe/bnpipe/scoring"
	"github.com/bnpipe/bnpipe/solve"
)

// console shows a run on standard error. When quiet, it shows warnings alone.
type console struct {
	*progress.Display
	quiet, terminal bool
}

func newConsole(quiet bool) *console {
	width := 0
	if fd := int(os.Stderr.Fd()); term.IsTerminal(fd) && os.Getenv("TERM") != "dumb" {
		if width, _, _ = term.GetSize(fd); width <= 0 {
			width = helpWidth
		}
	}
	return &console{progress.New(os.Stderr, width), quiet, width > 0}
}

func (c *console) Begin(stage string) {
	if !c.quiet {
		c.Display.Begin(stage)
	}
}

func (c *console) Notice(text string) {
	if !c.quiet {
		c.Println("note: " + printable(text))
	}
}

func (c *console) Warning(text string) { c.Println("warning: " + printable(text)) }

// Stopping answers a signal, since the stages may take a moment to wind up.
func (c *console) Stopping() {
	if c.terminal {
		c.Notice("stopping; Ctrl-C again quits at once")
	}
}

func (c *console) Searching(p solve.Progress) {
	switch {
	case math.IsInf(p.Score, 0):
	case math.IsInf(p.Bound, 0):
		c.Status(fmt.Sprintf("best %.3f", p.Score))
	default:
		c.Status(fmt.Sprintf("best %.3f, bound %.3f, gap %s", p.Score, p.Bound, gap(p.Score, p.Bound)))
	}
}

func (c *console) Ahead(work scoring.Work) {
	const long, tooLong = 3, 3600
	if work.Seconds < long {
		return
	}
	text := "ahead: " + describeWork(work)
	if work.Seconds > tooLong {
		text += "; a lower --max-parents, fewer --columns or a --time-limit would end sooner"
	}
	c.Notice(text)
}

func describeWork(work scoring.Work) string {
	time := "about " + units.Seconds(work.Seconds) + " unless pruning shortens it"
	if work.Seconds < 1 {
		time = "under a second"
	}
	return fmt.Sprintf("up to %s sets of variables to count, %s", units.Rough(work.Sets), time)
}

// gap writes how far a score may lie below the optimum.
func gap(score, bound float64) string {
	if score == 0 {
		return fmt.Sprintf("%.3g", bound)
	}
	return fmt.Sprintf("%.3g%%", 100*(bound-score)/math.Abs(score))
}
