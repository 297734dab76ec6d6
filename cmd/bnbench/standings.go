package main

import (
	"math"
	"slices"
)

// A row is an instance with the result that counts for each program that ran on it.
type row struct {
	instance
	results []result
}

// standings are what a report is made from.
type standings struct {
	mode     mode
	rows     []row
	programs []program // without drivers, in the order of the report's columns
}

// standings gathers the journal's results on the instances, including those of
// programs that only an earlier run was given.
func (r *race) standings(instances []instance) standings {
	s := standings{mode: r.mode}
	enter := func(p program) {
		if !slices.ContainsFunc(s.programs, func(q program) bool { return q.name == p.name }) {
			s.programs = append(s.programs, p)
		}
	}
	for _, p := range r.programs {
		enter(program{name: p.name, role: p.role})
	}
	for _, res := range r.journal.results {
		enter(program{name: res.program, role: res.role})
	}
	measured := slices.Clone(s.programs)
	for _, in := range instances {
		next := row{instance: in}
		for _, p := range measured {
			if res, ok := r.journal.latest(in.name(), p.name); ok {
				next.results = append(next.results, res)
			}
		}
		if len(next.results) == 0 {
			continue
		}
		for _, res := range in.recorded {
			if _, ran := next.of(res.program); r.recorded && !ran {
				next.results = append(next.results, res)
				enter(program{name: res.program, role: res.role})
			}
		}
		s.rows = append(s.rows, next)
	}
	return s
}

func (s standings) names(roles ...role) []string {
	var names []string
	for _, p := range s.programs {
		if slices.Contains(roles, p.role) {
			names = append(names, p.name)
		}
	}
	return names
}

// of returns a program's result; if it has none, one whose every figure is unknown.
func (r row) of(program string) (result, bool) {
	i := slices.IndexFunc(r.results, func(res result) bool { return res.program == program })
	if i < 0 {
		return newResult(""), false
	}
	return r.results[i], true
}

// fastestPeer returns the quickest peer that finished or, if none did, the one
// that was stopped first, whose time is a lower limit for them all.
func (r row) fastestPeer() (result, bool) {
	best, found := newResult(""), false
	for _, res := range r.results {
		if res.role != rolePeer || res.status == failed {
			continue
		}
		done, bestDone := res.status == finished, best.status == finished
		if !found || (done && !bestDone) || (done == bestDone && res.seconds < best.seconds) {
			best, found = res, true
		}
	}
	return best, found
}

// A ratio is another program's time over bnpipe's.
type ratio struct {
	value    float64 // NaN unless bnpipe finished and the other ran
	atLeast  bool    // the other did not finish
	recorded bool    // the other's time is from the instance table
}

func (r row) ratioTo(other result) ratio {
	base, _ := r.of(programBase)
	if base.status != finished || other.status == failed {
		return ratio{value: math.NaN()}
	}
	return ratio{other.seconds / base.seconds, other.status != finished, other.started == startedRecorded}
}

// A comparison sums up bnpipe against a rival over some rows.
type comparison struct {
	rows       int // on which the rival ran
	unfinished int // rows that bnpipe did not finish, which have no ratio
	slower     int // rows on which the rival finished first
	mean       ratio
	least      ratio
}

// compare takes the geometric mean over the rows for which rival gives a result.
func compare(rows []row, rival func(row) (result, bool)) comparison {
	c := comparison{least: ratio{value: math.NaN()}}
	logSum := 0.0
	for _, r := range rows {
		other, ok := rival(r)
		if !ok || other.status == failed {
			continue
		}
		c.rows++
		q := r.ratioTo(other)
		if other.status == finished && (!known(q.value) || q.value < 1) {
			c.slower++
		}
		if !known(q.value) {
			c.unfinished++
			continue
		}
		logSum += math.Log(q.value)
		c.mean.atLeast, c.mean.recorded = c.mean.atLeast || q.atLeast, c.mean.recorded || q.recorded
		if !known(c.least.value) || q.value < c.least.value {
			c.least = q
		}
	}
	c.mean.value = math.Exp(logSum / float64(c.rows-c.unfinished))
	return c
}
