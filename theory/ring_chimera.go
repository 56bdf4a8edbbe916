package theory

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
)

// RingChimera is a stationary chimera of the cosine ring: the oscillators are
// locked where the field is strong and drift where it is weak, and the whole
// pattern turns at a constant rate.
type RingChimera struct {
	R                  float64 // modulus of the mean of Z round the ring
	FieldMin, FieldMax float64 // extremes of |U|
	Advance            float64 // angle through which the pattern turns in a step
	Locked             float64 // fraction of the ring that is locked
	// Stable is whether no perturbation grows by more than 0.2 % of
	// min(|ε|, 1) in a step. Slower growth is not resolved.
	Stable bool

	pattern pattern
}

// At returns the local order parameter Z and the field U at the finite position
// x. The pattern is placed with the weaker of its two centres of symmetry at
// x = 0, and turned so that the mean of Z is real; any shift or turn of it is a
// chimera too.
func (c RingChimera) At(x float64) (z, u complex128) {
	u = c.pattern.field(math.Cos(x))
	return c.pattern.order(u), u
}

// Chimera solves the self-consistency equation for a stationary chimera with a
// mirror symmetry, by Newton's method from a grid of starts. Of the solutions
// it returns a stable one if there is one, and otherwise the one with the least
// R. If it finds none, the error is [ErrNoChimera].
//
// A stable chimera usually coexists with stable synchrony, so whether a
// simulation reaches it depends on the start.
func (r CosineRing) Chimera() (RingChimera, error) {
	if err := r.check(); err != nil {
		return RingChimera{}, err
	}
	patterns := r.search()
	if len(patterns) == 0 {
		return RingChimera{}, fmt.Errorf("%w on the cosine ring at epsilon = %v, alpha = %v, b = %v",
			ErrNoChimera, r.Epsilon, r.Alpha, r.B)
	}
	slices.SortFunc(patterns, func(a, b pattern) int { return cmp.Compare(a.mean, b.mean) })
	index := slices.IndexFunc(patterns, pattern.stable)
	p := patterns[max(index, 0)]
	weakest, strongest := p.extremes()
	return RingChimera{
		R: p.mean, FieldMin: weakest, FieldMax: strongest,
		Advance: 2 * math.Asin(math.Tanh(r.Epsilon*p.threshold/2)),
		Locked:  p.lockedFraction(), Stable: index >= 0, pattern: p,
	}, nil
}

// search returns the distinct self-consistent patterns that are partly locked.
func (r CosineRing) search() []pattern {
	if r.Epsilon == 0 {
		return nil
	}
	// A weaker coupling has the same pattern to six digits, but multipliers
	// too close to 1 to tell apart.
	r.Epsilon = math.Copysign(max(math.Abs(r.Epsilon), 1e-6), r.Epsilon)
	// A locked oscillator turns against the lag.
	sense := -math.Copysign(1, math.Sin(r.Alpha))
	rule := legendre(16)
	var found []pattern
	for _, mean := range []float64{0.3, 0.55, 0.7, 0.85, 0.95} {
		for _, depth := range []float64{0.5, 1} {
			for _, level := range []float64{-0.5, 0.5} {
				wave := depth * r.B * (1 - mean) / 2
				p, ok := pattern{r, mean, complex(-wave, 0), sense * (mean + level*wave)}.solve(rule)
				known := func(q pattern) bool { return math.Abs(p.mean-q.mean)+cmplx.Abs(p.wave-q.wave) < 1e-6 }
				if ok && !slices.ContainsFunc(found, known) {
					found = append(found, p)
				}
			}
		}
	}
	return found
}
