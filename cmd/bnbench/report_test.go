package main

import (
	"encoding/xml"
	"math"
	"strings"
	"testing"
)

func timed(program string, r role, s status, seconds float64) result {
	res := newResult(s)
	res.program, res.role, res.seconds = program, r, seconds
	return res
}

func rowOf(name string, results ...result) row {
	return row{instance{dataset: name, bestKnown: math.NaN()}, results}
}

func sampleStandings() standings {
	ours := func(s status, seconds float64) result { return timed(programBase, roleBase, s, seconds) }
	elsa := func(s status, seconds float64) result { return timed(programELSA, rolePeer, s, seconds) }
	gobnilp := func(s status, seconds float64) result { return timed(programGOBNILP, rolePeer, s, seconds) }
	return standings{
		mode:     modeSolve,
		programs: []program{{name: programBase, role: roleBase}, {name: programELSA, role: rolePeer}, {name: programGOBNILP, role: rolePeer}},
		rows: []row{
			rowOf("behind", ours(finished, 2), elsa(finished, 1), gobnilp(finished, 8)),
			rowOf("ahead", ours(finished, 5), elsa(failed, 0.1), gobnilp(finished, 40)),
			rowOf("alone", ours(finished, 2), elsa(stopped, 300), gobnilp(stopped, 256)),
			rowOf("lost", ours(stopped, 300), elsa(finished, 100), gobnilp(stopped, 300)),
		},
	}
}

func TestMeans(t *testing.T) {
	// The ratios are 1/2, 8 and at least 128, and the last row has none.
	wantText(t, sampleStandings().markdown(findings{}),
		"| faster peer | 4 | 1 | 2 | ≥8.00 | 0.500 |",
		"| faster peer, where it needs 30 s or more | 3 | 1 | 1 | ≥32.0 | 8.00 |",
		"| ahead | - | - | 5.00 | failed | 40.0 | 8.00 |",
		"| lost | - | - | >300 | 100 | >300 | - |")
}

func TestBeatingAnUnprovedBestIsANote(t *testing.T) {
	res := timed(programBase, roleBase, finished, 1)
	res.score = -9
	r := rowOf("open", res)
	r.class, r.bestKnown = "open", -10
	if f := (standings{rows: []row{r}}).check(); len(f.faults) != 0 || len(f.notes) != 1 {
		t.Errorf("beating best_known gave %+v", f)
	}
	r.bestKnown = -8
	if f := (standings{rows: []row{r}}).check(); len(f.faults) != 1 {
		t.Errorf("an optimum below best_known gave %+v", f)
	}
}

func TestPlotIsWellFormed(t *testing.T) {
	curves := sampleStandings().curves()
	for _, svg := range []string{plot(curves, 4, 300), plot(nil, 0, 1), plot([]curve{{"<&>", []float64{0}}}, 1, 0.5)} {
		if err := xml.Unmarshal([]byte(svg), new(struct{})); err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
			t.Errorf("%v in:\n%s", err, svg)
		}
	}
	wantText(t, plot(curves, 4, 300), "bnpipe: 3", "ELSA: 2", "GOBNILP: 2", "faster peer: 3")
}
