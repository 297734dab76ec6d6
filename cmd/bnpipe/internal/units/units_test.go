package units

import (
	"testing"
	"time"
)

func TestParseDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"90": 90 * time.Second, "0.5": 500 * time.Millisecond, "1e2": 100 * time.Second,
		"90s": 90 * time.Second, "1H30m": 90 * time.Minute,
		"": 0, "0": 0, "-3": 0, "NaN": 0, "inf": 0, "1e30": 0, "soon": 0,
	} {
		if got, err := ParseDuration(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("ParseDuration(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{
		"4GB": 4e9, "1.5g": 15e8, "512 MiB": 512 << 20, "2Gi": 2 << 30, "1000": 1000, "7b": 7,
		"": 0, "GB": 0, "0": 0, "-1GB": 0, "NaN": 0, "1e30": 0, "4KMB": 0, "4iB": 0, "4 pints": 0,
	} {
		if got, err := ParseSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("ParseSize(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestWriting(t *testing.T) {
	for _, c := range [][2]string{
		{Size(12), "12 bytes"},
		{Size(999_700), "1 MB"},
		{Size(1.5e9), "1.5 GB"},
		{Rough(12345), "12,345"},
		{Rough(1.2e8), "120 million"},
		{Rough(3e21), "3e+21"},
		{Count(1_002_003), "1,002,003"},
		{Plural(1, "arc"), "1 arc"},
		{Plural(0, "arc"), "0 arcs"},
		{Seconds(0.25), "0.25 s"},
		{Seconds(600), "10 min"},
		{Seconds(1e9), "31 years"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
