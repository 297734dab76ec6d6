package dual

import (
	"slices"

	"github.com/bnpipe/bnpipe/solve/internal/acyclic"
	"github.com/bnpipe/bnpipe/solve/internal/lanes"
	"github.com/bnpipe/bnpipe/solve/internal/tune"
	"github.com/bnpipe/bnpipe/solve/internal/varset"
)

var (
	tMode   = tune.I("MODE", 0)
	tTheta  = tune.I("THETA", 8)
	tPasses = tune.I("PASSES", 0)
	tRounds = tune.I("ROUNDS", 1)
	tEps    = tune.I("EPS", 10000)
	tDrop   = tune.I("DROP", 1)
	tGain   = tune.I("GAIN", 10)
	tKeep   = tune.I("KEEP", 1)
	Work    int64
	Steps   int64
)

// Settings switch parts of the ascent off. They change its speed and strength,
// never the validity of its bound.
type Settings struct {
	NoMinimisation bool
	// Chronological visits the pool in the order of discovery.
	Chronological bool
}

// Ascent raises multipliers, for one thread.
type Ascent struct {
	settings Settings
	proceed  func() bool
	domains  *Domains
	pool     *Pool
	// bound is the multipliers plus the floors; the ascent stops above limit.
	bound, limit int64

	checker         *acyclic.Checker
	probe           lanes.Probe
	outside, inside []int32
	stuck, found    varset.Set
	parents         varset.Set
	dropOrder       []int
	order           []int
	tolerance       int32
	spare           Pool
	seen            []int32
	key             []int64
}

// NewAscent returns the buffers for problems of n variables.
func NewAscent(n int, settings Settings, proceed func() bool) *Ascent {
	return &Ascent{
		settings: settings, proceed: proceed, checker: acyclic.NewChecker(n),
		outside: make([]int32, n), inside: make([]int32, n), key: make([]int64, n),
		stuck: varset.New(n), found: varset.New(n), parents: varset.New(n),
	}
}

// Order returns the open variables in an order that sets of least reduced cost
// can follow, after a Raise that stayed within its limit.
func (a *Ascent) Order() []int { return a.order }

// Inherit fills pool with the clusters of the parent's pool, shrunk to the open
// variables, and brings the reduced costs in line.
func (a *Ascent) Inherit(d *Domains, pool, parent *Pool) {
	pool.Clear()
	words := len(d.Open)
	if tMode == 0 {
		d.Reset()
	}
	size := 64
	for size < 4*parent.Len() {
		size *= 2
	}
	a.seen = slices.Grow(a.seen[:0], size)[:size]
	clear(a.seen)
	for i := range parent.clusters {
		old := &parent.clusters[i]
		if old.multiplier == 0 && (tKeep == 0 || old.worth == 0) {
			continue
		}
		members := parent.members(old, words)
		a.found.Assign(members)
		a.found.Intersect(d.Open)
		multiplier := old.multiplier
		if tMode == 0 {
			multiplier = 0
		} else if a.found.Len() < int(old.size) && multiplier > 0 {
			d.Table.Aim(&a.probe, members)
			for v := range a.found.All() {
				d.Table.AddOutside(d.Spans[v], &a.probe, multiplier)
			}
			multiplier = 0
		}
		if a.found.Len() < 2 {
			continue
		}
		slot := int(a.found.Hash()) & (size - 1)
		for a.seen[slot] != 0 && !slices.Equal(pool.members(&pool.clusters[a.seen[slot]-1], words), a.found) {
			slot = (slot + 1) & (size - 1)
		}
		if a.seen[slot] == 0 {
			pool.add(a.found)
			a.seen[slot] = int32(pool.Len())
		}
		c := &pool.clusters[a.seen[slot]-1]
		c.multiplier += multiplier
		c.worth += old.multiplier
		if a.found.Has(int(old.support)) {
			c.support = old.support
		}
		pool.total += int64(multiplier)
	}
	if !a.settings.Chronological {
		slices.SortFunc(pool.clusters, func(x, y cluster) int {
			if x.size != y.size {
				return int(x.size - y.size)
			}
			return int(y.worth - x.worth)
		})
	}
}

// Raise is Algorithm 2. It returns a bound on the coarse cost of the open
// variables, and stops as soon as that is above limit.
func (a *Ascent) Raise(d *Domains, pool *Pool, limit int64, fresh bool) int64 {
	a.domains, a.pool, a.limit = d, pool, limit
	a.bound = pool.total + d.RefreshFloors()
	if fresh {
		for i := range pool.clusters {
			if a.bound > limit {
				return a.bound
			}
			if pool.clusters[i].multiplier == 0 {
				a.step(&pool.clusters[i], 0)
			}
		}
	}
	if tPasses == 0 || tMode == 0 {
		a.discover()
	}
	for round := 0; round < tRounds && tPasses > 0 && a.bound <= limit; round++ {
		before := a.bound
		for range tPasses {
			for i := range pool.clusters {
				if a.bound > limit {
					return a.bound
				}
				a.step(&pool.clusters[i], int64(tTheta))
			}
		}
		a.discover()
		if (a.bound-before)*int64(tGain) < limit-a.bound {
			break
		}
	}
	return a.bound
}

