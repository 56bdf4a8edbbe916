package mobius

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
)

// Reduce returns the one map that does what the given maps do in turn, from
// first to last. Its parameters are the Watanabe–Strogatz variables (Q, Ψ):
// with the initial phases, they give the state of any number of oscillators
// that the maps drove. If those phases were uniform, Q is the order parameter.
//
// To follow (Q, Ψ) step by step, start from the zero [Map] and use [Map.Compose].
func Reduce(maps ...Map) Map {
	var total Map
	for _, m := range maps {
		total = m.Compose(total)
	}
	return total
}

// CrossRatio returns
//
//	(z1 − z3)(z2 − z4) / ((z1 − z4)(z2 − z3)),
//
// which every Möbius map conserves. It is real for four points of a circle.
// It is an error for z1 to equal z4, or z2 to equal z3.
func CrossRatio(z1, z2, z3, z4 complex128) (complex128, error) {
	ratio := (z1 - z3) / (z1 - z4) * ((z2 - z4) / (z2 - z3))
	if cmplx.IsNaN(ratio) || cmplx.IsInf(ratio) {
		return 0, fmt.Errorf("mobius: %v, %v, %v and %v have no finite cross ratio; give distinct finite points",
			z1, z2, z3, z4)
	}
	return ratio, nil
}

// WrappedCauchy returns the density at φ of the wrapped Cauchy distribution
// with order parameter q, |q| < 1:
//
//	(1 − |q|²) / (2π·|exp(iφ) − q|²).
//
// These densities form the Ott–Antonsen manifold: a map m carries the one with
// order parameter q to the one with m.Apply(q).
func WrappedCauchy(q complex128, phi float64) (float64, error) {
	if err := cmp.Or(checkInsideDisc(q), checkFinite("phi", phi)); err != nil {
		return 0, err
	}
	rho, theta := cmplx.Polar(q)
	sin := math.Sin((phi - theta) / 2)
	return (1 - rho) * (1 + rho) / (2 * math.Pi * ((1-rho)*(1-rho) + 4*rho*sin*sin)), nil
}
