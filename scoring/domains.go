package scoring

import (
	"context"
	"math"
	"slices"

	"github.com/bnpipe/bnpipe/data"
	"github.com/bnpipe/bnpipe/network"
)

// Domains scores every allowed parent set, and keeps those that beat all their subsets.
func Domains(ctx context.Context, table *data.Table, options Options) (*network.Domains, Stats, error) {
	options, err := options.forTable(table)
	if err != nil {
		return nil, Stats{}, err
	}
	names := variableNames(table)
	rules, err := options.Constraints.Bind(names, *options.MaxParents)
	if err != nil {
		return nil, Stats{}, err
	}
	limit := min(*options.MaxParents, len(names)-1)
	if limit < 0 {
		limit = len(names) - 1
	}
	d := &network.Domains{Names: names, Sets: make([]network.Domain, len(names)), Decimals: 6, Origin: network.Origin{
		Score: string(options.Score), MaxParents: &limit, Rows: table.Rows, Table: table.Digest(),
		Constraints: options.Constraints, Margin: options.Margin,
	}}
	if options.Score.UsesESS() {
		d.Origin.ESS = options.ESS
	}
	var stats Stats
	for child := range names {
		var visit func(parents []int32, from int, best float64)
		visit = func(parents []int32, from int, best float64) {
			if !rules.Allows(child, parents) {
				return
			}
			var members []int
			for _, p := range parents {
				members = append(members, int(p))
			}
			score, _ := Local(table, child, members, options)
			stats.Scored++
			if score+options.Margin > best {
				d.Sets[child].Add(network.Score(math.Round(score*1e6)), slices.Sorted(slices.Values(parents)))
				stats.Kept++
			}
			for p := from; p < len(names); p++ {
				if ctx.Err() != nil {
					d.Origin.Partial = true
				} else if !slices.Contains(parents, int32(p)) {
					visit(append(slices.Clip(parents), int32(p)), p+1, max(best, score))
				}
			}
		}
		visit(rules.Required(child), 0, math.Inf(-1))
	}
	return d, stats, nil
}
