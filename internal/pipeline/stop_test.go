package pipeline

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"github.com/bnpipe/bnpipe/data"
	"github.com/bnpipe/bnpipe/network"
	"github.com/bnpipe/bnpipe/scoring"
	"github.com/bnpipe/bnpipe/solve"
)

// interrupter cancels a run as a stage begins for the given time.
type interrupter struct {
	nobody
	stage  string
	times  int
	cancel context.CancelFunc
}

func (i *interrupter) Begin(stage string) {
	if stage == i.stage {
		if i.times--; i.times == 0 {
			i.cancel()
		}
	}
}

func interruptedAt(t *testing.T, stage string, times int) (context.Context, *Run) {
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	return ctx, &Run{Threads: 1, Observer: &interrupter{stage: stage, times: times, cancel: cancel}}
}

// hardDomains has no structure for a solver to use.
func hardDomains() *network.Domains {
	const variables, sets = 150, 100
	random := rand.New(rand.NewPCG(1, 0))
	domains := &network.Domains{Sets: make([]network.Domain, variables)}
	for v := range variables {
		domains.Names = append(domains.Names, strconv.Itoa(v))
		domains.Sets[v].Add(-2000, nil)
		for range sets {
			var parents []int32
			for _, other := range random.Perm(variables - 1)[:5] {
				parents = append(parents, int32((v+1+other)%variables))
			}
			slices.Sort(parents)
			domains.Sets[v].Add(network.Score(-random.IntN(1000)), parents)
		}
	}
	return domains
}

func TestStoppedSearchHasANetworkAndABound(t *testing.T) {
	ctx, interrupted := interruptedAt(t, "solving", 1)
	for reason, run := range map[StopReason]*Run{Interrupt: interrupted, TimeLimit: {Threads: 1, Deadline: time.Now()}} {
		ctx := map[StopReason]context.Context{Interrupt: ctx, TimeLimit: t.Context()}[reason]
		solved, err := run.Solve(ctx, hardDomains(), nil, scoring.Options{}, Search{})
		if err != nil {
			t.Fatal(err)
		}
		if solved.Status() != solve.Stopped || solved.StoppedBy != reason || solved.Bound == nil || *solved.Bound <= solved.Networks[0].Score {
			t.Errorf("%s: stopped by %q with bound %v", reason, solved.StoppedBy, solved.Bound)
		}
	}
}

func TestInterruptedScoringIsNeverOptimal(t *testing.T) {
	ctx, run := interruptedAt(t, "scoring", 1)
	solved, err := run.Learn(ctx, randomTable(rand.New(rand.NewPCG(1, 0)), 30, 500), scoring.Options{}, Search{})
	if err != nil {
		t.Fatal(err)
	}
	if solved.Status() != solve.Stopped || solved.StoppedBy != Interrupt || solved.Bound != nil {
		t.Errorf("stopped by %q with bound %v", solved.StoppedBy, solved.Bound)
	}
}

func TestInterruptedListKeepsItsProvedBest(t *testing.T) {
	table := randomTable(rand.New(rand.NewPCG(1, 0)), 6, 500)
	ctx, run := interruptedAt(t, "scoring", 2)
	solved, err := run.Learn(ctx, table, scoring.Options{}, Search{Top: 20})
	if err != nil {
		t.Fatal(err)
	}
	if solved.StoppedBy != Interrupt || solved.ListExact || solved.Bound == nil || *solved.Bound != solved.Networks[0].Score {
		t.Errorf("stopped by %q, exact %v, bound %v", solved.StoppedBy, solved.ListExact, solved.Bound)
	}
}

func TestReadingGivesUpOnASilentPipe(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		silent, _ := io.Pipe()
		defer silent.Close()
		late := errors.New("late")
		ctx, cancel := context.WithTimeoutCause(t.Context(), time.Minute, late)
		defer cancel()
		if _, err := new(Run).ReadTable(ctx, "-", data.Options{Stdin: silent}); !errors.Is(err, late) {
			t.Errorf("got %v", err)
		}
	})
}

func TestStagesLeaveTimeForTheNext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		run := &Run{Deadline: time.Now().Add(1000 * time.Second)}
		for share, want := range map[float64]time.Duration{scoringShare: 750 * time.Second, lastShare: 990 * time.Second} {
			ctx, cancel := run.within(t.Context(), share)
			if deadline, _ := ctx.Deadline(); time.Until(deadline) != want {
				t.Errorf("share %g ends after %v, want %v", share, time.Until(deadline), want)
			}
			cancel()
		}
	})
}
