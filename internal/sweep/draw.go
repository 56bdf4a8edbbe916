package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"mobgpu/internal/figure"
	"mobgpu/model"
)

// symbols are the parameters' names in a figure, where they differ from their flags'.
var symbols = map[string]string{
	"n": "N", "epsilon": "ε", "alpha": "α", "period": "T", "noise": "D", "omega0": "ω₀", "gamma": "γ",
	"n1": "N₁", "b": "B", "radius": "L",
}

func symbol(name string) string { return cmp.Or(symbols[name], name) }

// draw writes a bifurcation diagram for one varied parameter, or heat maps for two.
func draw(path string, d *definition, found results) error {
	if len(d.Axes) == 2 {
		return figure.SaveTitled(path, d.title(), d.heatMaps(found))
	}
	return figure.SaveTitled(path, d.title(), d.diagrams(found))
}

// title names the model and its main parameters that are the same at every point.
func (d *definition) title() string {
	m := d.First.Model
	words := []string{string(m.Coupling)}
	if m.Coupling.IsRing() {
		words[0] += " ring"
	}
	add := func(name string, value any, shown bool) {
		if shown && !d.varies(name) {
			if x, isReal := value.(float64); isReal {
				value = fmt.Sprintf("%.4g", x)
			}
			words = append(words, fmt.Sprintf("%s = %v", symbol(name), value))
		}
	}
	add("n", m.N, true)
	add("epsilon", m.Epsilon, true)
	add("alpha", m.Alpha, true)
	add("p", m.P, m.Coupling == model.TwoGroup)
	add("b", m.B, m.Coupling == model.CosineRing)
	add("radius", m.Radius, m.Coupling == model.SquareRing && !d.varies("n"))
	add("gamma", m.Frequencies.Gamma, m.Frequencies.Gamma != 0)
	add("period", m.Period, m.Period != 1)
	add("noise", m.Noise, m.Noise != 0)
	return strings.Join(words, ", ")
}

func (g Grid) varies(name string) bool {
	return slices.ContainsFunc(g.Axes, func(a Axis) bool { return a.Name == name })
}

func (a Axis) scale() figure.Axis {
	return figure.Axis{Label: symbol(a.Name), Log: a.Log && a.Values[0] > 0, Whole: a.Whole}
}

// diagrams returns R against the varied parameter, and for a ring the field too.
func (d *definition) diagrams(found results) []figure.Panel {
	axis, coupling := d.Axes[0], d.First.Model.Coupling
	order := figure.Panel{X: axis.scale(), Y: figure.Axis{Label: "mean R"}}
	if coupling == model.TwoGroup {
		order.Y.Label = "mean R₁ and R₂"
		order.Series = slices.Concat(d.markers(found, "r1", "R₁", 2), d.markers(found, "r2", "R₂", 0))
	} else {
		order.Series = d.markers(found, "r", "simulation", 0)
	}
	orderTheory, fieldTheory := d.branches()
	order.Vertical = d.criticalCouplings()

	// Finite-size scaling: where R vanishes for infinite N, it falls as a power of N.
	if axis.Name == "n" && order.X.Log {
		order.Y.Log = true
		orderTheory = slices.DeleteFunc(orderTheory, func(s figure.Series) bool { return s.Y[0] == 0 })
		if coupling == model.Global && len(orderTheory) == 0 {
			orderTheory = append(orderTheory, randomPhases(axis))
		}
	}
	order.Series = append(order.Series, orderTheory...)
	if !coupling.IsRing() {
		return []figure.Panel{order}
	}
	field := figure.Panel{X: axis.scale(), Y: figure.Axis{Label: "final |U|"}}
	field.Series = slices.Concat(d.markers(found, "field_max", "greatest", 2), d.markers(found, "field_min", "least", 0), fieldTheory)
	return []figure.Panel{order, field}
}

// markers returns a quantity at every point, in a series for each direction. That
// of a time average has its deviation as error bars.
func (d *definition) markers(found results, quantity, label string, colour figure.Colour) (all []figure.Series) {
	for i, direction := range d.directions() {
		s := figure.Series{Label: label, Line: figure.NoLine, Marker: figure.Circle, Colour: colour + figure.Colour(i)}
		if direction != "" {
			s.Label += ", " + string(direction)
		}
		if d.Continue == Both { // where the two agree, one shows through the other
			s.Marker = []figure.Marker{figure.OpenCircle, figure.Triangle}[i]
		}
		if d.size() > 1000 {
			s.Marker = figure.Dot
		}
		for index := range d.size() {
			p, values := d.point(index), found[index].Values
			if p.direction != direction {
				continue
			}
			y, averaged := values[quantity+"_mean"]
			if averaged {
				s.Err = append(s.Err, values[quantity+"_std"])
			} else {
				y = values[quantity]
			}
			s.X, s.Y = append(s.X, d.Axes[0].Values[p.cell[0]]), append(s.Y, y)
		}
		all = append(all, s)
	}
	return all
}

// randomPhases returns the mean R of N independent uniform phases.
func randomPhases(n Axis) figure.Series {
	s := figure.Series{Label: "random phases, (π/4N)^{1/2}", X: n.Values, Line: figure.Dotted, Colour: figure.Black}
	for _, x := range s.X {
		s.Y = append(s.Y, math.Sqrt(math.Pi/4/x))
	}
	return s
}

// heatMaps returns R, averaged over the seeds, in a panel for each direction.
func (d *definition) heatMaps(found results) (panels []figure.Panel) {
	x, y := d.Axes[0], d.Axes[1]
	quantity, label := "r_mean", "mean R"
	if d.First.Model.Coupling == model.TwoGroup {
		quantity, label = "r2_mean", "mean R₂"
	}
	curves := d.criticalCurves()
	for _, direction := range d.directions() {
		raster := &figure.Raster{X: x.Values, Y: y.Values, Z: make([]float64, len(x.Values)*len(y.Values)), Scale: figure.Axis{Label: label, Max: 1}}
		for index := range d.size() {
			if p := d.point(index); p.direction == direction {
				raster.Z[p.cell[1]*len(x.Values)+p.cell[0]] += found[index].Values[quantity] / float64(d.Seeds)
			}
		}
		panel := figure.Panel{X: x.scale(), Y: y.scale(), Raster: raster, Series: curves}
		if direction != "" {
			panel.Title = symbol(x.Name) + " going " + string(direction)
		}
		panels = append(panels, panel)
	}
	return panels
}
