// Package layout draws a DAG in layers, by the method of Sugiyama, Tagawa and
// Toda (1981): put the nodes in layers, order each layer to avoid crossings,
// then choose coordinates. All arithmetic is in integers and all effort is
// counted in steps, so a graph has one drawing on any machine.
//
// Boxes never overlap, and no route passes through a box.
package layout

import (
	"errors"
	"slices"
)

// Point is a position or a size. Y grows downwards.
type Point struct{ X, Y int }

// Box is a rectangle.
type Box struct{ Min, Size Point }

// Arc joins two nodes, by index.
type Arc struct{ From, To int }

// Drawing places a graph within Size.
type Drawing struct {
	Size  Point
	Boxes []Box
	// Routes holds a cubic Bézier path for each arc: its start, then three
	// points for each piece. The last piece is straight, level or upright, and
	// at least HeadRoom long.
	Routes [][]Point
}

// HeadRoom is the length that is kept straight for an arrowhead.
const HeadRoom = 10

// componentGap separates the unconnected parts of a graph.
const componentGap = 20

// ErrTooLarge is returned when the arcs would pass more than a million layers in all.
var ErrTooLarge = errors.New("the graph is too large to draw: write DOT or GraphML")

// Draw lays out an acyclic graph whose nodes need at least the given sizes. Arcs
// run downwards, or to the right if that fits a page much better.
func Draw(sizes []Point, arcs []Arc) (*Drawing, error) {
	ranks := rank(len(sizes), arcs)
	spans := 0
	for _, arc := range arcs {
		spans += ranks[arc.To] - ranks[arc.From]
	}
	if spans > 1<<20 {
		return nil, ErrTooLarge
	}
	var parts []*layered
	for _, c := range components(len(sizes), arcs) {
		part := newLayered(c, ranks, arcs)
		part.order(spans)
		parts = append(parts, part)
	}
	down := arrange(parts, sizes, len(arcs), false)
	if across := arrange(parts, sizes, len(arcs), true); 4*pageWidth(across.Size) < 3*pageWidth(down.Size) {
		return across, nil
	}
	return down, nil
}

// pageWidth is the width of the smallest page that holds a drawing. Pages here
// are taller than wide, since readers scroll down more gladly than sideways.
func pageWidth(size Point) int { return max(size.X, 3*size.Y/4) }

// component lists the nodes and arcs of a connected part.
type component struct{ nodes, arcs []int }

// components returns the connected parts, largest first.
func components(nodes int, arcs []Arc) []component {
	incident := make([][]int, nodes)
	for a, arc := range arcs {
		incident[arc.From], incident[arc.To] = append(incident[arc.From], a), append(incident[arc.To], a)
	}
	var parts []component
	seen := make([]bool, nodes)
	for start := range nodes {
		if seen[start] {
			continue
		}
		c := component{nodes: []int{start}}
		seen[start] = true
		for i := 0; i < len(c.nodes); i++ {
			for _, a := range incident[c.nodes[i]] {
				other := arcs[a].From
				if other == c.nodes[i] {
					other, c.arcs = arcs[a].To, append(c.arcs, a)
				}
				if !seen[other] {
					seen[other], c.nodes = true, append(c.nodes, other)
				}
			}
		}
		parts = append(parts, c)
	}
	slices.SortStableFunc(parts, func(a, b component) int { return len(b.nodes) - len(a.nodes) })
	return parts
}

// arrange places each part and sets the parts in rows, like words in a paragraph.
func arrange(parts []*layered, sizes []Point, arcs int, sideways bool) *Drawing {
	d := &Drawing{Boxes: make([]Box, len(sizes)), Routes: make([][]Point, arcs)}
	turn := func(p Point) Point {
		if sideways {
			return Point{p.Y, p.X}
		}
		return p
	}
	extents := make([]Point, len(parts))
	width, area := 600, 0
	for i, part := range parts {
		extents[i] = turn(part.place(func(node int) Point { return turn(sizes[node]) }))
		width, area = max(width, extents[i].X), area+(extents[i].X+componentGap)*(extents[i].Y+componentGap)
	}
	for width*width < area {
		width += width / 10
	}
	var corner Point
	for i, part := range parts {
		if corner.X+extents[i].X > width {
			corner = Point{0, d.Size.Y + componentGap}
		}
		move := func(p Point) Point { return Point{corner.X + turn(p).X, corner.Y + turn(p).Y} }
		for j, node := range part.nodes {
			box := part.box(j)
			d.Boxes[node] = Box{Min: move(box.Min), Size: turn(box.Size)}
		}
		for j, arc := range part.arcs {
			for _, p := range part.route(j) {
				d.Routes[arc] = append(d.Routes[arc], move(p))
			}
		}
		d.Size = Point{max(d.Size.X, corner.X+extents[i].X), max(d.Size.Y, corner.Y+extents[i].Y)}
		corner.X += extents[i].X + componentGap
	}
	return d
}
