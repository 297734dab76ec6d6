package lattice

// deepestCounted is how many further parents the tallies look ahead.
const deepestCounted = 64

// subtrees[room][choices] is the number of ways to add between 1 and room
// parents out of choices.
type subtrees [][]float64

func newSubtrees(variables, room int) subtrees {
	s := subtrees{make([]float64, variables+1)}
	for r := 1; r <= min(room, deepestCounted); r++ {
		row := make([]float64, variables+1)
		for choices := 1; choices <= variables; choices++ {
			row[choices] = row[choices-1] + 1 + s[r-1][choices-1]
		}
		s = append(s, row)
	}
	return s
}

// from counts the ways to add parents for child out of the variables from first on.
func (s subtrees) from(first, child int32, room int) float64 {
	row := s[min(room, len(s)-1)]
	choices := len(row) - 1 - int(first)
	if child >= first {
		choices--
	}
	return row[choices]
}

// afterParents returns the first variable past every parent in a family.
func afterParents(members []int32, child int32) int32 {
	last := len(members) - 1
	if members[last] == child {
		last--
	}
	if last < 0 {
		return 0
	}
	return members[last] + 1
}
