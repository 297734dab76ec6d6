package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// A wrapper such as go run or timeout passes on a signal that its process group
// got as well. Repeats within echoWindow are that echo, not an impatient user.
const echoWindow = 500 * time.Millisecond

// watchSignals returns a context whose cause becomes errInterrupted on Ctrl-C,
// which asks for the best result so far, or errTerminated on SIGTERM, which asks
// for none. A second signal ends the process at once.
func watchSignals() context.Context {
	// A closed pipe then fails the write, and drafts are cleaned up.
	signal.Ignore(syscall.SIGPIPE)

	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		cancel(signalError(<-signals))
		first := time.Now()
		for received := range signals {
			if time.Since(first) > echoWindow {
				os.Exit(signalError(received).code)
			}
		}
	}()
	return ctx
}

func signalError(received os.Signal) *exitError {
	if received == os.Interrupt {
		return errInterrupted
	}
	return errTerminated
}
