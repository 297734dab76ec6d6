package export

import (
	"math"
	"strconv"
	"strings"
)

// The plotting area, within the chart of html.tmpl.
const chartLeft, chartRight, chartTop, chartBottom = 100, 780, 15, 245

// chart plots the score and the bound over time.
type chart struct {
	Score, Bound   series
	XTicks, YTicks []tick
}

// series is a step line, with a dot where it ends.
type series struct{ Path, X, Y string }

type tick struct{ At, Label string }

// newChart returns nil if there is nothing to plot.
func newChart(history []Moment) *chart {
	low, high, end := math.Inf(1), math.Inf(-1), 0.001
	for _, moment := range history {
		end = max(end, moment.Elapsed.Seconds())
		for _, value := range []float64{moment.Score, moment.Bound} {
			if plottable(value) {
				low, high = min(low, value), max(high, value)
			}
		}
	}
	if low > high {
		return nil
	}
	margin := max((high-low)/20, max(high, -low)/1e9)
	if high == low {
		margin = max(margin, 1)
	}
	x, y := axis{0, end, chartLeft, chartRight}, axis{low - margin, high + margin, chartBottom, chartTop}
	return &chart{
		Score:  steps(history, func(m Moment) float64 { return m.Score }, x, y),
		Bound:  steps(history, func(m Moment) float64 { return m.Bound }, x, y),
		XTicks: x.ticks(),
		YTicks: y.ticks(),
	}
}

// plottable leaves out NaN, the infinities, and huge stand-ins for them.
func plottable(value float64) bool { return math.Abs(value) < 1e18 }

func steps(history []Moment, value func(Moment) float64, x, y axis) series {
	var s series
	var path strings.Builder
	for _, moment := range history {
		if !plottable(value(moment)) {
			continue
		}
		atX, atY := x.at(moment.Elapsed.Seconds()), y.at(value(moment))
		if path.Len() == 0 {
			path.WriteString("M" + atX + "," + atY)
		} else if atY != s.Y {
			path.WriteString("H" + atX + "V" + atY)
		}
		s.X, s.Y = atX, atY
	}
	if path.Len() > 0 {
		s.Path = path.String() + "H" + s.X
	}
	return s
}

// axis maps the values from low to high onto the coordinates from start to end.
type axis struct{ low, high, start, end float64 }

func (a axis) at(value float64) string {
	return rounded(a.start + (value-a.low)*(a.end-a.start)/(a.high-a.low))
}

// ticks are at most seven, at multiples of 1, 2 or 5 times a power of ten.
func (a axis) ticks() []tick {
	const most = 7
	for exponent := -9; ; exponent++ {
		for _, digit := range []float64{1, 2, 5} {
			step := digit * math.Pow10(exponent)
			if (a.high-a.low)/step >= most {
				continue
			}
			var ticks []tick
			for i := int64(math.Ceil(a.low / step)); float64(i)*step <= a.high; i++ {
				value := float64(float64(i) * step)
				ticks = append(ticks, tick{a.at(value), strconv.FormatFloat(value, 'f', max(-exponent, 0), 64)})
			}
			return ticks
		}
	}
}
