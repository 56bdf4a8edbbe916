package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"mobgpu/tools/poly"
)

// These follow their namesakes in package exact, operation by operation.

const tiny = 0x1p-60

func (t target) mantissaBits() int { return map[int]int{32: 23, 64: 52}[t.bits] }
func (t target) rounder() float64  { return math.Ldexp(1.5, t.mantissaBits()) }

func (k *kernel) nearest(x *value) *value {
	return k.sub(k.add(x, k.number(k.rounder())), k.number(k.rounder()))
}

// horner evaluates polynomials of equal degree side by side.
func (k *kernel) horner(u *value, polynomials ...poly.Polynomial) []*value {
	sums := make([]*value, len(polynomials))
	for power := len(polynomials[0].Coefficients(k.bits)) - 1; power >= 0; power-- {
		for n, p := range polynomials {
			c := k.number(p.Coefficients(k.bits)[power])
			if sums[n] != nil {
				c = k.fma(sums[n], u, c)
			}
			sums[n] = c
		}
	}
	return sums
}

func (k *kernel) multiply(x, y, re, im *value) (*value, *value) {
	return k.fms(x, re, k.mul(y, im)), k.fma(x, im, k.mul(y, re))
}

func (k *kernel) norm(x, y *value) *value { return k.fma(x, x, k.mul(y, y)) }

func (k *kernel) cosSin(turns *value) (cos, sin *value) {
	quarters := k.number(k.rounder() / 4)
	shifted := k.add(turns, quarters)
	x := k.sub(turns, k.sub(shifted, quarters))
	u := k.mul(x, x)
	p := k.horner(u, poly.Sine, poly.Cosine)
	sin, cos = k.mul(x, p[0]), k.fma(p[1], u, k.number(1))

	// An odd quadrant turns (cos, sin) into (−sin, cos), and the upper two negate both.
	odd := k.shiftLeft(shifted, k.bits-1)
	upper := k.shiftLeft(shifted, k.bits-2)
	turned := k.xor(sin, odd)
	swap := k.negative(odd)
	sin = k.pick(swap, cos, sin)
	cos = k.pick(swap, turned, cos)
	return k.flipSign(cos, upper), k.flipSign(sin, upper)
}

// doubleAngle needs only the first of the arctangent's three sectors if
// |y/x| ≤ tan(π/8), and only the first two if |y/x| ≤ tan(3π/8).
func (k *kernel) doubleAngle(x, y *value, sectors int) *value {
	if sectors == 1 {
		ratio := k.div(y, x)
		return k.mul(ratio, k.horner(k.mul(ratio, ratio), poly.Arctangent)[0])
	}
	if sectors == 3 {
		x = k.max(x, k.number(tiny))
	}
	tanEighthPi := k.number(math.Sqrt2 - 1)
	height := k.and(y, k.word(1<<(k.bits-1)-1))
	second := k.negative(k.fms(tanEighthPi, x, height))
	num := k.pick(second, k.sub(height, x), height)
	den := k.pick(second, k.add(height, x), x)
	offset := k.pick(second, k.number(0.25), k.number(0))
	if sectors == 3 {
		third := k.negative(k.fnma(tanEighthPi, height, x))
		num = k.pick(third, k.xor(x, k.signBit()), num)
		den = k.pick(third, height, den)
		offset = k.pick(third, k.number(0.5), offset)
	}
	ratio := k.div(num, den)
	return k.flipSign(k.fma(ratio, k.horner(k.mul(ratio, ratio), poly.Arctangent)[0], offset), y)
}

// ratioAt evaluates P and Q of the slice "ratio", whose degree is known only at run time.
func (k *kernel) ratioAt(u *value) (num, den *value) {
	num, den = &value{}, &value{}
	size, opcode := k.bits/8, k.float("VFMADD213")
	first := k.pointer("ratio")
	end := build.Load(build.Param("ratio").Len(), build.GP64())
	build.LEAQ(operand.Mem{Base: first, Index: end, Scale: uint8(size)}, end)

	emit := func(results, args [][]operand.Op, spare operand.Op) {
		for _, pair := range results {
			for part, dst := range pair {
				k.element("ratio", part, k.bits).fetch(dst)
			}
		}
		next := build.GP64()
		build.LEAQ(operand.Mem{Base: first, Disp: 2 * size}, next)
		build.Label("term")
		for part := range 2 {
			broadcast(k.bits, operand.Mem{Base: next, Disp: part * size}).fetch(spare)
			for i, pair := range results {
				instruction(opcode, spare, args[i][0], pair[part])
			}
		}
		build.ADDQ(operand.U8(2*size), next)
		build.CMPQ(next, end)
		build.JCS(operand.LabelRef("term"))
	}
	k.steps = append(k.steps, step{results: []*value{num, den}, args: []*value{u}, emitAll: emit})
	return num, den
}

func (k *kernel) minusTwoLog(x *value) *value {
	width, one, rootHalf := k.mantissaBits(), k.bitsOf(1), k.bitsOf(math.Sqrt2/2)
	word := k.addWords(x, k.word(one-rootHalf))
	m := k.addWords(k.and(word, k.word(1<<width-1)), k.word(rootHalf))
	ratio := k.div(k.sub(m, k.number(1)), k.add(m, k.number(1)))
	series := k.mul(ratio, k.horner(k.mul(ratio, ratio), poly.Logarithm)[0])
	exponent := k.sub(k.or(k.shiftRight(word, width), k.number(k.rounder())), k.number(k.rounder()+float64(one>>width)))
	return k.fma(exponent, k.number(-2*math.Ln2), series)
}

// fraction returns the number in [1, 2) whose mantissa is the top of a word.
func (k *kernel) fraction(word *value) *value {
	return k.or(k.shiftRight(word, k.bits-k.mantissaBits()), k.number(1))
}

// uniform is BoxMuller's number in (0, 1].
func (k *kernel) uniform(word *value) *value {
	if k.bits == 32 {
		return k.mul(k.apply("VCVTDQ2PS", k.or(k.shiftRight(word, 1), k.word(1))), k.number(0x1p-31))
	}
	return k.sub(k.number(2), k.fraction(word))
}
