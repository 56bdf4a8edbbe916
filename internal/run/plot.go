package run

import (
	"fmt"
	"runtime/debug"
	"strings"

	"mobgpu/internal/figure/runplot"
	"mobgpu/internal/folder"
	"mobgpu/internal/usage"
)

// Plot draws the figures of a finished run's folder, as "png", "svg" or "pdf",
// and returns their paths.
func Plot(dir, format string) ([]string, error) {
	if _, err := readRecord(dir); err != nil {
		return nil, err
	}
	locked, err := folder.Lock(dir)
	if err != nil {
		return nil, err
	}
	defer locked.Close()
	files, err := draw(dir, format)
	return files, usage.Mark(err)
}

// Draw writes the figures of an executed run, if it is to have any. It frees the
// oscillators first, so that the two never take memory together.
func (r *Run) Draw() error {
	if err := r.engine.Close(); err != nil || !r.writes() || r.spec.NoPlots {
		return err
	}
	debug.FreeOSMemory()
	_, err := draw(r.env.Dir, "png")
	return err
}

func draw(dir, format string) ([]string, error) {
	content, err := readRecord(dir)
	if err != nil {
		return nil, err
	}
	p, theory := content.Parameters, content.Summary.Prediction
	figures := runplot.Run{
		Model: p.Model, Title: p.title(), N: p.N, N1: p.N1, Transient: p.Transient,
		FirstFrame: content.Output.FirstFrameStep, LastFrame: content.Output.LastFrameStep,
	}
	if theory.R != nil {
		label := map[bool]string{false: "theory", true: "theory, chimera"}[p.Model == "ring"]
		figures.Predictions = append(figures.Predictions, runplot.Prediction{Label: label, R: *theory.R})
	}
	if theory.R2 != nil {
		figures.Predictions = append(figures.Predictions, runplot.Prediction{Label: "theory, R₂", R: *theory.R2})
	}
	return runplot.Draw(dir, figures, format)
}

func (p Parameters) title() string {
	return fmt.Sprintf("%s, N = %d, %s", p.Name(), p.N, strings.ReplaceAll(p.Coupling("%.4g"), "-", "−"))
}
