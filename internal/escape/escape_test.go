package escape

import (
	"testing"
	"unicode"
)

func TestSpellings(t *testing.T) {
	for _, c := range [][2]string{
		{Percent("5% of é\n", unicode.IsSpace), "5%%20of%20é%0A"},
		{Percent("%41\xff", unicode.IsSpace), "%2541%FF"},
		{DOT("a \"b\"\\\n\x00年"), `"a \"b\"\\\n\x00年"`},
		{UnDOT(`"a\l\"b"`), `a\l"b`},
		{Cell("=1+1"), "'=1+1"},
		{Cell("\t@SUM(A1)"), "'\t@SUM(A1)"},
		{Cell("-2+3"), "'-2+3"},
		{Cell("-inf"), "'-inf"},
		{Cell("'+x"), "''+x"},
		{Cell("-1.5e3"), "-1.5e3"},
		{Cell("-"), "-"},
		{Uncell("'tis"), "'tis"},
		{Uncell("'-1"), "'-1"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func FuzzEscapesReverse(f *testing.F) {
	for _, name := range []string{"", empty, "%", "%%41", "%4 ", "'=a", `"\`, "\xff\uFFFD", "a\r\n"} {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		for _, got := range []string{Unpercent(Percent(name, unicode.IsSpace)), UnDOT(DOT(name)), Uncell(Cell(name))} {
			if got != name {
				t.Errorf("%q came back as %q", name, got)
			}
		}
	})
}
