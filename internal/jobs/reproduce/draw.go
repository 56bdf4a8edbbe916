package reproduce

import (
	"fmt"
	"math"
	"strings"

	"mobgpu/internal/files/figure"
	"mobgpu/theory"
)

var (
	couplingAxis = figure.Axis{Label: "coupling ε"}
	orderAxis    = figure.Axis{Label: "order parameter R", Min: -0.04, Max: 1.04}
)

// between returns an axis with another range.
func between(axis figure.Axis, from, to float64) figure.Axis {
	axis.Min, axis.Max = from, to
	return axis
}

// spell writes parameters with a true minus sign.
func spell(format string, args ...any) string {
	return strings.ReplaceAll(fmt.Sprintf(format, args...), " -", " −")
}

func extend(s *figure.Series, x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

func markers(label string, marker figure.Marker, colour figure.Colour) figure.Series {
	return figure.Series{Label: label, Line: figure.NoLine, Marker: marker, Colour: colour}
}

// branchSeries draws a branch solid if it is stable, and otherwise dotted.
func branchSeries(branch theory.Branch, colour figure.Colour) figure.Series {
	s := figure.Series{Colour: colour}
	if !branch.Stable {
		s.Line = figure.Dotted
	}
	for _, p := range branch.Points {
		extend(&s, p.Epsilon, p.R)
	}
	return s
}

// history keeps a value's spread over consecutive windows of steps.
type history struct {
	window  int64
	windows []spread
}

// add takes the value after a step, from step 1 on and in order.
func (h *history) add(step int64, value float64) {
	if (step-1)%h.window == 0 {
		h.windows = append(h.windows, spread{})
	}
	h.windows[len(h.windows)-1].add(value)
}

// middle returns the step at the centre of a window.
func (h *history) middle(i int) float64 {
	return float64(int64(i)*h.window) + float64(h.window+1)/2
}

// grid returns from, from + step and so on up to to, free of rounding noise in print.
func grid(from, to, step float64) []float64 {
	values := make([]float64, 1+int(math.Round((to-from)/step)))
	for i := range values {
		values[i] = math.Round((from+float64(i)*step)*1e9) / 1e9
	}
	return values
}
