package question

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"

	"mobgpu/internal/jobs/predict"
	"mobgpu/internal/sim/setup"
	"mobgpu/model"
	"mobgpu/theory"
)

// motionTheory is what the groups' map does from a start. Each R is a mean over time.
type motionTheory struct {
	theoryCoupling
	Gamma  any     `json:"gamma"` // a list if there are groups, as is Omega0
	Omega0 any     `json:"omega0"`
	Period float64 `json:"period"`
	Init   string  `json:"init"`

	Settled   bool `json:"settled"`
	StepLimit int  `json:"step_limit"`
	theoryR
	RMin       float64   `json:"r_min"`
	RMax       float64   `json:"r_max"`
	RGroups    []float64 `json:"r_groups,omitempty"`
	RGroupsMin []float64 `json:"r_groups_min,omitempty"`
	RGroupsMax []float64 `json:"r_groups_max,omitempty"`
}

func theoryGroups(m model.Model, _ setup.Settings) (Answer, error) {
	g, ok := predict.Groups(m)
	if !ok {
		return nil, errors.New("with noise, theory knows only order 1 without a force: drop --noise, or simulate it")
	}
	start, err := startOnManifold(m, len(g.Matrix))
	if err != nil {
		return nil, err
	}
	t := motionTheory{
		theoryCoupling: newTheoryCoupling(m),
		Gamma:          g.Gamma, Omega0: g.Omega0, Period: m.Period, Init: m.Start.String(),
		StepLimit: min(predict.StepsWithin(g, 1e9), 1_000_000),
	}
	motion, err := g.Settle(start, t.StepLimit)
	t.Settled, t.theoryR, t.RMin, t.RMax = motion.Settled, newTheoryR(m, motion.R.Mean), motion.R.Min, motion.R.Max
	if m.Geometry().Groups == nil {
		t.Gamma, t.Omega0 = g.Gamma[0], g.Omega0[0]
		return t, err
	}
	for _, r := range motion.Groups {
		t.RGroups, t.RGroupsMin, t.RGroupsMax = append(t.RGroups, r.Mean), append(t.RGroupsMin, r.Min), append(t.RGroupsMax, r.Max)
	}
	return t, err
}

// startOnManifold returns each group's order parameter at the start, with no symmetry left exact.
func startOnManifold(m model.Model, groups int) ([]complex128, error) {
	const goldenAngle, nudge = 2.399963229728653, 1e-3
	z := make([]complex128, groups)
	for a := range z {
		switch kind := m.Start.Kind; {
		case kind == model.Uniform:
		case kind == model.Sync, kind == model.Chimera && a == 0:
			z[a] = 1
		case kind == model.Chimera:
			h := float64(max(m.Harmonic, 1)) // a wrapped Cauchy density has ⟨zʰ⟩ = Zʰ
			z[a] = cmplx.Rect(math.Pow(m.Start.Parameter, h), h*m.Start.Ahead)
		default:
			return nil, fmt.Errorf("theory cannot follow groups from the start %s: use uniform, sync or chimera", m.Start)
		}
		z[a] = z[a]*(1-2*nudge) + cmplx.Rect(nudge, goldenAngle*float64(a*a))
	}
	return z, nil
}

func (t motionTheory) Print(w io.Writer) {
	row(w, "model", "%s, T = %g, from %s", t.theoryCoupling, t.Period, t.Init)
	fmt.Fprintln(w)
	swing := func(label string, r theory.Swing) {
		if t.Settled {
			row(w, label, "%.6f", r.Mean)
		} else {
			row(w, label, "mean %.4f, from %.4f to %.4f", r.Mean, r.Min, r.Max)
		}
	}
	if t.Settled {
		row(w, "state", "steady")
	} else {
		row(w, "state", "unsteady, over steps %d to %d", t.StepLimit/2, t.StepLimit)
	}
	swing("R", theory.Swing{Mean: t.value, Min: t.RMin, Max: t.RMax})
	for a, r := range t.RGroups {
		swing(fmt.Sprintf("group %d", a+1), theory.Swing{Mean: r, Min: t.RGroupsMin[a], Max: t.RGroupsMax[a]})
	}
}
