package model

import (
	"math"

	"mobgpu/internal/base/usage"
)

const (
	maxN       = 1 << 40 // the integer sums have room for this many terms
	maxEpsilon = 1000
	maxWeight  = 1e6   // keeps |εU|² finite in float32
	maxSpread  = 1e6   // of D·T: keeps a step's noise within exact range reduction
	maxScale   = 1e100 // keeps ωT finite
)

// Validate returns an error that names the first parameter out of range.
func (m Model) Validate() error {
	if m.N < 1 || m.N > maxN {
		return usage.Errorf("n is %d: it must be from 1 to 2^40", m.N)
	}
	if err := m.validateCoupling(); err != nil {
		return err
	}
	err := checkRanges(
		bounded{"epsilon", m.Epsilon, -maxEpsilon, maxEpsilon},
		bounded{"alpha", m.Alpha, -maxScale, maxScale},
		bounded{"period", m.Period, 0, maxScale},
		bounded{"noise", m.Noise, 0, maxScale},
		bounded{"noise × period", m.Noise * m.Period, 0, maxSpread},
		bounded{"jitter", m.Jitter, 0, math.Pi},
	)
	if err != nil {
		return err
	}
	if m.Period == 0 {
		return usage.Errorf("period is 0: it must be positive")
	}
	if err := m.Start.validate(m); err != nil {
		return err
	}
	return m.Frequencies.validate(m.N)
}

func (m Model) validateCoupling() error {
	switch m.Coupling {
	case Global:
		return nil
	case TwoGroup:
		if m.N < 2 {
			return usage.Errorf("n is %d: two groups need at least 2 oscillators", m.N)
		}
		if m.N1 < 1 || m.N1 >= m.N {
			return usage.Errorf("n1 is %d: it must be from 1 to %d, so that neither group is empty", m.N1, m.N-1)
		}
		return checkRanges(bounded{"p", m.P, -maxWeight, maxWeight})
	case CosineRing:
		return checkRanges(bounded{"b", m.B, -maxWeight, maxWeight})
	case SquareRing:
		if m.Radius < 0 || m.Radius > (m.N-1)/2 {
			return usage.Errorf("radius is %d: it must be from 0 to %d, so that 2·radius + 1 ≤ n", m.Radius, (m.N-1)/2)
		}
		return nil
	}
	return usage.Errorf("unknown coupling %q: use global, twogroup, cosine or square", m.Coupling)
}

type bounded struct {
	name             string
	value, low, high float64
}

func checkRanges(parameters ...bounded) error {
	for _, p := range parameters {
		switch {
		case math.IsNaN(p.value) || math.IsInf(p.value, 0):
			return usage.Errorf("%s is %g: it must be a finite number", p.name, p.value)
		case p.value < 0 && p.low == 0:
			return usage.Errorf("%s is %g: it must not be negative", p.name, p.value)
		case p.value < p.low || p.value > p.high:
			return usage.Errorf("%s is %g: it must be from %g to %g", p.name, p.value, p.low, p.high)
		}
	}
	return nil
}

func checkLength(what string, s Series, n int64) error {
	if s == nil {
		return usage.Errorf("the %s are missing: give one for each oscillator", what)
	}
	if s.Len() != n {
		return usage.Errorf("there are %d %s but n is %d: give one for each oscillator", s.Len(), what, n)
	}
	return nil
}
