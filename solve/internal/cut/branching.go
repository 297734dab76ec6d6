package cut

import (
	"cmp"
	"slices"
	"sync"

	"github.com/bnpipe/bnpipe/solve/internal/model"
	"github.com/bnpipe/bnpipe/solve/internal/relax"
	"github.com/bnpipe/bnpipe/solve/internal/tune"
	"github.com/bnpipe/bnpipe/solve/internal/varset"
)

// Branching follows the reliability rule of Achterberg, Koch and Martin (2005):
// questions are ranked by what their answers have gained before, and those with
// too short a record are tried out with a few pivots.
var (
	reliable    = tune.F("REL", 2)
	maxTrials   = tune.I("TRIALS", 10)
	trialPivots = tune.I("TPIV", 30)
	tLargest    = tune.I("LARGEST", 3)
	tArcs       = tune.I("ARCS", 0)
)

// fractional is how far from a whole number a value must be to be branched on.
const fractional = 1e-4

// history records how much the bound has gained from each answer, by distance.
type history struct {
	mutex sync.Mutex
	gains map[uint64]*[2]mean
	all   [2]mean
}

type mean struct{ sum, count float64 }

func side(d decision) int {
	if d.yes {
		return 1
	}
	return 0
}

func (h *history) record(d decision, gain float64) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.gains == nil {
		h.gains = map[uint64]*[2]mean{}
	}
	if h.gains[d.key()] == nil {
		h.gains[d.key()] = &[2]mean{}
	}
	for _, m := range []*mean{&h.gains[d.key()][side(d)], &h.all[side(d)]} {
		m.sum += max(gain, 0) / max(d.distance, 0.05)
		m.count++
	}
}

// predict returns the gain to expect from a decision, and how often it was seen.
func (h *history) predict(d decision) (gain, count float64) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if own := h.gains[d.key()]; own != nil && own[side(d)].count > 0 {
		m := own[side(d)]
		return d.distance * m.sum / m.count, m.count
	}
	m := h.all[side(d)]
	return d.distance * (m.sum + 1) / (m.count + 1), 0
}

// question is a pair of opposite decisions, with the gain expected of each.
type question struct {
	answers [2]decision
	gains   [2]float64
	record  float64
}

func (q *question) worth() float64 { return (q.gains[0] + 1) * (q.gains[1] + 1) }

// branch splits the loaded node, or returns nil if its solution is whole.
func (w *worker) branch(bound int64) []*node {
	questions := w.questions()
	if len(questions) == 0 {
		return nil
	}
	slices.SortFunc(questions, func(a, b question) int { return cmp.Compare(b.worth(), a.worth()) })
	live, basis := w.domains.Snapshot(w.root), w.relaxation.Basis()
	var best *question
	for i, trials := 0, 0; i < len(questions) && trials < maxTrials; i++ {
		q := &questions[i]
		if best != nil && q.record >= reliable && q.worth() < best.worth() {
			continue
		}
		if q.record < reliable {
			w.try(q)
			trials++
		}
		if best == nil || q.worth() > best.worth() {
			best = q
		}
	}
	children := make([]*node, len(best.answers))
	for i, answer := range best.answers {
		children[i] = &node{live: live, basis: basis, decision: answer, estimate: float64(bound) + best.gains[i]}
		children[i].bound.Store(bound)
	}
	return children
}

func (w *worker) try(q *question) {
	r := w.relaxation
	r.Row(q.answers[0].row) // A trial cannot add rows.
	for i, answer := range q.answers {
		q.gains[i] = max(0, r.LP.Try(func() { answer.impose(r) }, float64(w.Budget(0)), trialPivots)-r.LP.Objective())
		w.history.record(answer, q.gains[i])
	}
}

// questions lists the fractional edges and colliders, or failing those, arcs.
func (w *worker) questions() []question {
	n, support := w.Index.Len(), w.relaxation.Support()
	var questions []question
	ask := func(row *model.Row, child int, value float64) {
		if value < fractional || value > 1-fractional {
			return
		}
		q := question{answers: [2]decision{{row, child, false, value}, {row, child, true, 1 - value}}}
		var records [2]float64
		for i, answer := range q.answers {
			q.gains[i], records[i] = w.history.predict(answer)
		}
		q.record = min(records[0], records[1])
		questions = append(questions, q)
	}
	for _, imset := range relax.Imsets(n, support, 2, tLargest, fractional) {
		ask(imset.Row, anyMember, imset.Value)
	}
	if len(questions) > 0 && tArcs == 0 {
		return questions
	}
	values := make([]float64, n)
	for i, share := range support {
		for _, parent := range share.Parents {
			values[parent] += share.Value
		}
		if i+1 < len(support) && support[i+1].Variable == share.Variable {
			continue
		}
		for parent, value := range values {
			if value > 0 {
				ask(&model.Row{Members: varset.Of(n, parent, share.Variable), K: 1}, share.Variable, value)
			}
		}
		clear(values)
	}
	return questions
}
