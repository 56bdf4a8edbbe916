package runplot

import (
	"fmt"

	"mobgpu/internal/files/figure"
)

const stepLabel = "step n"

// Group 1 and group 2 keep their colours from one figure to the next.
var groupColours = [2]figure.Colour{0, 1}

func orderPanels(source string, run Run) ([][]figure.Panel, error) {
	names, labels, colours := []string{"r"}, []string{"simulation"}, []figure.Colour{0}
	if run.hasTwoGroups() {
		names, labels = []string{"r", "r1", "r2"}, []string{"R", "R₁", "R₂"}
		colours = []figure.Colour{2, groupColours[0], groupColours[1]}
	}
	h, err := readHistory(source, run, names)
	if err != nil || len(h.columns[0]) == 0 {
		return nil, err
	}
	if len(names) == 1 && len(run.Predictions) == 0 && h.stride == 1 {
		labels[0] = "" // a lone curve needs no legend
	}

	steps := h.columns[0]
	first, last := steps[0].low, steps[len(steps)-1].high
	panel := figure.Panel{
		X: figure.Axis{Label: stepLabel, Min: first, Max: last, Whole: true},
		Y: figure.Axis{Label: "order parameter R", Min: -0.03, Max: 1.03},
	}
	for i, e := range h.columns[1:] {
		series := e.series(steps.means())
		series.Label, series.Colour = labels[i], colours[i]
		panel.Series = append(panel.Series, series)
	}
	if h.stride > 1 {
		key := figure.Series{X: []float64{first}, Low: []float64{0}, High: []float64{0}, Colour: figure.Grey}
		key.Label = fmt.Sprintf("mean and range of %d steps", h.stride)
		panel.Series = append(panel.Series, key)
	}
	for i, p := range run.Predictions {
		colour := figure.Black
		if i > 0 {
			colour = figure.Colour(2 + i)
		}
		panel.Series = append(panel.Series, figure.Series{
			Label: p.Label, X: []float64{first - 1, last + 1}, Y: []float64{p.R, p.R}, Line: figure.Dashed, Colour: colour,
		})
	}
	if transient := float64(run.Transient); transient > first && transient <= last {
		panel.Vertical = []figure.Reference{{At: transient, Label: "end of transient", Line: figure.Dotted}}
	}
	return [][]figure.Panel{{panel}}, nil
}
