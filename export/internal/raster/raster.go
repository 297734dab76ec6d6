// Package raster fills outlines with anti-aliasing. It works in integers, so a
// picture has the same pixels on any CPU, and its work follows the area that is
// filled, so that long thin curves are cheap.
package raster

import (
	"image"
	"image/color"
	"slices"
)

// Unit is the number of coordinate steps in a pixel.
const Unit = 64

// samples is the number of scan lines through each row of pixels.
const samples = 8

// Outline is a set of closed polygons. Its inside is where they wind a non-zero
// number of times.
type Outline [][]image.Point

type crossing struct{ x, winding int }

// Canvas is an opaque picture.
type Canvas struct {
	*image.RGBA
	// cover holds how much of each pixel in the current row is inside.
	cover []int
	// lines holds the crossings of each scan line, during a Fill.
	lines [][]crossing
}

// New returns a white canvas.
func New(width, height int) *Canvas {
	c := &Canvas{
		RGBA:  image.NewRGBA(image.Rect(0, 0, width, height)),
		cover: make([]int, width+1),
		lines: make([][]crossing, height*samples),
	}
	for i := range c.Pix {
		c.Pix[i] = 0xff
	}
	return c
}

// Fill paints the inside of an outline.
func (c *Canvas) Fill(outline Outline, paint color.RGBA) {
	first, last := c.cross(outline)
	var touched []int
	for line := first; line <= last; line++ {
		crossings := c.lines[line]
		slices.SortFunc(crossings, func(a, b crossing) int { return a.x - b.x })
		winding := 0
		for i, at := range crossings {
			if winding += at.winding; winding == 0 {
				continue
			}
			for left, right := at.x, crossings[i+1].x; left < right; {
				pixel := left / Unit
				if c.cover[pixel] == 0 {
					touched = append(touched, pixel)
				}
				next := min(right, (pixel+1)*Unit)
				c.cover[pixel], left = c.cover[pixel]+next-left, next
			}
		}
		c.lines[line] = crossings[:0]
		if line%samples == samples-1 || line == last {
			c.blend(line/samples, touched, paint)
			touched = touched[:0]
		}
	}
}

// cross notes where the outline meets the scan lines, and returns the range of those.
func (c *Canvas) cross(outline Outline) (first, last int) {
	const step = Unit / samples
	first, last = len(c.lines), -1
	for _, polygon := range outline {
		for i, top := range polygon {
			bottom, winding := polygon[(i+1)%len(polygon)], 1
			if top.Y > bottom.Y {
				top, bottom, winding = bottom, top, -1
			}
			for line := max(top.Y/step, 0); line < len(c.lines) && line*step+step/2 < bottom.Y; line++ {
				if y := line*step + step/2; y >= top.Y {
					x := top.X + (bottom.X-top.X)*(y-top.Y)/(bottom.Y-top.Y)
					c.lines[line] = append(c.lines[line], crossing{min(max(x, 0), c.Rect.Dx()*Unit), winding})
					first, last = min(first, line), max(last, line)
				}
			}
		}
	}
	return first, last
}

func (c *Canvas) blend(row int, pixels []int, paint color.RGBA) {
	const whole = Unit * samples
	for _, x := range pixels {
		channels := c.Pix[c.PixOffset(x, row):]
		for i, value := range [3]uint8{paint.R, paint.G, paint.B} {
			channels[i] = uint8((int(value)*c.cover[x] + int(channels[i])*(whole-c.cover[x]) + whole/2) / whole)
		}
		c.cover[x] = 0
	}
}
