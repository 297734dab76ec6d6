package main

import (
	_ "embed"
	"errors"
	"os"
	"path/filepath"
	"regexp"
)

//go:embed bnlearn.R
var bnlearnScript []byte

var (
	bnlearnSeconds = regexp.MustCompile(`(?m)^seconds: (\S+)`)
	bnlearnScore   = regexp.MustCompile(`(?m)^score: (\S+)`)
)

type bnlearnDriver struct{ rscript, algorithm string }

func bnlearnPrograms(rscript string) []program {
	var programs []program
	for _, algorithm := range []string{"hc", "tabu"} {
		programs = append(programs, program{name: "bnlearn-" + algorithm, role: roleHeuristic, driver: bnlearnDriver{rscript, algorithm}})
	}
	return programs
}

func (d bnlearnDriver) command(j job, scratch string) ([]string, error) {
	err := os.WriteFile(filepath.Join(scratch, "search.R"), bnlearnScript, 0o666)
	return []string{d.rscript, "search.R", j.input, d.algorithm, j.score, j.maxParents}, err
}

// read takes the time from R's own clock, so that starting R is not held against bnlearn.
func (bnlearnDriver) read(_ job, stdout []byte, _ string) (result, error) {
	r := newResult(finished)
	r.seconds, r.score = lastNumber(bnlearnSeconds, stdout), lastNumber(bnlearnScore, stdout)
	if !known(r.seconds) || !known(r.score) {
		return r, errors.New("the output has no time and score")
	}
	return r, nil
}
