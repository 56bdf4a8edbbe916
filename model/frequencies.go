package model

import "mobgpu/internal/base/usage"

// Distribution is the shape of the natural frequencies' density.
type Distribution string

// The distributions, about Omega0.
const (
	Lorentzian Distribution = "lorentzian" // half width Gamma
	Gaussian   Distribution = "gaussian"   // standard deviation Gamma
	Flat       Distribution = "uniform"    // uniform, half width Gamma
)

// Sampling says how frequencies are drawn from their distribution.
type Sampling string

// The samplings.
const (
	// Quantile takes the inverse distribution at (j + ½)/N. It has no sampling
	// noise, but is sorted, so it lays a gradient along a ring.
	Quantile Sampling = "quantile"
	// Random draws each frequency independently.
	Random Sampling = "random"
)

// Frequencies describes the natural frequencies ω_j, in radians per unit time.
type Frequencies struct {
	Distribution Distribution `json:"distribution"`
	Omega0       float64      `json:"omega0"`
	Gamma        float64      `json:"gamma"`
	Sampling     Sampling     `json:"sampling"`
	// Values, if set, gives the frequencies outright, and the rest is ignored.
	Values Series `json:"-"`
}

func (f Frequencies) validate(n int64) error {
	if f.Values != nil {
		return checkLength("frequencies", f.Values, n)
	}
	if f.Distribution != Lorentzian && f.Distribution != Gaussian && f.Distribution != Flat {
		return usage.Errorf("unknown frequency distribution %q: use lorentzian, gaussian or uniform", f.Distribution)
	}
	if f.Sampling != Quantile && f.Sampling != Random {
		return usage.Errorf("unknown sampling %q: use quantile or random", f.Sampling)
	}
	return checkRanges(bounded{"omega0", f.Omega0, -maxScale, maxScale}, bounded{"gamma", f.Gamma, 0, maxScale})
}
