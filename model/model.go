// Package model describes what is simulated: N phase oscillators, their
// coupling, their natural frequencies and their start state.
//
// Oscillator j, at z = exp(iφ), feels a complex field U. A step is a kick and
// then a free rotation:
//
//	q  = exp(−iα) · U · tanh(ε|U|/2) / |U|
//	z′ = exp(iωT) · (z + q) / (1 + conj(q)·z)
//
// With K = ε/T, such kicks solve this equation, to the model's order in T:
//
//	dφ/dt = ω + Im(g·exp(−ihφ)),  g = K·exp(−iα)·U + F·exp(iΩt) + σ·ξ/√T
package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"mobgpu/internal/base/param"
	"mobgpu/internal/base/usage"
)

const (
	maxN       = 1 << 40 // the integer sums have room for this many terms
	maxEpsilon = 1000
	maxWeight  = 1e6   // keeps the square of a drive finite in float32
	maxSpread  = 1e6   // of D·T: keeps a step's noise within exact range reduction
	maxScale   = 1e100 // keeps ωT finite
)

var harmonics = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}

// Model is a complete description of a system. Start from [New] and change what
// differs. A coupling ignores the parameters of the others.
type Model struct {
	Coupling Coupling `json:"coupling"`
	N        int64    `json:"n"`
	Epsilon  float64  `json:"epsilon"` // coupling strength ε
	Alpha    float64  `json:"alpha"`   // phase lag α, in radians
	Period   float64  `json:"period"`  // time T between kicks
	Noise    float64  `json:"noise"`   // intensity D: a step adds √(2DT)·ξ to each phase
	Seed     uint64   `json:"seed"`    // for the start state, its jitter, the frequencies and the noise

	P      float64   `json:"p"`                // TwoGroup: the weight of the own group
	N1     int64     `json:"n1"`               // TwoGroup: the first N1 oscillators are group 1
	B      float64   `json:"b"`                // the depth of a cosine kernel
	Radius int64     `json:"radius"`           // SquareRing: L, the neighbours on each side
	Groups *GroupSet `json:"groups,omitempty"` // Groups: nil for the defaults
	Grid   Grid      `json:"grid,omitzero"`    // Lattice and KernelRing
	Wiring Wiring    `json:"wiring,omitzero"`  // Network

	Start       Start       `json:"start"`
	Frequencies Frequencies `json:"frequencies"`
	// Jitter moves each start phase, given ones too, at random by up to this many
	// radians. It lets oscillators leave an unstable state of exact symmetry.
	Jitter float64 `json:"jitter,omitempty"`

	Order            int     `json:"order,omitempty"`             // of accuracy in T: 1, 2 or 4; 0 stands for 1
	Harmonic         int     `json:"harmonic,omitempty"`          // h: U is formed from z^h; 0 stands for 1
	Forcing          float64 `json:"forcing,omitempty"`           // F
	ForcingFrequency float64 `json:"forcing_frequency,omitempty"` // Ω, with t = T times the step
	CommonNoise      float64 `json:"common_noise,omitempty"`      // σ: all oscillators share a step's ξ
}

// New returns the model of n oscillators with the parameters that Gong, Toenjes
// and Pikovsky use for the coupling. Those of TwoGroup and the rings give a chimera.
func New(coupling Coupling, n int64) Model {
	m := Model{
		Coupling: coupling, N: n, Period: 1, Seed: 1,
		Start:       Start{Kind: Bump, Parameter: defaultBumpWidth},
		Frequencies: Frequencies{Distribution: Lorentzian, Sampling: Random},
	}
	if d := coupling.definition(); d != nil {
		m.Alpha, _ = param.ParseAngle(d.alpha) // so that it rounds as it does on the command line
		d.setDefaults(&m)
	}
	return m
}

