package sweep

import (
	"cmp"
	"slices"

	"mobgpu/internal/files/figure"
	"mobgpu/internal/jobs/predict"
	"mobgpu/model"
	"mobgpu/theory"
)

// This file says what theory expects over a sweep's range. Where it has nothing
// to say, or fails, a figure goes without.

// steady is a steady state for infinite N. For two groups r is R₂, and only a ring has a field.
type steady struct {
	r, fieldMin, fieldMax float64
	stable                bool
}

// modelAt returns the first point's model at other values of the varied
// parameters, as far as theory depends on them.
func (d *definition) modelAt(values ...float64) model.Model {
	m := d.First.Model
	if d.First.OmegaFile != "" {
		m.Frequencies.Values = model.Values{} // sweep.json does not hold them
	}
	for i, x := range values {
		if field := parameter(&m, d.Axes[i].Name); field != nil {
			*field = x
		}
	}
	return m
}

// parameter returns the field that a flag sets, or nil if theory does not use it.
func parameter(m *model.Model, name string) *float64 {
	return map[string]*float64{
		"epsilon": &m.Epsilon, "alpha": &m.Alpha, "period": &m.Period, "noise": &m.Noise,
		"gamma": &m.Frequencies.Gamma, "p": &m.P, "b": &m.B,
	}[name]
}

func identical(m model.Model) bool {
	return m.Frequencies.Values == nil && m.Frequencies.Gamma == 0 && m.Noise == 0
}

func twoGroup(m model.Model) (theory.TwoGroup, bool) {
	return theory.TwoGroup{Epsilon: m.Epsilon, Alpha: m.Alpha, P: m.P}, m.Coupling == model.TwoGroup && identical(m)
}

// steadyStates returns the states that theory gives exactly, by increasing R.
func steadyStates(m model.Model) (states []steady) {
	if g, ok := predict.Global(m); ok {
		all, _ := g.SteadyStates()
		for _, s := range all {
			if s.R == 0 || g.Exact() {
				states = append(states, steady{r: s.R, stable: s.Stable})
			}
		}
	}
	if g, ok := twoGroup(m); ok {
		chimeras, _ := g.Chimeras()
		for _, c := range chimeras {
			states = append(states, steady{r: c.R, stable: c.Stable})
		}
		slices.SortFunc(states, func(a, b steady) int { return cmp.Compare(a.r, b.r) })
	}
	if m.Coupling == model.CosineRing && identical(m) {
		if c, err := (theory.CosineRing{Epsilon: m.Epsilon, Alpha: m.Alpha, B: m.B}).Chimera(); err == nil {
			states = append(states, steady{c.R, c.FieldMin, c.FieldMax, c.Stable})
		}
	}
	return states
}

// theoryName says what a coupling's steady states are. It is empty if theory knows none.
func theoryName(m model.Model) string {
	return map[model.Coupling]string{model.Global: "theory", model.TwoGroup: "chimera's R₂", model.CosineRing: "chimera"}[m.Coupling]
}

// branches returns the steady states along the only axis: R, and for a ring the field.
func (d *definition) branches() (order, field []figure.Series) {
	order, field = d.allBranches()
	if !hasGroups(d.First.Model) {
		return order, field
	}
	// Unstable chimeras run along R₂ = 1, closer than a figure resolves. Drawn there,
	// they would pass for the theory of the points that are in stable synchrony.
	const nearSynchrony = 0.99
	for i, s := range order {
		if s.Line != figure.Solid {
			order[i].X, order[i].Y = below(nearSynchrony, s.X, s.Y)
		}
	}
	return withData(order...), field
}

