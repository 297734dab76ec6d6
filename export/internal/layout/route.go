package layout

// box returns the rectangle of a vertex, in the middle of its layer's band.
func (g *layered) box(v int) Box {
	vertex := g.vertices[v]
	band := g.bands[vertex.layer]
	return Box{Min: Point{vertex.centre - vertex.size.X/2, (band[0] + band[1] - vertex.size.Y) / 2}, Size: vertex.size}
}

// route returns the path of an arc. It runs straight down through each band, and
// curves only between bands, where there are no boxes.
func (g *layered) route(arc int) []Point {
	chain := g.chains[arc]
	source, target := g.box(chain[0]), g.box(chain[len(chain)-1])
	at := Point{g.port(chain[0], below, chain[1]), source.Min.Y + source.Size.Y}
	path := []Point{at}
	descend := func(to Point) {
		if middle := (at.Y + to.Y) / 2; to != at {
			path, at = append(path, Point{at.X, middle}, Point{to.X, middle}, to), to
		}
	}
	for i, v := range chain[1:] {
		layer := g.vertices[v].layer
		descend(Point{at.X, g.bands[layer-1][1]})
		top := g.bands[layer][0]
		if !g.isWaypoint(v) {
			top -= HeadRoom
		}
		descend(Point{g.port(v, above, chain[i]), top})
	}
	descend(Point{at.X, target.Min.Y})
	return path
}

// port returns where the edge to a neighbour meets a vertex. A side's ports are
// in the order of the neighbours, so that its edges do not cross each other.
func (g *layered) port(v, side, neighbour int) int {
	const cornerRoom = 12
	vertex := g.vertices[v]
	gaps := len(vertex.neighbours[side]) - 1
	if gaps == 0 {
		return vertex.centre
	}
	before := 0
	for _, other := range vertex.neighbours[side] {
		if g.vertices[other].position < g.vertices[neighbour].position {
			before++
		}
	}
	spread := max(0, min(gaps*3*portGap/2, vertex.size.X-cornerRoom))
	return vertex.centre - spread/2 + before*spread/gaps
}
