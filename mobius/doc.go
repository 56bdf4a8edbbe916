// Package mobius implements the group of Möbius maps that keep the unit disc,
//
//	M(q, ψ): z → (q + exp(iψ)·z) / (1 + conj(q)·exp(iψ)·z),   |q| < 1.
//
// On the unit circle, z = exp(iφ), such a map advances a phase oscillator under
// sinusoidal forcing. Inside the disc it advances the mean of a wrapped Cauchy
// density of such oscillators.
//
// [New], [Adler] and [Homographic] check their parameters, so every [Map] is
// valid, and its methods give finite results for finite phases and for points of
// the closed disc. Angles are in radians.
//
// The package computes with the standard library's functions, so the last bits
// of a result may differ between architectures.
package mobius
