// Package theory predicts what infinitely many coupled Möbius maps do.
//
// In one step, an oscillator z = exp(iφ) that feels the field U takes the kick
//
//	z → (z + q)/(1 + conj(q)·z),   q = exp(−iα)·tanh(ε|U|/2)·U/|U|,
//
// and then rotates freely. On the Ott–Antonsen manifold, where phases have a
// wrapped Cauchy density, a population's order parameter Z takes the same kick.
// That leaves a small map for each coupling:
//
//   - [Global]: one mean field, and Lorentzian frequencies;
//   - [TwoGroup]: two groups of identical oscillators;
//   - [Groups]: any number of groups, with Lorentzian frequencies of their own;
//   - [CosineRing] and [SquareRing]: identical oscillators on a ring.
//
// Other frequencies have no such map, but [Incoherence] gives their critical couplings.
//
// Each is a struct of parameters. Its methods check them and return an error
// for any that is out of range or not finite; |ε| may be at most 1000. Angles
// are in radians, and R = |Z| is always the value after a whole step.
//
// Identical oscillators do not relax onto the manifold, so a simulation of two
// groups must start on it to agree with these results.
//
// The package computes with the standard library's functions, so the last bits
// of a result may differ between architectures.
package theory
