package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	swatchWidth vg.Length = 18.5 // three dashes
	entryGap    vg.Length = 12
	legendPitch           = leading * smallSize
)

// A legend is the labelled series of a panel, flowed into lines above its frame.
type legend [][]Series

func newLegend(series []Series, width vg.Length) legend {
	var lines legend
	seen := map[string]bool{"": true}
	for _, s := range series {
		if seen[s.Label] {
			continue
		}
		seen[s.Label] = true
		if last := len(lines) - 1; last >= 0 && entriesWidth(lines[last]...)+entryGap+entriesWidth(s) <= width {
			lines[last] = append(lines[last], s)
		} else {
			lines = append(lines, []Series{s})
		}
	}
	return lines
}

func entriesWidth(entries ...Series) vg.Length {
	width := -entryGap
	for _, s := range entries {
		width += swatchWidth + textGap + textWidth(s.Label, smallSize) + entryGap
	}
	return width
}

func (l legend) height() vg.Length { return vg.Length(len(l)) * legendPitch }

// draw centres the legend above a point.
func (l legend) draw(c draw.Canvas, foot vg.Point) {
	y := foot.Y + legendPitch/2
	for _, line := range slices.Backward(l) {
		x := foot.X - entriesWidth(line...)/2
		for _, s := range line {
			drawSwatch(c, s, vg.Point{X: x, Y: y})
			drawText(c, s.Label, smallSize, vg.Point{X: x + swatchWidth + textGap, Y: y}, alignLeft)
			x += entriesWidth(s) + entryGap
		}
		y += legendPitch
	}
}

func drawSwatch(c draw.Canvas, s Series, start vg.Point) {
	end := start.Add(vg.Point{X: swatchWidth})
	if len(s.Low) > 0 {
		half := vg.Point{Y: 3}
		c.FillPolygon(s.Colour.pale(), []vg.Point{start.Sub(half), end.Sub(half), end.Add(half), start.Add(half)})
	}
	centre := start.Add(end).Scale(0.5)
	if s.Line == NoLine {
		centre.X = end.X - 2*markerRadius
	} else {
		c.StrokeLines(s.Line.style(s.Colour.rgba(), curveWidth), []vg.Point{start, end})
	}
	drawMarker(c, s, centre, 100)
}
