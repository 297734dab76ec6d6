// Package progress shows what a run is doing: a live line on a terminal, and an
// occasional plain line in a log.
package progress

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/bnpipe/bnpipe/cmd/bnpipe/internal/units"
)

const (
	tick = 100 * time.Millisecond
	// A stage that ends within terminalDelay is never drawn.
	terminalDelay = 200 * time.Millisecond
	// Lines in a log start firstLogGap apart and thin out to lastLogGap.
	firstLogGap = 5 * time.Second
	lastLogGap  = 5 * time.Minute
)

// Display writes progress and notices to one stream. Updates only store their
// figures, so they are cheap, and safe from any goroutine.
type Display struct {
	out   io.Writer
	width int // of the terminal; 0 for a log
	stop  chan struct{}

	mutex sync.Mutex
	stage *stage
	drawn int // characters on the terminal's last line
}

// stage is one step of a run. It has a bar when total is known, else a status.
type stage struct {
	name        string
	done, total int64
	status      string
	started     time.Time
	due         time.Duration // when to show it next
	bar         *progressbar.ProgressBar
}

// New starts a display on a terminal of the given width, or on a log if width is 0.
func New(out io.Writer, width int) *Display {
	d := &Display{out: out, width: width, stop: make(chan struct{})}
	go func() {
		ticker := time.NewTicker(tick)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				d.refresh()
			case <-d.stop:
				return
			}
		}
	}()
	return d
}

// Close erases the live line and stops the display.
func (d *Display) Close() {
	d.Begin("")
	close(d.stop)
}

// Begin starts a stage and ends the one before. The empty name shows nothing.
func (d *Display) Begin(name string) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.draw("")
	d.stage = nil
	if name != "" {
		d.stage = &stage{name: name, started: time.Now(), due: firstLogGap}
		if d.width > 0 {
			d.stage.due = terminalDelay
		}
	}
}

// Advance records how much of the stage is done. A total of 0 is unknown.
func (d *Display) Advance(done, total int64) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.stage != nil {
		d.stage.done, d.stage.total = min(done, total), total
	}
}

// Status records the state of a stage whose end cannot be foreseen.
func (d *Display) Status(text string) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.stage != nil {
		d.stage.status = text
	}
}

// Println writes a lasting line above the live one.
func (d *Display) Println(line string) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.draw("")
	d.write(line + "\n")
}

func (d *Display) refresh() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	s := d.stage
	if s == nil {
		return
	}
	switch elapsed := time.Since(s.started); {
	case elapsed < s.due:
	case d.width == 0:
		s.due += min(s.due, lastLogGap)
		d.write(s.plain(elapsed) + "\n")
	case s.total > 0:
		d.draw(s.drawBar(d.width) + s.timing(elapsed))
	default:
		d.draw(s.plain(elapsed))
	}
}

// draw replaces the live line. It pads with spaces, which every terminal knows,
// and never fills the last column, where a line would wrap.
func (d *Display) draw(line string) {
	if line == "" && d.drawn == 0 {
		return
	}
	shown := []rune(line)
	shown = shown[:min(len(shown), d.width-1)]
	text := "\r" + string(shown) + strings.Repeat(" ", max(d.drawn-len(shown), 0))
	if d.drawn = len(shown); d.drawn == 0 {
		text += "\r"
	}
	d.write(text)
}

func (d *Display) write(text string) {
	_, _ = io.WriteString(d.out, text) // Lost progress must not fail the run.
}

func (s *stage) plain(elapsed time.Duration) string {
	switch {
	case s.total > 0:
		return fmt.Sprintf("%s: %.0f%%%s", s.name, 100*s.share(), s.timing(elapsed))
	case s.status != "":
		return s.name + ": " + s.status + s.timing(elapsed)
	}
	return s.name + s.timing(elapsed)
}

func (s *stage) share() float64 { return float64(s.done) / float64(s.total) }

func (s *stage) timing(elapsed time.Duration) string {
	text := " (" + wholeSeconds(elapsed.Seconds())
	if 0 < s.done && s.done < s.total {
		text += ", about " + wholeSeconds(max(elapsed.Seconds()*(1/s.share()-1), 1)) + " left"
	}
	return text + ")"
}

func wholeSeconds(seconds float64) string {
	if seconds < 10 {
		return fmt.Sprintf("%.0f s", seconds)
	}
	return units.Seconds(seconds)
}

// drawBar has the bar rendered off screen, so that one writer owns the terminal.
func (s *stage) drawBar(width int) string {
	const steps = 1000
	if s.bar == nil {
		s.bar = progressbar.NewOptions(steps,
			progressbar.OptionSetWriter(io.Discard),
			progressbar.OptionSetWidth(min(max(width-52, 5), 40)),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetDescription(s.name),
			progressbar.OptionSetRenderBlankState(true))
	}
	// A full bar would stop drawing, and a total may still grow.
	_ = s.bar.Set(min(int(steps*s.share()), steps-1)) // It fails only past the maximum.
	return strings.TrimSpace(s.bar.String())
}
