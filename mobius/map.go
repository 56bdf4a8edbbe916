package mobius

import (
	"fmt"
	"math"
	"math/cmplx"
)

// maxRadius keeps |q| far enough below 1 that 1 + conj(q)·z cannot round to
// zero on the unit circle.
const maxRadius = 1 - 0x1p-49

// Map is the Möbius map M(q, ψ): a rotation by ψ, then a contraction towards
// the direction of q. The zero value is the identity.
//
// Repeated contraction drives |q| to 1 exponentially fast. A Map holds |q| at
// about 1 − 2e-15 from then on: it still sends phases to the right cluster, but
// its inverse can no longer tell them apart.
type Map struct {
	q   complex128
	psi float64
}

// New returns M(q, ψ). It needs |q| < 1 and a finite ψ.
func New(q complex128, psi float64) (Map, error) {
	if err := checkInsideDisc(q); err != nil {
		return Map{}, err
	}
	if err := checkFinite("psi", psi); err != nil {
		return Map{}, err
	}
	return normalised(q, psi), nil
}

func normalised(q complex128, psi float64) Map {
	if rho := cmplx.Abs(q); rho > maxRadius {
		q *= complex(maxRadius/rho, 0)
	}
	return Map{q, wrap(psi)}
}

// Q returns the parameter q, which is the image of 0.
func (m Map) Q() complex128 { return m.q }

// Psi returns the parameter ψ, in [−π, π].
func (m Map) Psi() float64 { return m.psi }

// String formats the map as M(q, ψ), to six significant digits.
func (m Map) String() string { return fmt.Sprintf("M(%.6g, %.6g)", m.q, m.psi) }

// Apply returns the image of z, a point of the closed unit disc. This is the
// map's complex spelling.
func (m Map) Apply(z complex128) complex128 {
	z *= unit(m.psi)
	return (m.q + z) / (1 + cmplx.Conj(m.q)*z)
}

// ApplyTan returns the image φ' of the phase φ, in [−π, π], by the tangent
// spelling. With q = ρ·exp(iϑ) and δ = φ + ψ − ϑ,
//
//	tan((φ' − ϑ)/2) = (1 − ρ)/(1 + ρ) · tan(δ/2).
func (m Map) ApplyTan(phi float64) float64 {
	rho, theta := cmplx.Polar(m.q)
	delta := wrap(phi) + m.psi - theta
	return wrap(theta + 2*math.Atan((1-rho)/(1+rho)*math.Tan(delta/2)))
}

// ApplyAtan2 returns the image φ' of the phase φ, in [−π, π], by the ATAN2
// spelling. With ρ, ϑ and δ as for [Map.ApplyTan],
//
//	φ' = ϑ + atan2((1 − ρ²)·sin δ, (1 + ρ²)·cos δ + 2ρ).
func (m Map) ApplyAtan2(phi float64) float64 {
	rho, theta := cmplx.Polar(m.q)
	sin, cos := math.Sincos(wrap(phi) + m.psi - theta)
	return wrap(theta + math.Atan2((1-rho*rho)*sin, (1+rho*rho)*cos+2*rho))
}

// Advance returns the signed angle through which the map moves the phase φ:
//
//	ψ + 2·atan2(Im w, 1 + Re w),   w = q·exp(−i(φ + ψ)).
//
// It is continuous in φ, so adding up advances counts whole turns.
func (m Map) Advance(phi float64) float64 {
	return m.psi + 2*cmplx.Phase(1+m.q*unit(-wrap(phi)-m.psi))
}

// Compose returns m ∘ first: the map that applies first, and then m.
func (m Map) Compose(first Map) Map {
	twist := cmplx.Phase(1 + m.q*cmplx.Conj(first.q*unit(m.psi)))
	return normalised(m.Apply(first.q), m.psi+first.psi+2*twist)
}

// Inverse returns the map that undoes m.
func (m Map) Inverse() Map { return normalised(-m.q*unit(-m.psi), -m.psi) }

func unit(angle float64) complex128 { return cmplx.Rect(1, angle) }

// wrap reduces an angle to [−π, π]. The sine and cosine reduce by the true 2π,
// so large angles stay exact.
func wrap(angle float64) float64 {
	if math.Abs(angle) <= math.Pi {
		return angle
	}
	return math.Atan2(math.Sincos(angle))
}

func checkFinite(name string, x float64) error {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return fmt.Errorf("mobius: %s is %v; give a finite number", name, x)
	}
	return nil
}

func checkInsideDisc(q complex128) error {
	if !(cmplx.Abs(q) < 1) {
		return fmt.Errorf("mobius: q is %v; give a point with |q| < 1", q)
	}
	return nil
}
