// Package predict says what theory expects of a particular run, where it applies.
package predict

import (
	"math"

	"mobgpu/model"
	"mobgpu/theory"
)

// Prediction holds the values for infinite N. Those that theory does not give are nil.
type Prediction struct {
	R        *float64 `json:"r_theory,omitempty"`
	R1       *float64 `json:"r1_theory,omitempty"`
	R2       *float64 `json:"r2_theory,omitempty"`
	FieldMin *float64 `json:"field_min_theory,omitempty"`
	FieldMax *float64 `json:"field_max_theory,omitempty"`
}

// For returns the steady state that a model should reach from a start with the
// order parameter startR. For two groups and the cosine ring that is the stable
// chimera, which usually coexists with synchrony.
func For(m model.Model, startR float64) Prediction {
	identical := m.Frequencies.Values == nil && m.Frequencies.Gamma == 0 && m.Noise == 0
	switch {
	case m.Epsilon == 0 && identical:
	case m.Coupling == model.Global:
		return global(m, startR)
	case m.Coupling == model.TwoGroup && identical && m.Start.Kind == model.Chimera:
		chimeras, err := theory.TwoGroup{Epsilon: m.Epsilon, Alpha: m.Alpha, P: m.P}.Chimeras()
		if err == nil && chimeras[0].Stable {
			return Prediction{R1: new(1.0), R2: &chimeras[0].R}
		}
	case m.Coupling == model.CosineRing && identical && m.Start.Kind == model.Bump:
		chimera, err := theory.CosineRing{Epsilon: m.Epsilon, Alpha: m.Alpha, B: m.B}.Chimera()
		if err == nil && chimera.Stable {
			return Prediction{R: &chimera.R, FieldMin: &chimera.FieldMin, FieldMax: &chimera.FieldMax}
		}
	}
	return Prediction{}
}

// Global returns the Ott–Antonsen map of a global model, if its frequencies allow one.
func Global(m model.Model) (g theory.Global, ok bool) {
	f := m.Frequencies
	g = theory.Global{Epsilon: m.Epsilon, Alpha: m.Alpha, Gamma: f.Gamma, Omega0: f.Omega0, Period: m.Period, Noise: m.Noise}
	return g, m.Coupling == model.Global && f.Values == nil && (f.Distribution == model.Lorentzian || f.Gamma == 0)
}

func global(m model.Model, startR float64) Prediction {
	g, ok := Global(m)
	if !ok {
		return Prediction{}
	}
	r, settled, err := g.Settle(max(startR, 1/math.Sqrt(float64(m.N))))
	if err != nil || !settled || r > 0 && !g.Exact() {
		return Prediction{}
	}
	return Prediction{R: &r}
}
