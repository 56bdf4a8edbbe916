package run

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/jobs/runplot"
)

// Plot draws the figures of the run in dir, as "png", "svg" or "pdf", into the folder
// out or, if that is empty, into dir. It returns their paths. It takes no lock, so
// that it can draw a run that is still going.
func Plot(dir, out, format string) ([]string, error) {
	files, err := draw(dir, cmp.Or(out, dir), format)
	return files, usage.Mark(err)
}

// Draw writes the figures of an executed run, if it is to have any. It frees the
// oscillators first, so that the two never take memory together.
func (r *Run) Draw() error {
	if err := r.engine.Close(); err != nil || !r.writes() || r.spec.NoPlots {
		return err
	}
	debug.FreeOSMemory()
	_, err := draw(r.env.Dir, r.env.Dir, "png")
	return err
}

func draw(dir, out, format string) ([]string, error) {
	content, err := readRecord(dir)
	if err != nil {
		return nil, err
	}
	figures := content.figures()
	var unread error // costs only the figures that need the checkpoint
	if figures.Unfinished {
		var soFar unfinished
		defer soFar.close()
		unread = soFar.supply(dir, &figures)
	}
	files, err := runplot.Draw(dir, out, figures, format)
	return files, errors.Join(unread, err)
}

func (c *record) figures() runplot.Run {
	p := c.Parameters
	figures := runplot.Run{
		Title: p.title(), Ring: p.Kernel != "", N: p.N, Transient: p.Transient,
		FirstFrame: c.Output.FirstFrameStep, LastFrame: c.Output.LastFrameStep, Unfinished: c.Summary == nil,
	}
	if p.N1 > 0 {
		figures.Groups = []int64{p.N1, p.N - p.N1}
	}
	if figures.Unfinished {
		return figures
	}
	theory := c.Summary.Prediction
	if theory.R != nil {
		label := map[bool]string{false: "theory", true: "theory, chimera"}[figures.Ring]
		figures.Predictions = append(figures.Predictions, runplot.Prediction{Label: label, R: *theory.R})
	}
	if theory.R2 != nil {
		figures.Predictions = append(figures.Predictions, runplot.Prediction{Label: "theory, R₂", R: *theory.R2, Of: runplot.Group(2)})
	}
	return figures
}

func (p Parameters) title() string {
	frequencies := "ω from a file"
	if d := p.Distribution; d != nil {
		if frequencies = fmt.Sprintf("γ = %.4g", d.Gamma); d.Gamma != 0 {
			frequencies += fmt.Sprintf(" (%s)", d.OmegaDist)
		}
		if d.Omega0 != 0 {
			frequencies = fmt.Sprintf("ω₀ = %.4g, %s", d.Omega0, frequencies)
		}
	}
	title := fmt.Sprintf("%s, N = %d, %s, %s, D = %.4g, T = %.4g", p.Name(), p.N, p.Coupling("%.4g"), frequencies, p.Noise, p.Period)
	return strings.ReplaceAll(title, "-", "−")
}