// step moves one multiplier to a best value, given the others.
func (a *Ascent) step(c *cluster, reach int64) bool {
	d := a.domains
	members := a.pool.members(c, len(d.Open))
	d.Table.Aim(&a.probe, members)
	const far = int64(1) << 40
	first, second := far, far
	for v := range members.All() {
		outside, inside := d.Table.Minima(d.Spans[v], &a.probe)
		a.outside[v], a.inside[v] = outside, inside
		margin := int64(outside) - int64(inside)
		if margin <= 0 && (reach == 0 || c.multiplier == 0) {
			c.support = int32(v)
			return false
		}
		if margin < first {
			first, second, c.support = margin, first, int32(v)
		} else if margin < second {
			second = margin
		}
	}
	room := a.limit - a.bound + 1
	change := first + min(second-first, room)*reach/16
	change = max(min(change, max(first, 0)+room, room*2, MaxTotal-a.pool.total), -int64(c.multiplier))
	if change == 0 {
		return false
	}
	c.multiplier += int32(change)
	a.pool.total += change
	a.bound += change
	for v := range members.All() {
		if a.outside[v] == lanes.None {
			continue
		}
		d.Table.AddOutside(d.Spans[v], &a.probe, -int32(change))
		floor := min(a.outside[v]-int32(change), a.inside[v])
		a.bound += int64(floor - d.Floors[v])
		d.Floors[v] = floor
	}
	return true
}

// discover adds clusters that no set of least reduced cost satisfies, until those
// sets admit a DAG.
func (a *Ascent) discover() {
	d := a.domains
	if a.bound > a.limit {
		return
	}
	a.tolerance = int32((a.limit - a.bound) / int64(tEps))
	a.stuck.Assign(d.Open)
	a.dropOrder = a.dropOrder[:0]
	for v := range d.Open.All() {
		a.collect(v)
		a.dropOrder = append(a.dropOrder, v)
		switch tDrop {
		case 1:
			a.key[v] = int64(d.Table.Reduced()[d.Spans[v].To-1] - d.Floors[v])
		case 2:
			a.key[v] = -int64(d.Table.Reduced()[d.Spans[v].To-1] - d.Floors[v])
		case 3:
			a.key[v] = int64(d.Spans[v].Len())
		case 4:
			a.key[v] = -int64(d.Spans[v].Len())
		}
	}
	if tDrop > 0 {
		slices.SortFunc(a.dropOrder, func(x, y int) int { return int(a.key[x] - a.key[y]) })
	}
	a.order = a.order[:0]
	for found := 1; a.bound <= a.limit && (found%16 != 0 || a.proceed()); found++ {
		if a.order = a.checker.Peel(a.stuck, a.order); a.stuck.Empty() {
			return
		}
		a.found.Assign(a.stuck)
		if !a.settings.NoMinimisation {
			a.checker.Minimise(a.found, a.dropOrder)
		}
		var c *cluster
		if tPasses > 0 {
			for i := range a.pool.clusters {
				if x := &a.pool.clusters[i]; a.pool.words[x.at] == a.found[0] && slices.Equal(a.pool.members(x, len(a.found)), a.found) {
					c = x
					break
				}
			}
		}
		if c == nil {
			c = a.pool.add(a.found)
		}
		before := c.multiplier
		if !a.step(c, 0) {
			return
		}
		for v := range a.found.All() {
			if int64(a.outside[v])-int64(c.multiplier-before) <= int64(d.Floors[v]+a.tolerance) {
				a.collect(v)
			}
		}
	}
}

// collect gives the checker the sets of v whose reduced cost is nearly the least.
func (a *Ascent) collect(v int) {
	table, span := &a.domains.Table, a.domains.Spans[v]
	limit := a.domains.Floors[v] + a.tolerance
	a.checker.Clear(v)
	for column := table.FirstAtMost(span.From, span.To, limit); column < span.To; column = table.FirstAtMost(column+1, span.To, limit) {
		table.Members(column, a.parents)
		a.checker.Add(v, a.parents)
	}
}

// Weight is scratch.
func (a *Ascent) Weight(p *Pool, v, words int) (sum int64) {
	for i := range p.clusters {
		if p.members(&p.clusters[i], words).Has(v) {
			sum += int64(p.clusters[i].multiplier)
		}
	}
	return sum
}
