package main

import (
	"fmt"
	"io"
	"math/cmplx"

	"mobgpu/internal/jobs/predict"
	"mobgpu/model"
	"mobgpu/theory"
)

// motionTheory is what the groups' map does from a start. Each R is a mean over time.
type motionTheory struct {
	theoryCoupling
	Gamma  []float64 `json:"gamma"`
	Omega0 []float64 `json:"omega0"`
	Period float64   `json:"period"`
	Init   string    `json:"init"`

	Settled    bool      `json:"settled"`
	StepLimit  int       `json:"step_limit"`
	R          float64   `json:"r"`
	RMin       float64   `json:"r_min"`
	RMax       float64   `json:"r_max"`
	RGroups    []float64 `json:"r_groups"`
	RGroupsMin []float64 `json:"r_groups_min"`
	RGroupsMax []float64 `json:"r_groups_max"`
}

func theoryGroups(m model.Model, _ *settings) (theoryAnswer, error) {
	g, _ := predict.Groups(m)
	start, err := startOnManifold(m, len(g.Matrix))
	if err != nil {
		return nil, err
	}
	t := motionTheory{
		theoryCoupling: theoryCoupling{string(m.Coupling), m.Epsilon, m.Alpha},
		Gamma:          g.Gamma, Omega0: g.Omega0, Period: m.Period, Init: m.Start.String(),
		StepLimit: min(predict.StepsWithin(g, 1e9), 1_000_000),
	}
	motion, err := g.Settle(start, t.StepLimit)
	t.Settled, t.R, t.RMin, t.RMax = motion.Settled, motion.R.Mean, motion.R.Min, motion.R.Max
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
			z[a] = cmplx.Rect(m.Start.Parameter, m.Start.Ahead)
		default:
			return nil, fmt.Errorf("theory cannot follow groups from the start %s: use uniform, sync or chimera", m.Start)
		}
		z[a] = z[a]*(1-2*nudge) + cmplx.Rect(nudge, goldenAngle*float64(a*a))
	}
	return z, nil
}

func (t motionTheory) print(w io.Writer) {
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
	swing("R", theory.Swing{Mean: t.R, Min: t.RMin, Max: t.RMax})
	for a, r := range t.RGroups {
		swing(fmt.Sprintf("group %d", a+1), theory.Swing{Mean: r, Min: t.RGroupsMin[a], Max: t.RGroupsMax[a]})
	}
}
