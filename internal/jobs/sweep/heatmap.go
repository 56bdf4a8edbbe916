package sweep

import (
	"slices"

	"mobgpu/internal/files/figure"
)

// layer is a column of the table, as a heat map draws it.
type layer struct {
	column string
	scale  figure.Axis
}

// layers returns what the heat maps show: R, and on a grid the extremes of the field.
func (d *definition) layers(found results) (layers []layer) {
	m := d.First.Model
	switch {
	case d.hasHarmonic():
		layers = append(layers, layer{"r_harmonic_mean", figure.Axis{Label: "mean |⟨z^{h}⟩|", Max: 1}})
	case len(m.Geometry().Groups) == 2:
		layers = append(layers, layer{"r2_mean", figure.Axis{Label: "mean R₂", Max: 1}})
	case showsOrder(m):
		layers = append(layers, layer{"r_mean", figure.Axis{Label: "mean R", Max: 1}})
	}
	if m.Geometry().Shape != nil {
		top := 0.0 // one scale for both, so that a uniform field has one colour
		for _, r := range found {
			top = max(top, r.Values["field_max"])
		}
		layers = append(layers,
			layer{"field_max", figure.Axis{Label: "greatest final |U|", Max: top}},
			layer{"field_min", figure.Axis{Label: "least final |U|", Max: top}})
	}
	return layers
}

// heatMaps returns rows of panels: one for each direction, or one in all if there is one layer.
func (d *definition) heatMaps(found results) (rows [][]figure.Panel) {
	layers, curves := d.layers(found), d.criticalCurves()
	for _, direction := range d.directions() {
		var row []figure.Panel
		for _, l := range layers {
			panel := d.heatMap(found, l, direction)
			panel.Series = slices.Concat(curves, panel.Series)
			row = append(row, panel)
		}
		rows = append(rows, row)
	}
	if len(layers) == 1 {
		return [][]figure.Panel{slices.Concat(rows...)}
	}
	return rows
}

// heatMap averages a layer over the finished seeds, and flags the cells that have
// a point trapped or missing.
func (d *definition) heatMap(found results, l layer, direction Direction) figure.Panel {
	x, y := d.Axes[0].Values, d.Axes[1].Values
	means, seeds := make([]float64, len(x)*len(y)), make([]int, len(x)*len(y))
	for index := range d.size() {
		if p := d.point(index); p.direction == direction && found.has(index) {
			cell := p.cell[1]*len(x) + p.cell[0]
			means[cell] += found[index].Values[l.column]
			seeds[cell]++
		}
	}
	partial := figure.Series{Label: "some seeds missing", Line: figure.NoLine, Marker: figure.OpenCircle, Colour: figure.Grey}
	for cell, count := range seeds {
		means[cell] /= float64(count) // 0/0 is NaN, which marks a cell as missing
		if 0 < count && count < d.Seeds {
			partial.X, partial.Y = append(partial.X, x[cell%len(x)]), append(partial.Y, y[cell/len(x)])
		}
	}
	trapped := d.trapMarks(found, func(index int) (xs, ys []float64) {
		if p := d.point(index); p.direction == direction {
			return []float64{x[p.cell[0]]}, []float64{y[p.cell[1]]}
		}
		return nil, nil
	})
	panel := figure.Panel{
		X: d.scale(0), Y: d.scale(1), Series: append(withData(partial), trapped...),
		Raster: &figure.Raster{X: x, Y: y, Z: means, Scale: l.scale},
	}
	if slices.Contains(seeds, 0) {
		panel.Series = append(panel.Series, figure.Series{Label: "missing", Line: figure.NoLine, Marker: figure.Square, Colour: figure.Missing})
	}
	if direction != "" {
		panel.Title = panel.X.Label + " going " + string(direction)
	}
	return panel
}
