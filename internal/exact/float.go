package exact

import (
	"math"
	"unsafe"
)

// Float is a working precision.
type Float interface{ float32 | float64 }

// Single reports whether T is float32. It folds to a constant.
func Single[T Float]() bool { return unsafe.Sizeof(T(0)) == 4 }

// FMA returns a·b + c, rounded once.
func FMA[T Float](a, b, c T) T {
	if unsafe.Sizeof(a) == 4 {
		return T(fma32(float32(a), float32(b), float32(c)))
	}
	return T(math.FMA(float64(a), float64(b), float64(c)))
}

// fma32 works in float64, where the product is exact. Rounding the sum twice is
// harmless unless it lands on a float32 tie, and any tie ends in 28 zero bits.
func fma32(a, b, c float32) float32 {
	product := float64(a) * float64(b)
	sum := product + float64(c)
	if math.Float64bits(sum)<<36 == 0 {
		return float32(roundToOdd(product, float64(c), sum))
	}
	return float32(sum)
}

// roundToOdd moves sum = a + b one place towards the true sum, if they differ.
func roundToOdd(a, b, sum float64) float64 {
	part := sum - a
	lost := (a - (sum - part)) + (b - part)
	switch {
	case lost > 0:
		return math.Nextafter(sum, math.Inf(1))
	case lost < 0:
		return math.Nextafter(sum, math.Inf(-1))
	}
	return sum
}

// Sqrt returns √x. For float32, rounding through float64 is provably harmless.
func Sqrt[T Float](x T) T { return T(math.Sqrt(float64(x))) }

// Bits returns the encoding of x.
func Bits[T Float](x T) uint64 {
	if unsafe.Sizeof(x) == 4 {
		return uint64(math.Float32bits(float32(x)))
	}
	return math.Float64bits(float64(x))
}

// FromBits is the inverse of [Bits].
func FromBits[T Float](bits uint64) T {
	if unsafe.Sizeof(T(0)) == 4 {
		return T(math.Float32frombits(uint32(bits)))
	}
	return T(math.Float64frombits(bits))
}

// mantissaBits returns the number of stored fraction bits.
func mantissaBits[T Float]() uint {
	if unsafe.Sizeof(T(0)) == 4 {
		return 23
	}
	return 52
}

// rounder returns 1.5·2^mantissaBits. Adding it rounds a number to an integer,
// which then stands in the sum's low bits.
func rounder[T Float]() T {
	if unsafe.Sizeof(T(0)) == 4 {
		return 0x1.8p23
	}
	return 0x1.8p52
}

// Nearest rounds x to an integer, ties to even, for |x| < 2²².
func Nearest[T Float](x T) T { return (x + rounder[T]()) - rounder[T]() }

// Wrap brings a phase of fewer than 2²² turns into [−½, ½].
func Wrap[T Float](turns T) T { return turns - Nearest(turns) }

// horner evaluates a polynomial given in rising powers of u.
func horner[T Float](u T, single []float32, double []float64) T {
	if unsafe.Sizeof(u) == 4 {
		p := single[len(single)-1]
		for k := len(single) - 2; k >= 0; k-- {
			p = fma32(p, float32(u), single[k])
		}
		return T(p)
	}
	p := double[len(double)-1]
	for k := len(double) - 2; k >= 0; k-- {
		p = math.FMA(p, float64(u), double[k])
	}
	return T(p)
}

// Multiply returns the complex product (x + iy)·(re + i·im).
func Multiply[T Float](x, y, re, im T) (T, T) {
	return FMA(x, re, -T(y*im)), FMA(x, im, T(y*re))
}

// Norm returns x² + y².
func Norm[T Float](x, y T) T { return FMA(x, x, T(y*y)) }
