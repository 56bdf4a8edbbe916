package theory

import (
	"math"
	"math/cmplx"
)

// kickParameter returns q for the field u.
func kickParameter(u complex128, epsilon, alpha float64) complex128 {
	return u * cmplx.Rect(gain(cmplx.Abs(u), epsilon), -alpha)
}

// gain returns tanh(ε·field/2)/field.
func gain(field, epsilon float64) float64 {
	x := epsilon * field / 2
	if math.Abs(x) < 1e-8 {
		return epsilon / 2
	}
	return math.Tanh(x) / field
}

// kick returns the order parameter z after a kick by the field u.
func kick(z, u complex128, epsilon, alpha float64) complex128 {
	q := kickParameter(u, epsilon, alpha)
	denominator := 1 + cmplx.Conj(q)*z
	// A saturated kick leaves its repelling point z = −q in place, where the
	// formula gives 0/0 to within rounding.
	if cmplx.Abs(denominator) < 1e-15 {
		return z
	}
	z = (z + q) / denominator
	if r := cmplx.Abs(z); r > 1 {
		return scale(z, 1/r)
	}
	return z
}

func scale(z complex128, factor float64) complex128 {
	return complex(real(z)*factor, imag(z)*factor)
}

func squaredAbs(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// wrap reduces an angle to [−π, π].
func wrap(angle float64) float64 { return math.Atan2(math.Sincos(angle)) }
