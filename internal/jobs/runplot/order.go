package runplot

import (
	"fmt"

	"mobgpu/internal/files/figure"
)

const stepLabel = "step n"

// stepAxis says so if only steps some way apart are shown.
func stepAxis(spacing int64) figure.Axis {
	if spacing > 1 {
		return figure.Axis{Label: fmt.Sprintf("%s, one in %d", stepLabel, spacing), Whole: true}
	}
	return figure.Axis{Label: stepLabel, Whole: true}
}

func orderAxis(label string) figure.Axis { return figure.Axis{Label: label, Min: -0.03, Max: 1.03} }

func orderPanels(source string, run Run) ([][]figure.Panel, error) {
	if len(run.Groups) > maxGroupCurves {
		return manyGroupPanels(source, run)
	}
	curves := append(run.overallCurves(), run.groupCurves()...)
	h, err := readHistory(source, run, columnNames(curves))
	if err != nil || len(h.columns[0]) == 0 {
		return nil, err
	}
	return [][]figure.Panel{{curvePanel(h, curves, run)}}, nil
}

// curvePanel shows R against the step. The curves are the history's first ones.
func curvePanel(h *history, curves []Curve, run Run) figure.Panel {
	steps := h.columns[0]
	first, last := steps[0].low, steps[len(steps)-1].high
	panel := figure.Panel{X: stepAxis(run.Every), Y: orderAxis("order parameter R")}
	panel.X.Min, panel.X.Max = first, last
	for i, c := range curves {
		series := h.columns[1+i].series(steps.means())
		series.Label, series.Colour = run.label(c), run.colour(c)
		if len(steps) == 1 { // a line would not show
			series.Marker = figure.Circle
		}
		panel.Series = append(panel.Series, series)
	}
	if h.stride > 1 {
		key := figure.Series{X: []float64{first}, Low: []float64{0}, High: []float64{0}, Colour: figure.Grey}
		key.Label = fmt.Sprintf("mean and range of %.0f steps", steps[1].low-first)
		if run.Every > 1 {
			key.Label = fmt.Sprintf("mean and range of %d kept steps", h.stride)
		}
		panel.Series = append(panel.Series, key)
	}
	panel.Series = append(panel.Series, run.theoryLines(curves, first-1, last+1)...)
	if len(panel.Series) == 1 {
		panel.Series[0].Label = "" // a lone curve needs no legend
	}
	if transient := float64(run.Transient); transient > first && transient <= last {
		panel.Vertical = []figure.Reference{{At: transient, Label: "end of transient", Line: figure.Dotted}}
	}
	return panel
}
