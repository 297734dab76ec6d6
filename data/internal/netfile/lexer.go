package netfile

import (
	"errors"
	"fmt"
	"strings"
)

// marks are the characters of BIF that are tokens by themselves.
const marks = "{}()[];,|"

type token struct {
	text string
	line int
	// isWord tells a name or number, which may have been quoted, from a mark.
	isWord bool
}

// lexer splits BIF into tokens. The first error ends the input, so that the
// parser's loops need no other way out.
type lexer struct {
	text       string
	breaks     int // line breaks passed
	token      token
	directives []token // the text of the comments "// bnpipe ..."
	err        error
}

func (l *lexer) atEnd() bool { return !l.token.isWord && l.token.text == "" }

func (l *lexer) skip(n int) string {
	skipped := l.text[:n]
	l.text, l.breaks = l.text[n:], l.breaks+strings.Count(skipped, "\n")
	return skipped
}

func (l *lexer) advance() {
	l.skipComments()
	l.token = token{line: l.breaks + 1}
	switch {
	case l.text == "":
	case strings.IndexByte(marks, l.text[0]) >= 0:
		l.token.text = l.skip(1)
	case l.text[0] == '"':
		length := strings.IndexByte(l.text[1:], '"')
		if length < 0 {
			l.fail(errors.New("a quote is never closed"))
			return
		}
		l.token.text, l.token.isWord = l.skip(length + 2)[1:length+1], true
	default:
		end := 1
		for end < len(l.text) && !endsWord(l.text[end:]) {
			end++
		}
		l.token.text, l.token.isWord = l.skip(end), true
	}
}

func endsWord(rest string) bool {
	return rest[0] <= ' ' || strings.IndexByte(marks, rest[0]) >= 0 || strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*")
}

func (l *lexer) skipComments() {
	for l.text != "" {
		switch {
		case l.text[0] <= ' ':
			l.skip(1)
		case strings.HasPrefix(l.text, "//"):
			comment, _, _ := strings.Cut(l.text, "\n")
			if directive, ok := strings.CutPrefix(l.skip(len(comment)), "// bnpipe "); ok {
				l.directives = append(l.directives, token{text: directive, line: l.breaks + 1})
			}
		case strings.HasPrefix(l.text, "/*"):
			length := strings.Index(l.text[2:], "*/")
			if length < 0 {
				l.token.line = l.breaks + 1
				l.fail(errors.New("a comment is never closed"))
				return
			}
			l.skip(length + 4)
		default:
			return
		}
	}
}

func (l *lexer) fail(err error) {
	if l.err == nil {
		l.err = lineError(l.token.line, err)
	}
	l.text, l.token = "", token{line: l.token.line}
}

func (l *lexer) expected(what string) {
	if l.atEnd() {
		l.fail(fmt.Errorf("the file is cut short: expected %s", what))
	} else {
		l.fail(fmt.Errorf("expected %s, found %.40q", what, l.token.text))
	}
}

// accept consumes the token if it is the given mark.
func (l *lexer) accept(mark string) bool {
	found := !l.token.isWord && l.token.text == mark
	if found {
		l.advance()
	}
	return found
}

// keyword consumes the token if it is the given word.
func (l *lexer) keyword(word string) bool {
	found := l.token.isWord && strings.EqualFold(l.token.text, word)
	if found {
		l.advance()
	}
	return found
}

func (l *lexer) require(mark string) {
	if !l.accept(mark) {
		l.expected(fmt.Sprintf("%q", mark))
	}
}

// until reports whether a loop should go on, and consumes the mark that ends it.
func (l *lexer) until(mark string) bool {
	if l.atEnd() {
		l.require(mark)
		return false
	}
	return !l.accept(mark)
}

func (l *lexer) word(what string) string {
	text := l.token.text
	if !l.token.isWord {
		l.expected(what)
	}
	l.advance()
	return text
}

// words consumes words, with or without commas between them.
func (l *lexer) words(what string) []string {
	var words []string
	for l.token.isWord {
		words = append(words, l.word(what))
		l.accept(",")
	}
	return words
}
