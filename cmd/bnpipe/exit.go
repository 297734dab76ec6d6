package main

import (
	"errors"
	"fmt"
)

const (
	exitDone        = 0
	exitFailed      = 1 // bad input or I/O
	exitUsage       = 2
	exitNotProved   = 3
	exitInterrupted = 130
	exitTerminated  = 143
)

// exitError is an error with its exit code. Any other error exits with exitFailed.
type exitError struct {
	code int
	err  error
}

func (e *exitError) Error() string { return e.err.Error() }
func (e *exitError) Unwrap() error { return e.err }

var (
	errInterrupted = &exitError{exitInterrupted, errors.New("interrupted")}
	errTerminated  = &exitError{exitTerminated, errors.New("terminated; nothing was written")}
)

func usageErrorf(format string, args ...any) error {
	return &exitError{exitUsage, fmt.Errorf(format, args...)}
}

func exitCode(err error) int {
	if err == nil {
		return exitDone
	}
	if failure, ok := errors.AsType[*exitError](err); ok {
		return failure.code
	}
	return exitFailed
}
