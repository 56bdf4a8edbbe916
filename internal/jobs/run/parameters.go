package run

import (
	"fmt"
	"strings"

	"mobgpu/model"
)

// Parameters are those that a run really used, named as its flags are.
type Parameters struct {
	Model     string   `json:"model"`
	Kernel    string   `json:"kernel,omitempty"`
	N         int64    `json:"n"`
	Steps     int64    `json:"steps"`
	Transient int64    `json:"transient"`
	Epsilon   float64  `json:"epsilon"`
	Alpha     float64  `json:"alpha"`
	P         *float64 `json:"p,omitempty"`
	N1        int64    `json:"n1,omitempty"`
	B         *float64 `json:"b,omitempty"`
	Radius    *int64   `json:"radius,omitempty"`
	Period    float64  `json:"period"`
	Noise     float64  `json:"noise"`
	Seed      uint64   `json:"seed"`
	Init      string   `json:"init,omitempty"`
	InitFile  string   `json:"init_file,omitempty"`
	Jitter    float64  `json:"jitter,omitempty"`
	OmegaFile string   `json:"omega_file,omitempty"`
	*Distribution
	Precision int    `json:"precision"`
	Update    string `json:"update"`
}

// Distribution describes frequencies that did not come from a file.
type Distribution struct {
	OmegaDist model.Distribution `json:"omega_dist"`
	Omega0    float64            `json:"omega0"`
	Gamma     float64            `json:"gamma"`
	Sampling  model.Sampling     `json:"sampling"`
}

func (s *Spec) parameters() Parameters {
	m := s.Model
	p := Parameters{
		Model: string(m.Coupling), N: m.N, Steps: s.Steps, Transient: s.Transient,
		Epsilon: m.Epsilon, Alpha: m.Alpha, Period: m.Period, Noise: m.Noise, Seed: m.Seed,
		InitFile: s.InitFile, Jitter: m.Jitter, OmegaFile: s.OmegaFile, Precision: s.Precision, Update: s.Update,
	}
	if m.Coupling.IsRing() {
		p.Model, p.Kernel = "ring", string(m.Coupling)
	}
	switch m.Coupling {
	case model.TwoGroup:
		p.P, p.N1 = &m.P, m.N1
	case model.CosineRing:
		p.B = &m.B
	case model.SquareRing:
		p.Radius = &m.Radius
	}
	if m.Start.Kind != model.Given {
		p.Init = m.Start.String()
	}
	if f := m.Frequencies; f.Values == nil {
		p.Distribution = &Distribution{f.Distribution, f.Omega0, f.Gamma, f.Sampling}
	}
	return p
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
