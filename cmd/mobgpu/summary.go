package main

import (
	"fmt"
	"io"

	"mobgpu/internal/jobs/run"
)

// row prints one labelled line of a report.
func row(w io.Writer, label, format string, args ...any) {
	fmt.Fprintf(w, "%-12s %s\n", label, fmt.Sprintf(format, args...))
}

func printSummary(w io.Writer, s *run.Summary, dir string) {
	row(w, "model", "%s, N = %d, %s", s.Name(), s.N, s.Coupling("%.6g"))
	row(w, "frequencies", "%s; T = %g, noise D = %g", describeFrequencies(s.Parameters), s.Period, s.Noise)
	jitter := ""
	if s.Jitter > 0 {
		jitter = fmt.Sprintf(", jitter %g", s.Jitter)
	}
	row(w, "start", "%s%s%s, seed %d", s.Init, s.InitFile, jitter, s.Seed)
	ranks := ""
	if s.Ranks > 1 {
		ranks = fmt.Sprintf(" and %d more ranks", s.Ranks-1)
	}
	row(w, "run", "%d steps, %s update in float%d, on %s%s", s.Steps, s.Update, s.Precision, s.Choice, ranks)
	fmt.Fprintln(w)

	order := func(label string, final, mean, deviation float64, theory *float64) {
		row(w, label, "%.6f at the end; mean %.6f ± %.6f after step %d%s", final, mean, deviation, s.Transient, describeTheory(s, theory))
	}
	order("R", s.R, s.RMean, s.RStd, s.Prediction.R)
	if g := s.Groups; g != nil {
		order("R₁", g.R1, g.R1Mean, g.R1Std, s.Prediction.R1)
		order("R₂", g.R2, g.R2Mean, g.R2Std, s.Prediction.R2)
	}
	if ring := s.Ring; ring != nil {
		row(w, "field |U|", "%.6f to %.6f%s", ring.FieldMin, ring.FieldMax, describeTheory(s, s.Prediction.FieldMin, s.Prediction.FieldMax))
		row(w, "coherence", "%s", sparkline(ring.Coherence))
	}
	if s.Trapped != "" {
		row(w, "trapped", "by exact symmetry, in a state that is %s", map[bool]string{true: "unstable", false: "not known to be stable"}[s.Trapped == "unstable"])
	}
	if s.Seconds > 0 {
		row(w, "speed", "%.3g updates/s (%.3g s of stepping)", s.UpdatesPerSecond, s.Seconds)
	}
	row(w, "state_sha256", "%s", s.StateSHA256)
	if dir != "" {
		row(w, "folder", "%s", dir)
	}
}

func describeFrequencies(p run.Parameters) string {
	switch {
	case p.Distribution == nil:
		return p.OmegaFile
	case p.Gamma == 0:
		return fmt.Sprintf("all %g", p.Omega0)
	}
	return fmt.Sprintf("%s, ω₀ = %g, γ = %g, %s", p.OmegaDist, p.Omega0, p.Gamma, p.Sampling)
}

// describeTheory gives a predicted value or range, if there is one.
func describeTheory(s *run.Summary, values ...*float64) string {
	if values[0] == nil {
		return ""
	}
	text := fmt.Sprintf("%.6f", *values[0])
	if len(values) > 1 {
		text += fmt.Sprintf(" to %.6f", *values[1])
	}
	if s.Model == "global" {
		return " (theory: " + text + ")"
	}
	return " (chimera in theory: " + text + ")"
}

// sparkline draws values from 0 to 1 as bars. Only near-perfect coherence is a full one.
func sparkline(values []float64) string {
	bars := []rune("▁▂▃▄▅▆▇█")
	line := make([]rune, len(values))
	for i, x := range values {
		line[i] = bars[int((x+0.01)*float64(len(bars)-1))]
	}
	return string(line)
}
