package main

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
)

// The plot's frame, in pixels. The legend stands to its right.
const (
	plotLeft, plotRight = 60.0, 580.0
	plotTop, plotBottom = 20.0, 340.0
	plotWidth           = 820
	plotHeight          = 400
)

// palette is Okabe and Ito's, which stays distinct with colour blindness.
var palette = []string{"#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"}

// A curve is the sorted times of the instances that one program finished.
type curve struct {
	label   string
	seconds []float64
}

// curves has one curve for each exact program. A peer that was outrun might have
// finished later, so such peers appear only in the curve of the faster peer.
func (s standings) curves() []curve {
	var curves []curve
	add := func(label string, pick func(row) (result, bool)) {
		var c curve
		recorded := false
		for _, r := range s.rows {
			res, _ := pick(r)
			recorded = recorded || res.started == startedRecorded
			if res.status == outrun {
				return
			}
			if res.status == finished {
				c.seconds = append(c.seconds, res.seconds)
			}
		}
		slices.Sort(c.seconds)
		if c.label = label; recorded {
			c.label += " (recorded)"
		}
		curves = append(curves, c)
	}
	for _, name := range s.names(roleBase, rolePeer, roleVariant) {
		add(name, func(r row) (result, bool) { return r.of(name) })
	}
	if len(s.names(rolePeer)) > 1 {
		add("faster peer", row.fastestPeer)
	}
	return curves
}

// plot draws instances finished against time, on a logarithmic axis that reaches limit.
func plot(curves []curve, instances int, limit float64) string {
	const shortest = 1e-3
	first, last := min(1, limit/10), limit
	for _, c := range curves {
		for _, seconds := range c.seconds {
			first, last = min(first, max(seconds, shortest)), max(last, seconds)
		}
	}
	low, high := math.Floor(math.Log10(first)), math.Log10(last)
	x := func(seconds float64) float64 {
		return plotLeft + (plotRight-plotLeft)*(max(math.Log10(seconds), low)-low)/(high-low)
	}
	y := func(count int) float64 {
		return plotBottom - (plotBottom-plotTop)*float64(count)/float64(max(instances, 1))
	}

	var svg strings.Builder
	line := func(path, colour string, width int, dash string) {
		fmt.Fprintf(&svg, `<path d="%s" fill="none" stroke="%s" stroke-width="%d" stroke-dasharray="%s"/>`+"\n", path, colour, width, dash)
	}
	text := func(x, y float64, anchor, content string) {
		fmt.Fprintf(&svg, `<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`+"\n", x, y, anchor, html.EscapeString(content))
	}
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="13">`+"\n", plotWidth, plotHeight)
	svg.WriteString(`<title>Instances finished against time</title><rect width="100%" height="100%" fill="white"/>` + "\n")
	for power := int(low); float64(power) <= high; power++ {
		seconds := math.Pow10(power)
		line(fmt.Sprintf("M%.1f %.1fV%.1f", x(seconds), plotTop, plotBottom), "#ddd", 1, "none")
		text(x(seconds), plotBottom+18, "middle", fmt.Sprint(seconds))
	}
	for count := 0; count <= instances; count += 1 + instances/12 {
		line(fmt.Sprintf("M%.1f %.1fH%.1f", plotLeft, y(count), plotRight), "#ddd", 1, "none")
		text(plotLeft-8, y(count)+4, "end", fmt.Sprint(count))
	}
	text((plotLeft+plotRight)/2, plotBottom+44, "middle", "seconds")
	svg.WriteString(`<g transform="rotate(-90)">`)
	text(-(plotTop+plotBottom)/2, 20, "middle", fmt.Sprintf("instances finished, of %d", instances))
	svg.WriteString("</g>\n")
	for i, c := range curves {
		colour, dash := palette[i%len(palette)], []string{"none", "7 3", "2 3"}[i%3]
		steps := fmt.Appendf(nil, "M%.1f %.1f", plotLeft, y(0))
		for done, seconds := range c.seconds {
			steps = fmt.Appendf(steps, "H%.1fV%.1f", x(seconds), y(done+1))
		}
		line(fmt.Sprintf("%sH%.1f", steps, plotRight), colour, 2, dash)
		legendY := plotTop + 8 + 20*float64(i)
		line(fmt.Sprintf("M%.1f %.1fh24", plotRight+16, legendY), colour, 2, dash)
		text(plotRight+46, legendY+4, "start", fmt.Sprintf("%s: %d", c.label, len(c.seconds)))
	}
	return svg.String() + "</svg>\n"
}
