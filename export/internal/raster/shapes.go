package raster

import (
	"image"
	"math"
)

// Curve extends a path by a cubic Bézier curve from its last point.
func Curve(path []image.Point, first, second, end image.Point) []image.Point {
	start := path[len(path)-1]
	steps := min(4+(length(first.Sub(start))+length(second.Sub(first))+length(end.Sub(second)))/(4*Unit), 48)
	for t := 1; t <= steps; t++ {
		u := steps - t
		sum := start.Mul(u * u * u).Add(first.Mul(3 * u * u * t)).Add(second.Mul(3 * u * t * t)).Add(end.Mul(t * t * t))
		path = append(path, sum.Div(steps*steps*steps))
	}
	return path
}

// Stroke returns the outline of a line of the given width along a smooth path.
func Stroke(path []image.Point, width int) Outline {
	polygon := make([]image.Point, 2*len(path))
	for i, p := range path {
		along := path[min(i+1, len(path)-1)].Sub(path[max(i-1, 0)])
		aside := image.Pt(-along.Y, along.X).Mul(width).Div(2 * max(length(along), 1))
		polygon[i], polygon[len(polygon)-1-i] = p.Add(aside), p.Sub(aside)
	}
	return Outline{polygon}
}

// RoundedBox returns the outline of a rectangle with rounded corners.
func RoundedBox(box image.Rectangle, radius int) Outline {
	corners := []image.Point{box.Min, {box.Max.X, box.Min.Y}, box.Max, {box.Min.X, box.Max.Y}}
	arriving := image.Pt(0, -radius)
	var polygon []image.Point
	for _, corner := range corners {
		leaving := image.Pt(-arriving.Y, arriving.X)
		// Control points 4/9 of the way from the corner make a near-perfect circle.
		polygon = Curve(append(polygon, corner.Sub(arriving)),
			corner.Sub(arriving.Mul(4).Div(9)), corner.Add(leaving.Mul(4).Div(9)), corner.Add(leaving))
		arriving = leaving
	}
	return Outline{polygon}
}

// length is the same everywhere, since square roots are rounded exactly.
func length(p image.Point) int { return int(math.Sqrt(float64(p.X*p.X + p.Y*p.Y))) }
