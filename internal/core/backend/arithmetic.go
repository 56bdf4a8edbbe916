package backend

import "mobgpu/internal/core/exact"

// Arithmetic is the part of the method that, unlike the hardware, shapes the result.
type Arithmetic struct {
	Single   bool // float32
	Rational bool // the rational update
}

// Arithmetics lists every arithmetic, the default first.
var Arithmetics = []Arithmetic{{}, {Single: true}, {Rational: true}, {Single: true, Rational: true}}

// Update returns the update's name.
func (a Arithmetic) Update() string {
	if a.Rational {
		return "rational"
	}
	return "atan2"
}

// Precision returns the size of one number, in bits.
func (a Arithmetic) Precision() int { return int(8 * a.Width()) }

// Width returns the size of one number, in bytes.
func (a Arithmetic) Width() int64 {
	if a.Single {
		return 4
	}
	return 8
}

// Parts returns the number of columns in the state.
func (a Arithmetic) Parts() Column {
	if a.Rational {
		return 2
	}
	return 1
}

// Unit returns the value of one unit of a sum.
func (a Arithmetic) Unit() float64 {
	if a.Single {
		return 1 / float64(int64(1)<<exact.FixedBits[float32]())
	}
	return 1 / float64(int64(1)<<exact.FixedBits[float64]())
}

// Round returns x in the working precision.
func (a Arithmetic) Round(x float64) float64 {
	if a.Single {
		return float64(float32(x))
	}
	return x
}
