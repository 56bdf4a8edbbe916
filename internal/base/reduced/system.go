// Package reduced steps a few bodies that stand for many oscillators in coupled groups.
// Theory takes one body for each group. The search for traps takes a likeness of a run.
package reduced

import (
	"math"
	"math/cmplx"
)

// A Body stands for oscillators of one group. A kick moves it as it moves them, whether
// it is a phase on the circle or a wrapped Cauchy density inside.
type Body struct {
	Z       complex128
	Group   int
	Share   float64 // of its group
	Turn    float64 // ω₀·T
	Damping float64 // γ·T, for Lorentzian frequencies
	Cluster bool    // whether it is held on the circle
	Growth  float64 // the logarithm of the factor by which a cluster would have widened
}

// System is bodies and what drives them.
type System struct {
	Bodies         []Body
	Coupling       Coupling
	Epsilon, Alpha float64
}

// Work estimates the cost of a step, in products of [Coupling.Mix].
func (s System) Work() int {
	const perBody, perGroup = 12, 40
	return s.Coupling.Work() + perBody*len(s.Bodies) + perGroup*len(s.Coupling.rows)
}

// Means sets each group's mean of z.
func (s System) Means(means []complex128) {
	clear(means)
	for i := range s.Bodies {
		b := &s.Bodies[i]
		means[b.Group] += scale(b.Z, b.Share)
	}
}

// Stepper returns the function that takes the bodies one step on, in place.
func (s System) Stepper() func() {
	means, fields := make([]complex128, len(s.Coupling.rows)), make([]complex128, len(s.Coupling.rows))
	rotations, strength := make([]complex128, len(s.Bodies)), cmplx.Rect(s.Epsilon, -s.Alpha)
	for i, b := range s.Bodies {
		rotations[i] = cmplx.Rect(math.Exp(-b.Damping), b.Turn)
	}
	return func() {
		s.Means(means)
		s.Coupling.Mix(fields, means)
		var k kick
		for i := range s.Bodies {
			b := &s.Bodies[i]
			if i == 0 || b.Group != s.Bodies[i-1].Group {
				k = newKick(strength * fields[b.Group])
			}
			k.move(b)
			b.Z *= rotations[i]
		}
	}
}
