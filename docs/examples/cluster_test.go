//go:build unix

package examples_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestSnakemakeShardsEqualSingleRuns(t *testing.T) {
	if _, err := exec.LookPath("snakemake"); err != nil {
		t.Skip(err)
	}
	installBnpipe(t)
	sharded, single := t.TempDir(), t.TempDir()
	mustRun(t, command(sharded, "snakemake", "--snakefile", absolute(t, "cluster/Snakefile"), "--cores", "2"))
	for _, line := range []string{"learn -o network.bif", "score -o scores.pss", "bootstrap --replicates 20 --seed 1 -o arcs.csv"} {
		mustRun(t, command(single, "bnpipe", append(strings.Fields(line), absolute(t, "../../testdata/garden.csv"))...))
	}
	got, want := readTree(t, filepath.Join(sharded, "results")), readTree(t, single)
	for _, name := range []string{"network.bif", "scores.pss", "arcs.csv"} {
		if got[name] == "" || got[name] != want[name] {
			t.Errorf("%s from shards:\n%s\nfrom one run:\n%s", name, got[name], want[name])
		}
	}
}
