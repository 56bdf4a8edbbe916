package run

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"

	"mobgpu/internal/checkpoint"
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

func readRecord(dir string) (*record, error) {
	path := filepath.Join(dir, recordFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, usage.Errorf("%w: name a folder that --out wrote", err)
	}
	var content record
	err = json.Unmarshal(text, &content)
	switch {
	case content.Format > checkpoint.Format:
		return nil, usage.Errorf("%s has format version %d, newer than the %d that this mobgpu reads: upgrade mobgpu", path, content.Format, checkpoint.Format)
	case err != nil || content.Format < 1:
		return nil, usage.Errorf("%s is damaged: `mobgpu resume %s` writes it again", path, dir)
	case content.Summary == nil:
		return nil, usage.Errorf("the run in %s has not finished: wait for it, or finish it with `mobgpu resume %s`", dir, dir)
	}
	return &content, nil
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

// Name returns the model's name, as in "cosine ring".
func (p Parameters) Name() string { return strings.TrimSpace(p.Kernel + " " + p.Model) }

// Coupling lists the coupling's parameters, with real numbers in the given format.
func (p Parameters) Coupling(format string) string {
	text := fmt.Sprintf("ε = "+format+", α = "+format, p.Epsilon, p.Alpha)
	switch {
	case p.P != nil:
		text += fmt.Sprintf(", p = "+format+", N₁ = %d", *p.P, p.N1)
	case p.B != nil:
		text += fmt.Sprintf(", B = "+format, *p.B)
	case p.Radius != nil:
		text += fmt.Sprintf(", L = %d", *p.Radius)
	}
	return text
}
