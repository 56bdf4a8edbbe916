package mobius

import (
	"math"
	"math/cmplx"
)

// FixedPoint is a point that a map leaves in place.
type FixedPoint struct {
	Z complex128
	// Multiplier is the map's derivative at Z. The point attracts if its
	// modulus is below 1.
	Multiplier complex128
}

// FixedPoints returns the fixed points in the closed unit disc:
//
//   - for |q| > |sin(ψ/2)|, two on the circle, the attracting one first;
//   - for |q| = |sin(ψ/2)|, the one point on the circle where those two meet;
//   - for |q| < |sin(ψ/2)|, one inside, round which all other points revolve.
//
// For the identity, which fixes every point, it returns nil.
func (m Map) FixedPoints() []FixedPoint {
	rho, theta := cmplx.Polar(m.q)
	sin, cos := math.Sincos(m.psi / 2)
	gap := rootOfDifference(rho, sin)
	switch {
	case rho == 0 && sin == 0:
		return nil
	case rho < math.Abs(sin):
		centre := cmplx.Rect(rho/(sin+math.Copysign(gap, sin)), theta+(math.Pi-m.psi)/2)
		return []FixedPoint{{centre, unit(2 * math.Pi * m.RotationNumber())}}
	}
	onCircle := func(gap float64) complex128 { return unit(theta - m.psi/2 + math.Atan2(sin, gap)) }
	if gap == 0 {
		return []FixedPoint{{onCircle(0), 1}}
	}
	slope := complex((1-rho)*(1+rho)/((cos+gap)*(cos+gap)), 0)
	return []FixedPoint{{onCircle(gap), slope}, {onCircle(-gap), 1 / slope}}
}

// RotationNumber returns the mean advance per iteration, in turns. It is
// defined modulo 1 and given in [−½, ½]: 0 where the map has a fixed point on
// the circle, and otherwise
//
//	arctan(tan(ψ/2) · √(1 − |q|²/sin²(ψ/2))) / π.
func (m Map) RotationNumber() float64 {
	rho := cmplx.Abs(m.q)
	sin, cos := math.Sincos(m.psi / 2)
	if rho >= math.Abs(sin) {
		return 0
	}
	return math.Atan2(math.Copysign(rootOfDifference(rho, sin), sin), cos) / math.Pi
}

// rootOfDifference returns √|a² − b²| without overflow or cancellation.
func rootOfDifference(a, b float64) float64 {
	return math.Sqrt(math.Abs(a-b)) * math.Sqrt(math.Abs(a+b))
}
