// Package predict says what theory makes of a particular run: the steady state that
// follows from its start, and whether it ended trapped in an unstable state.
//
// It judges a [State] and not the name of one, so files, jitter and the states that a
// sweep hands on need no rules of their own.
package predict

import (
	"math/cmplx"
	"slices"

	"mobgpu/internal/sim/sample"
	"mobgpu/model"
)

// Prediction holds the values for infinite N. Those that theory does not give are nil.
type Prediction struct {
	R         *float64  `json:"r_theory,omitempty"`
	R1        *float64  `json:"r1_theory,omitempty"`
	R2        *float64  `json:"r2_theory,omitempty"`
	RGroups   []float64 `json:"r_groups_theory,omitempty"`
	RHarmonic *float64  `json:"r_harmonic_theory,omitempty"`
	FieldMin  *float64  `json:"field_min_theory,omitempty"`
	FieldMax  *float64  `json:"field_max_theory,omitempty"`
}

// ofGroups returns the prediction of each group's R.
func ofGroups(r ...float64) Prediction {
	if len(r) == 2 {
		return Prediction{RGroups: r, R1: &r[0], R2: &r[1]}
	}
	return Prediction{RGroups: r}
}

// From returns the steady state that a model reaches from a start, as far as
// theory knows it. Once the run has ended, [Prediction.After] has the last word.
func From(m model.Model, start State) Prediction {
	switch {
	case m.Epsilon == 0 && identical(m) && m.Forcing == 0, m.CommonNoise != 0:
	case m.Harmonic > 1: // that leaves R itself open: it depends on how the h clusters are filled
		p := From(FirstHarmonic(m), start.inHarmonic(m))
		return Prediction{RHarmonic: p.R, FieldMin: p.FieldMin, FieldMax: p.FieldMax}
	case m.Coupling == model.Global && m.IsPlainMap():
		return globalSteadyState(m, start)
	case m.Coupling == model.Global, m.Coupling == model.Groups:
		return groupsAtRest(m, start)
	case m.Coupling == model.TwoGroup && identical(m) && m.IsPlainMap():
		return groupChimera(m, start)
	case m.Coupling == model.TwoGroup && identical(m):
		return generalGroupChimera(m, start)
	case m.Coupling == model.CosineRing && identical(m):
		return ringChimera(m)
	}
	return Prediction{}
}

// For is [From] the start that the model names, whose order parameter was startR. It
// serves where the state itself is gone, and gives nothing for phases from a file.
func For(m model.Model, startR float64) Prediction {
	if m.Start.Kind == model.Given || m.Frequencies.Values != nil || len(m.Geometry().Groups) > mostGroups {
		return Prediction{}
	}
	start := State{Sample: map[int64]Oscillator{}}
	for _, j := range Probes(m) {
		var turns, omega [1]float64
		if sample.Turns(&m, turns[:], j) != nil || sample.Frequencies(&m, omega[:], j) != nil {
			return Prediction{}
		}
		start.Sample[j] = Oscillator{Phase: turn * turns[0], Turn: omega[0] * m.Period}
	}
	for _, group := range start.groups(m) {
		start.Groups = append(start.Groups, group.moment(1))
	}
	start.Harmonic = start.groups(m)[0].moment(float64(m.Harmonic)) // only a model without groups needs it
	if start.Z = cmplx.Rect(startR, cmplx.Phase(start.Groups[0])); m.Geometry().Groups == nil {
		start.Groups = nil
	}
	return From(m, start)
}

// After returns what is left of a prediction once the run has ended, in the trap that
// [Judge] found. A trapped run cannot reach another state. And on a ring, where theory
// does not know the chimera's basin, only the run tells whether its start lay in it.
func (p Prediction) After(end State, trap Trap) Prediction {
	coupled := p // in the harmonic that the coupling acts on
	if p.RHarmonic != nil {
		coupled.R, end.Z = p.RHarmonic, end.Harmonic
	}
	reached := coupled.R != nil && *coupled.R == 1 && end.synchronous()
	if trap.Verdict != "" && !reached || p.FieldMin != nil && !coupled.resembles(end) {
		return Prediction{}
	}
	return p
}

// identical reports whether the model gives all oscillators one frequency and no noise.
func identical(m model.Model) bool {
	bands := m.Bands()
	return bands != nil && m.Noise == 0 && !slices.ContainsFunc(bands, func(b model.Band) bool { return b.Gamma != 0 || b.Omega0 != bands[0].Omega0 })
}
