package source

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestExpansionStopsAtItsLimit(t *testing.T) {
	for room, fails := range map[int64]bool{9: true, 10: false} {
		_, err := io.ReadAll(&expansion{from: strings.NewReader("0123456789"), room: room})
		if fails != (err != nil) || fails && !strings.Contains(err.Error(), "limit") {
			t.Errorf("with room for %d bytes: %v", room, err)
		}
	}
}

func TestPeekingKeepsAReadError(t *testing.T) {
	file, err := Open(Stdin, iotest.TimeoutReader(strings.NewReader("a,b")))
	if err == nil {
		_, err = file.Decode("")
	}
	if err != nil {
		t.Fatal(err)
	}
	if _, err := io.ReadAll(file); !errors.Is(err, iotest.ErrTimeout) {
		t.Errorf("got %v", err)
	}
}
