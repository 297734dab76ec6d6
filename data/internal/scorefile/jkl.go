package scorefile

// readJKL reads the number of variables, then for each a line "VARIABLE COUNT"
// and COUNT lines "SCORE SIZE PARENT...".
func (r *reader) readJKL() error {
	variables, ok := r.count()
	if !ok {
		return r.expected("the number of variables that opens a .jkl file, or the META line that opens a .pss file")
	}
	if variables == 0 || variables > maxSymbols {
		return r.errorf("the file claims %d variables, and the limit is from 1 to %d", variables, maxSymbols)
	}
	for v := range variables {
		if !r.nextLine() {
			return r.cutShort("it has %d of its %d variables", v, variables)
		}
		if err := r.readJKLBlock(); err != nil {
			return err
		}
	}
	// Text may follow, but a set there means that one of the counts is too low.
	for r.nextLine() {
		_, scored := parseDecimal(r.word())
		if _, sized := r.count(); scored && sized {
			return r.errorf("the file goes on after its %d variables: one of its counts is too low", variables)
		}
	}
	r.sortNumberedBlocks()
	return nil
}

func (r *reader) readJKLBlock() error {
	variable, err := r.readSymbol()
	if err != nil {
		return err
	}
	sets, ok := r.count()
	if !ok {
		return r.expected("a variable and the number of its parent sets")
	}
	if _, surplus := r.count(); surplus {
		return r.errorf("expected a variable and the number of its parent sets, found more numbers: an earlier count may be too low")
	}
	if err := r.openBlock(variable); err != nil {
		return err
	}
	for i := range sets {
		if !r.nextLine() {
			return r.cutShort("variable %.40q has %d of its %d parent sets", r.symbols.all[variable].name, i, sets)
		}
		if err := r.readJKLSet(); err != nil {
			return err
		}
	}
	r.closeBlock()
	return nil
}

func (r *reader) readJKLSet() error {
	score, err := r.score()
	if err != nil {
		return err
	}
	size, ok := r.count()
	if !ok {
		return r.expected("the number of parents")
	}
	for i := range size {
		if !r.more() {
			return r.errorf("the set has %d of its %d parents", i, size)
		}
		if err := r.readParent(); err != nil {
			return err
		}
	}
	if r.more() {
		if err := r.readStray(); err != nil {
			return err
		}
	}
	return r.closeSet(score)
}

// readStray lets text follow a set, unless it could be a further parent.
func (r *reader) readStray() error {
	if _, isNumber := parseDecimal(r.peek()); isNumber {
		return r.errorf("the set has more parents than its size says: %.40q", r.peek())
	}
	stray, err := r.readSymbol()
	if err == nil && r.symbols.all[stray].strayAt == 0 {
		r.symbols.all[stray].strayAt = r.line
	}
	return err
}