func (d *definition) allBranches() (order, field []figure.Series) {
	axis, m := d.Axes[0], d.First.Model
	name := theoryName(m)
	line := func(stable bool) figure.Series {
		if stable {
			return figure.Series{Label: name + ", stable", Colour: figure.Black}
		}
		return figure.Series{Label: name + ", unstable", Colour: figure.Grey, Line: figure.Dashed}
	}
	if continued, ok := d.continued(); ok {
		for _, branch := range continued {
			s := line(branch.Stable)
			for _, p := range branch.Points {
				s.X, s.Y = append(s.X, p.Epsilon), append(s.Y, p.R)
			}
			order = append(order, s)
		}
		return order, nil
	}

	intervals, depth := 128, 10
	switch {
	case parameter(&m, axis.Name) == nil:
		intervals = 1
	case m.Coupling == model.CosineRing: // each chimera is a search
		intervals, depth = 24, 3
	}
	for _, piece := range follow(axis, intervals, depth, func(x float64) []steady { return steadyStates(d.modelAt(x)) }) {
		for k, state := range piece[0].states {
			curve := func(of func(steady) float64) figure.Series {
				s := line(state.stable)
				for _, at := range piece {
					s.X, s.Y = append(s.X, at.x), append(s.Y, of(at.states[k]))
				}
				return s
			}
			order = append(order, curve(func(s steady) float64 { return s.r }))
			field = append(field, curve(func(s steady) float64 { return s.fieldMin }), curve(func(s steady) float64 { return s.fieldMax }))
		}
	}
	return order, field
}

// continued returns the branches along ε, if that is the axis and the model has a continuation.
func (d *definition) continued() (branches []theory.Branch, ok bool) {
	axis, m := d.Axes[0], d.modelAt()
	if axis.Name != "epsilon" || axis.scale().Log { // their points are spaced for a linear axis
		return nil, false
	}
	from, to := slices.Min(axis.Values), slices.Max(axis.Values)
	if g, ok := predict.Global(m); ok && g.Exact() {
		branches, _ = g.Branches(from, to)
		return branches, true
	}
	g, ok := twoGroup(m)
	if ok {
		branches, _, _ = g.Branches(from, to)
	}
	return branches, ok
}

// criticalCouplings marks where R = 0 changes stability along ε.
func (d *definition) criticalCouplings() (lines []figure.Reference) {
	g, ok := predict.Global(d.modelAt())
	lower, upper, err := g.CriticalCouplings()
	if axis := d.Axes[0]; ok && err == nil && axis.Name == "epsilon" {
		for _, at := range slices.Compact([]float64{lower, upper}) {
			if slices.Min(axis.Values) < at && at < slices.Max(axis.Values) {
				lines = append(lines, figure.Reference{At: at, Label: "ε_{c}", Line: figure.Dotted})
			}
		}
	}
	return lines
}

// criticalCurves returns the curves in the plane of two axes across which a state changes stability.
func (d *definition) criticalCurves() (curves []figure.Series) {
	add := func(label string, line figure.Line, cells int, inside func(model.Model) bool) {
		s := figure.Series{Label: label, Line: line, Colour: figure.Black}
		s.X, s.Y = boundary(d.Axes[0], d.Axes[1], cells, func(x, y float64) bool { return inside(d.modelAt(x, y)) })
		if len(s.X) > 0 {
			curves = append(curves, s)
		}
	}
	stableOrder := func(m model.Model) bool {
		return slices.ContainsFunc(steadyStates(m), func(s steady) bool { return s.stable && s.r > 0 })
	}
	// Theory must hold all over the plane, or the edge of its reach would pass for a
	// transition. It holds least where γ and D are greatest.
	corner := d.modelAt(slices.Max(d.Axes[0].Values), slices.Max(d.Axes[1].Values))
	if g, ok := predict.Global(corner); ok {
		if g.Exact() {
			add("edge of stable R > 0", figure.Dashed, 32, stableOrder)
		}
		add("edge of stable R = 0", figure.Solid, 128, func(m model.Model) bool {
			g, _ := predict.Global(m)
			lower, upper, err := g.CriticalCouplings()
			return err != nil || lower < m.Epsilon && m.Epsilon < upper
		})
	}
	if _, ok := twoGroup(corner); ok {
		add("edge of the stable chimera", figure.Solid, 40, stableOrder)
	}
	return curves
}
