package relax

import (
	"github.com/bnpipe/bnpipe/solve/internal/model"
	"github.com/bnpipe/bnpipe/solve/internal/varset"
)

// growth finds a violated row around a seed, by a small branch and bound that puts
// other variables in the cluster or out of it. The members' shares that have lost
// too many parents to the outside can never count, which gives the bound.
type growth struct {
	*solution
	k int32
	// For each share, its parents that are in the cluster, and that are not out.
	inside, possible []int32
	// For each variable, the value of its shares that do not count yet, and never can.
	short, lost []float64
	decided     []bool
	gain        []float64
	cluster     []int
	candidates  []int32

	// penalty is charged for each member, since small clusters make better rows.
	penalty, best float64
	bestCluster   []int
	nodes         int
}

func newGrowth(s *solution, n int) growth {
	return growth{solution: s, short: make([]float64, n), lost: make([]float64, n), decided: make([]bool, n), gain: make([]float64, n)}
}

// reset makes every variable undecided, for a new solution or a new k.
func (g *growth) reset(k int, penalty float64) {
	g.k, g.penalty, g.inside, g.possible = int32(k), penalty, g.inside[:0], g.possible[:0]
	clear(g.short)
	clear(g.lost)
	clear(g.decided)
	for _, share := range g.support {
		g.inside, g.possible = append(g.inside, 0), append(g.possible, int32(len(share.Parents)))
		if g.short[share.Variable] += share.Value; len(share.Parents) < k {
			g.lost[share.Variable] += share.Value
		}
	}
}

// from returns the best row with the seed that it finds within some nodes.
func (g *growth) from(seed, nodes int) (cut, bool) {
	g.best, g.bestCluster, g.nodes = float64(g.k), g.bestCluster[:0], nodes
	g.include(seed, 1)
	g.explore()
	g.include(seed, -1)
	if len(g.bestCluster) == 0 {
		return cut{}, false
	}
	row := &model.Row{Members: varset.Of(len(g.using), g.bestCluster...), K: int(g.k)}
	return cut{row, float64(g.k) - g.best + g.penalty*float64(len(g.bestCluster))}, true
}

func (g *growth) explore() {
	g.nodes--
	short, lost := 0.0, 0.0
	for _, v := range g.cluster {
		short, lost = short+g.short[v], lost+g.lost[v]
	}
	charge := g.penalty * float64(len(g.cluster))
	if len(g.cluster) > int(g.k) && short < float64(g.k)-minViolation && short+charge < g.best {
		g.best, g.bestCluster = short+charge, append(g.bestCluster[:0], g.cluster...)
	}
	next := g.promising(min(g.best-charge-g.penalty, float64(g.k)-minViolation) - lost)
	if next < 0 {
		return
	}
	g.include(next, 1)
	g.explore()
	g.include(next, -1)
	if g.nodes > 0 {
		g.exclude(next, 1)
		g.explore()
		g.exclude(next, -1)
	}
}

// promising returns the undecided parent that would do the cluster most good and
// lose less than room, or -1.
func (g *growth) promising(room float64) int {
	if room <= 0 {
		return -1
	}
	candidates := g.candidates[:0]
	for _, v := range g.cluster {
		for i := g.first[v]; i < g.first[v+1]; i++ {
			if g.inside[i] >= g.k || g.possible[i] < g.k {
				continue
			}
			gain := g.support[i].Value / float64(g.k-g.inside[i])
			for _, parent := range g.support[i].Parents {
				if g.decided[parent] {
					continue
				}
				if g.gain[parent] == 0 {
					candidates = append(candidates, parent)
				}
				g.gain[parent] += gain
			}
		}
	}
	best, most := -1, 0.0
	for _, u := range candidates {
		worth := g.gain[u] - g.short[u]
		if g.gain[u] = 0; g.lost[u] < room && (best < 0 || worth > most) {
			best, most = int(u), worth
		}
	}
	g.candidates = candidates
	return best
}

// include puts u in the cluster, or with a step of -1 takes it back.
func (g *growth) include(u int, step int32) {
	if g.decided[u] = step > 0; step > 0 {
		g.cluster = append(g.cluster, u)
	} else {
		g.cluster = g.cluster[:len(g.cluster)-1]
	}
	for _, i := range g.using[u] {
		before := g.inside[i]
		if g.inside[i] += step; max(before, g.inside[i]) == g.k {
			g.short[g.support[i].Variable] -= float64(step) * g.support[i].Value
		}
	}
}

// exclude puts u out of the cluster, or with a step of -1 takes that back.
func (g *growth) exclude(u int, step int32) {
	g.decided[u] = step > 0
	for _, i := range g.using[u] {
		before := g.possible[i]
		if g.possible[i] -= step; max(before, g.possible[i]) == g.k {
			g.lost[g.support[i].Variable] += float64(step) * g.support[i].Value
		}
	}
}
