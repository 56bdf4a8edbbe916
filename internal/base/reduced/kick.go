package reduced

import (
	"math"
	"math/cmplx"
)

// A kick is the map z → (z + q)/(1 + mirror·z), where mirror is conj(q).
type kick struct {
	q, mirror   complex128
	contraction float64 // 1 − |q|², without cancellation
}

// newKick returns the kick by a drive H: q = H·tanh(|H|/2)/|H|.
func newKick(drive complex128) kick {
	size := math.Sqrt(squaredAbs(drive))
	if size < 1e-8 {
		return kick{scale(drive, 0.5), scale(cmplx.Conj(drive), 0.5), 1}
	}
	fall := math.Exp(-size)
	q := scale(drive, math.Tanh(size/2)/size)
	return kick{q, cmplx.Conj(q), max(4*fall/((1+fall)*(1+fall)), 1e-270)}
}

// continuedKick continues [newKick] analytically to a complex frequency, at which the
// drive's mirror image is no longer its conjugate. It cannot move a cluster.
func continuedKick(drive, mirror complex128) kick {
	gain := complex(0.5, 0)
	if size := cmplx.Sqrt(drive * mirror); squaredAbs(size) > 1e-16 {
		gain = cmplx.Tanh(size/2) / size
	}
	return kick{gain * drive, gain * mirror, 1}
}

func (k kick) move(b *Body) {
	denominator := 1 + k.mirror*b.Z
	size := squaredAbs(denominator)
	if size < 1e-30 { // the repelling point of a saturated kick stays, and all round it leave
		b.Growth -= math.Log(k.contraction)
		return
	}
	b.Z = scale((b.Z+k.q)*cmplx.Conj(denominator), 1/size)
	if b.Cluster { // the derivative is (1 − |q|²)/|1 + conj(q)·z|²
		b.Z = scale(b.Z, 1/math.Sqrt(squaredAbs(b.Z)))
		b.Growth += math.Log(k.contraction / size)
	}
}

func scale(z complex128, factor float64) complex128 {
	return complex(real(z)*factor, imag(z)*factor)
}

func squaredAbs(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
