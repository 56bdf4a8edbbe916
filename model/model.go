// Package model describes what is simulated: N phase oscillators, their
// coupling, their natural frequencies and their start state.
//
// Oscillator j, at z = exp(iφ), feels a complex field U. A step is a kick and
// then a free rotation:
//
//	q  = exp(−iα) · U · tanh(ε|U|/2) / |U|
//	z′ = exp(iωT) · (z + q) / (1 + conj(q)·z)
package model

import (
	"io"
	"math"
)

// Coupling says how the field U arises from the oscillators.
type Coupling string

// The couplings.
const (
	// Global gives every oscillator the mean of all z.
	Global Coupling = "global"
	// TwoGroup gives P times the mean of an oscillator's own group plus 1 − P times the other's.
	TwoGroup Coupling = "twogroup"
	// CosineRing weights the mean by 1 + B·cos(x_j − x_m), with x_j = 2πj/N − π.
	CosineRing Coupling = "cosine"
	// SquareRing takes the mean over j − Radius … j + Radius round the ring.
	SquareRing Coupling = "square"
)

// Couplings returns every coupling.
func Couplings() []Coupling { return []Coupling{Global, TwoGroup, CosineRing, SquareRing} }

// IsRing reports whether the field depends on a position round a ring.
func (c Coupling) IsRing() bool { return c == CosineRing || c == SquareRing }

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

	P      float64 `json:"p"`      // TwoGroup: the weight of the own group
	N1     int64   `json:"n1"`     // TwoGroup: the first N1 oscillators are group 1
	B      float64 `json:"b"`      // CosineRing: the depth of the kernel
	Radius int64   `json:"radius"` // SquareRing: L, the neighbours on each side

	Start       Start       `json:"start"`
	Frequencies Frequencies `json:"frequencies"`
	// Jitter moves each start phase, given ones too, at random by up to this many
	// radians. It lets oscillators leave an unstable state of exact symmetry.
	Jitter float64 `json:"jitter,omitempty"`
}

// New returns the model of n oscillators with the parameters that Gong, Toenjes
// and Pikovsky use for the coupling. For all but Global these give a chimera.
func New(coupling Coupling, n int64) Model {
	m := Model{
		Coupling: coupling, N: n, Period: 1, Seed: 1,
		Start:       Start{Kind: Bump, Parameter: defaultBumpWidth},
		Frequencies: Frequencies{Distribution: Lorentzian, Sampling: Random},
	}
	halfPi := math.Pi / 2 // a variable, so that α rounds as "pi/2-0.18" does on the command line
	switch coupling {
	case Global:
		m.Epsilon, m.Alpha = 1, math.Pi/4
		m.Start = Start{Kind: Uniform}
		m.Frequencies.Gamma, m.Frequencies.Sampling = 0.05, Quantile
	case TwoGroup:
		m.Epsilon, m.Alpha, m.P, m.N1 = -0.15, halfPi-0.025, 0.6, n/2
		m.Start = Start{Kind: Chimera, Parameter: defaultChimeraOrder}
	case CosineRing:
		m.Epsilon, m.Alpha, m.B = -0.8, halfPi-0.18, 0.995
	case SquareRing:
		m.Epsilon, m.Alpha, m.Radius = 0.025, 2.71, n*13/100
	}
	return m
}

// Series is a list of numbers, one for each oscillator, that need not be in memory.
type Series interface {
	Len() int64
	// ReadAt fills dst with the values from index first on. It may be called concurrently.
	ReadAt(dst []float64, first int64) error
}

// Values is a [Series] in memory.
type Values []float64

// Len returns the number of values.
func (v Values) Len() int64 { return int64(len(v)) }

// ReadAt copies the values from index first on into dst.
func (v Values) ReadAt(dst []float64, first int64) error {
	if first < 0 || first > v.Len()-int64(len(dst)) {
		return io.ErrUnexpectedEOF
	}
	copy(dst, v[first:])
	return nil
}
