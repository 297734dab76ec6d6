package scorefile

import "strings"

// maxSymbols is the limit on the variables in one file.
const maxSymbols = 1 << 20

// symbol is a word that names a variable, with the lines where it does; 0 is never.
type symbol struct {
	name                string
	definedAt           int
	firstUsedAt, usedAt int // as a parent
	strayAt             int // after the end of a set
}

// symbols numbers words in the order of their first appearance.
type symbols struct {
	all    []symbol
	byName map[string]int32
	// byIndex saves hashing the words that are small numbers. It holds a
	// symbol's number plus one.
	byIndex [1 << 12]int32
}

// readSymbol consumes the word at the scanner's position.
func (r *reader) readSymbol() (int32, error) {
	lines, at, index := r.lines, r.at, 0
	for ; lines[at]-'0' <= 9 && index < len(r.symbols.byIndex); at++ {
		index = 10*index + int(lines[at]-'0')
	}
	if index >= len(r.symbols.byIndex) || !endsWord(lines[at]) || lines[r.at] == '0' && at > r.at+1 {
		return r.intern(r.word())
	}
	if known := r.symbols.byIndex[index]; known != 0 {
		r.at = at
		return known - 1, nil
	}
	id, err := r.intern(r.word())
	r.symbols.byIndex[index] = id + 1
	return id, err
}

func (r *reader) intern(word []byte) (int32, error) {
	s := &r.symbols
	if id, ok := s.byName[string(word)]; ok {
		return id, nil
	}
	if len(s.all) == maxSymbols {
		return 0, r.errorf("the file names more than the limit of %d variables", maxSymbols)
	}
	id, name := int32(len(s.all)), string(word)
	s.all, s.byName[name] = append(s.all, symbol{name: name}), id
	return id, nil
}

// checkSymbols reports the faults that only the full list of variables shows.
func (r *reader) checkSymbols() error {
	for _, s := range r.symbols.all {
		if s.definedAt == 0 && s.usedAt != 0 {
			return lineError(s.firstUsedAt, "the parent %.40q is not one of the file's variables", s.name)
		}
		if s.definedAt != 0 && s.strayAt != 0 {
			return lineError(s.strayAt, "the set has more parents than its size says: %.40q", s.name)
		}
	}
	return r.checkLastWord()
}

// checkLastWord catches a file that was cut inside its last parent, as from 12 to 1.
func (r *reader) checkLastWord() error {
	parents := r.open.parents
	if !r.unterminated || r.lastSetLine != r.line || len(parents) == 0 {
		return nil
	}
	last := r.symbols.all[parents[len(parents)-1]]
	for _, s := range r.symbols.all {
		if last.usedAt == r.line && s.name != last.name && strings.HasPrefix(s.name, last.name) {
			return r.errorf("the file may be cut short, since %.40q could be the start of %.40q; if it is whole, end it with a line break",
				last.name, s.name)
		}
	}
	return nil
}
