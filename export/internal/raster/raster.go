// Package raster fills outlines with anti-aliasing. It works in integers, so a
// picture has the same pixels on any CPU, and its work follows the area that is
// filled, so that long thin curves are cheap.
package raster

import (
	"cmp"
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

type crossing struct{ line, x, winding int }

// Canvas is an opaque picture.
type Canvas struct {
	*image.RGBA
	// cover holds how much of each pixel in the current row is inside.
	cover []int
}

// New returns a white canvas.
func New(width, height int) *Canvas {
	c := &Canvas{RGBA: image.NewRGBA(image.Rect(0, 0, width, height)), cover: make([]int, width+1)}
	for i := range c.Pix {
		c.Pix[i] = 0xff
	}
	return c
}

// Fill paints the inside of an outline.
func (c *Canvas) Fill(outline Outline, paint color.RGBA) {
	crossings := c.crossings(outline)
	var touched []int
	winding := 0
	for i, at := range crossings {
		if winding += at.winding; winding != 0 {
			for left, right := at.x, crossings[i+1].x; left < right; {
				pixel := left / Unit
				if c.cover[pixel] == 0 {
					touched = append(touched, pixel)
				}
				next := min(right, (pixel+1)*Unit)
				c.cover[pixel], left = c.cover[pixel]+next-left, next
			}
		}
		if row := at.line / samples; i+1 == len(crossings) || crossings[i+1].line/samples != row {
			c.blend(row, touched, paint)
			touched = touched[:0]
		}
	}
}

// crossings returns where the outline meets the scan lines, in reading order.
func (c *Canvas) crossings(outline Outline) []crossing {
	const step = Unit / samples
	var crossings []crossing
	for _, polygon := range outline {
		for i, top := range polygon {
			bottom, winding := polygon[(i+1)%len(polygon)], 1
			if top.Y > bottom.Y {
				top, bottom, winding = bottom, top, -1
			}
			for line := max(top.Y/step, 0); line < c.Rect.Dy()*samples; line++ {
				y := line*step + step/2
				if y >= bottom.Y {
					break
				}
				if y >= top.Y {
					x := top.X + (bottom.X-top.X)*(y-top.Y)/(bottom.Y-top.Y)
					crossings = append(crossings, crossing{line, min(max(x, 0), c.Rect.Dx()*Unit), winding})
				}
			}
		}
	}
	slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Or(a.line-b.line, a.x-b.x) })
	return crossings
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