// Parameters returns the model's settings by the names of their flags, bound to its fields.
func (m *Model) Parameters() param.List {
	d := cmp.Or(m.Coupling.definition(), &definition{})
	var own param.List
	if d.parameters != nil {
		own = d.parameters(m)
	}
	list := slices.Concat(param.List{
		{
			Name: "n", Symbol: "N", Value: param.Count(&m.N, 1, maxN),
			Help: "number `N` of oscillators; 1e6 and 1_000_000 work too", Default: fmt.Sprint(m.Coupling.DefaultN(), ", or as many as the inputs describe"),
		},
		{Name: "epsilon", Symbol: "ε", Value: param.Number(&m.Epsilon, -maxEpsilon, maxEpsilon), Help: "coupling strength `ε`, from -1000 to 1000"},
		{Name: "alpha", Symbol: "α", Value: param.Angle(&m.Alpha, -maxScale, maxScale), Help: "phase lag `α` in radians; pi/2-0.18 works too", Default: d.alpha},
	}, own, m.stepParameters(), m.startParameters(), m.Frequencies.parameters())

	// A coupling may declare a common parameter anew.
	var distinct param.List
	for _, p := range list {
		if _, known := distinct.Find(p.Name); !known {
			distinct = append(distinct, p)
		}
	}
	return distinct
}

func (m *Model) stepParameters() param.List {
	return param.List{
		{Name: "period", Symbol: "T", Value: param.Positive(&m.Period, maxScale), Help: "time `T` between kicks"},
		{
			Name: "coupling", Replaces: "epsilon", Default: "ε/T", Help: "coupling `K` for a unit of time, in place of --epsilon = K·T",
			Value: param.Derived(m.Epsilon/m.Period, func(k float64) error { m.Epsilon = k * m.Period; return nil }),
		},
		{
			Name: "order", Symbol: "order", Plain: m.Order <= 1, Value: param.Level(&m.Order, "", 1, 2, 4),
			Help: "order in T, `1|2|4`: 1 is the paper's map, and 4 solves the differential equation",
		},
		{
			Name: "harmonic", Symbol: "h", Plain: m.Harmonic <= 1, Value: param.Level(&m.Harmonic, "a whole number from 1 to 16", harmonics...),
			Help: "couple through harmonic `H` of the phases, from 1 to 16",
		},
		{Name: "noise", Symbol: "D", Value: param.Number(&m.Noise, 0, maxScale), Help: "intensity `D` of Gaussian phase noise"},
		{
			Name: "common-noise", Symbol: "σ", Plain: m.CommonNoise == 0, Value: param.Number(&m.CommonNoise, 0, maxScale),
			Help: "strength `σ` of a noisy force that all oscillators share",
		},
		{
			Name: "forcing", Symbol: "F", Plain: m.Forcing == 0, Value: param.Number(&m.Forcing, -maxScale, maxScale),
			Help: "amplitude `F` of a periodic force",
		},
		{
			Name: "forcing-frequency", Symbol: "Ω", Plain: m.Forcing == 0, Value: param.Number(&m.ForcingFrequency, -maxScale, maxScale),
			Help: "its frequency `Ω`, in radians for a unit of time",
		},
	}
}

func (m *Model) startParameters() param.List {
	return param.List{
		{Name: "seed", Value: param.Spelt(&m.Seed, param.ParseSeed), Help: "`SEED` of the start state, the frequencies and the noise"},
		{Name: "init", Unused: m.Start.Kind == Given, Value: param.Spelt(&m.Start, ParseStart), Help: "start `STATE`: " + startNames},
		{
			Name: "jitter", Symbol: "jitter", Unused: m.Jitter == 0, Value: param.Angle(&m.Jitter, 0, math.Pi),
			Help: "move each start phase at random by up to `RADIANS`, to let an unstable state break up",
		},
	}
}

// IsPlainMap reports whether a step is the paper's: of order 1, in the first harmonic, with no force.
func (m Model) IsPlainMap() bool {
	return m.Order <= 1 && m.Harmonic <= 1 && m.Forcing == 0 && m.CommonNoise == 0
}

// Validate returns an error that names the first parameter out of range.
func (m Model) Validate() error {
	d := m.Coupling.definition()
	if d == nil {
		return usage.Errorf("unknown coupling %q: use %s", m.Coupling, param.Either(Couplings()))
	}
	if d.validate != nil && m.N > 0 && m.N <= maxN {
		if err := d.validate(m); err != nil {
			return err
		}
	}
	if err := m.Parameters().Check(); err != nil {
		return err
	}
	return cmp.Or(
		param.CheckRange("noise × period", m.Noise*m.Period, 0, maxSpread),
		param.CheckRange("forcing × period", m.Forcing*m.Period, -maxWeight, maxWeight),
		param.CheckRange("common-noise × √period", m.CommonNoise*math.Sqrt(m.Period), 0, maxWeight),
		m.Start.validate(m),
		m.Frequencies.validate(m.N),
	)
}
