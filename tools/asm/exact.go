package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"mobgpu/tools/poly"
)

// These follow their namesakes in package exact, operation by operation.

const tiny = 0x1p-60

func (t target) mantissaBits() int { return map[int]int{32: 23, 64: 52}[t.bits] }
func (t target) rounder() float64  { return math.Ldexp(1.5, t.mantissaBits()) }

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

// cosSin can take two stages if it is able to load its argument again, which
// saves the registers that would carry the quadrant across.
func (k *kernel) cosSin(turns *value, again func() *value) (cos, sin *value) {
	quarters := k.number(k.rounder() / 4)
	shifted := k.add(turns, quarters)
	x := k.sub(turns, k.sub(shifted, quarters))
	if again != nil {
		k.cut()
	}
	u := k.mul(x, x)
	p := k.horner(u, poly.Sine, poly.Cosine)
	sin, cos = k.mul(x, p[0]), k.fma(p[1], u, k.number(1))
	if again != nil && k.avx512() {
		shifted = k.add(again(), quarters)
	}

	// The low bits of shifted are the quadrant.
	cos, sin = k.swapWhereOdd(shifted, cos, sin)
	if k.avx512() || k.bits == 32 {
		sign := -1 << (k.bits - 1)
		cos = k.xor(cos, k.lookUp([4]int{0, sign, sign, 0}, shifted))
		return cos, k.xor(sin, k.lookUp([4]int{0, 0, sign, sign}, shifted))
	}
	upper := k.and(k.shiftLeft(shifted, k.bits-2), k.signBit())
	return k.xor(k.xor(cos, k.shiftLeft(shifted, k.bits-1)), upper), k.xor(sin, upper)
}

// halfAngle leaves out the floor under x, which only a strong kick can need.
func (k *kernel) halfAngle(c, s *value, q gain) (x, y *value) {
	y = k.fms(q.y, c, k.mul(q.x, s))
	return k.fma(q.x, c, k.fma(q.y, s, q.den)), y
}

func (k *kernel) advance(c, s *value, q gain, sectors int) *value {
	x, y := k.halfAngle(c, s, q)
	return k.doubleAngle(x, y, sectors)
}

func (k *kernel) unturn(vx, vy, rx, ry, ax, ay *value) (*value, *value) {
	return k.fma(vx, rx, k.fma(vy, ry, ax)), k.fma(vy, rx, k.fnma(vx, ry, ay))
}

func (k *kernel) tilt(ax, ay, halfTangent *value) (*value, *value) {
	return k.fnma(halfTangent, ay, ax), k.fma(halfTangent, ax, ay)
}

func (k *kernel) pullBack(x, y *value) (*value, *value) {
	correction := k.mul(k.fma(x, x, k.fma(y, y, k.number(-1))), k.number(-0.5))
	return k.fma(x, correction, x), k.fma(y, correction, y)
}

// doubleAngle needs only the first of the arctangent's three sectors if
// |y/x| ≤ tan(π/8), and only the first two if |y/x| ≤ tan(3π/8).
func (k *kernel) doubleAngle(x, y *value, sectors int) *value {
	series := func(ratio *value) *value { return k.horner(k.mul(ratio, ratio), poly.Arctangent)[0] }
	if sectors == 1 {
		ratio := k.div(y, x)
		k.cut()
		return k.mul(ratio, series(ratio))
	}
	if sectors == 3 {
		x = k.max(x, k.number(tiny))
	}
	tanEighthPi, quarter := k.number(math.Sqrt2-1), k.number(0.25)
	height, sign := k.andNot(y, k.signBit()), k.and(y, k.signBit())
	second := k.negative(k.fms(tanEighthPi, x, height))
	less, more, offset := k.and(second, x), k.and(second, height), k.and(second, quarter)
	if sectors == 3 {
		third := k.negative(k.fnma(tanEighthPi, height, x))
		height, x, offset = k.andNot(height, third), k.andNot(x, third), k.add(offset, k.and(third, quarter))
	}
	ratio := k.div(k.sub(height, less), k.add(x, more))
	k.cut()
	return k.xor(k.fma(ratio, series(ratio), offset), sign)
}

// gain is the kick's parameter, q = (x + iy)/den.
type gain struct{ x, y, den *value }

// gain evaluates the tile's Ratio, whose degree is known only at run time. It
// turns vx and vy into the numerator where they stand.
func (k *kernel) gain(vx, vy *value) gain {
	const p, q = 0, 1
	num, den := &value{}, &value{}
	size := k.bits / 8
	emit := func(results, args [][]operand.Op, spare operand.Op) {
		next, left := build.Load(k.argument("Ratio").Base(), build.GP64()), build.Load(k.argument("Ratio").Len(), build.GP64())
		coefficient := func(i int) *value { return broadcast(k.bits, operand.Mem{Base: next, Disp: i * size}) }
		evaluate := func(parts ...int) {
			for _, part := range parts {
				coefficient(part).fetch(results[0][part])
				for _, pair := range results[1:] {
					instruction("VMOVAPS", results[0][part], pair[part])
				}
			}
			term := k.newLabel("term")
			build.Label(term)
			for _, part := range parts {
				coefficient(2 + part).fetch(spare)
				for i, pair := range results {
					instruction(k.float("VFMADD213"), spare, args[i][0], pair[part])
				}
			}
			build.ADDQ(operand.U8(2*size), next)
			build.SUBQ(operand.U8(2), left)
			build.CMPQ(left, operand.U8(2))
			build.JGT(operand.LabelRef(term))
		}
		plain, done := k.newLabel("plain"), k.newLabel("done")
		build.CMPL(operand.Mem{Base: next, Disp: size - 4}, operand.U8(0)) // the exponent's end
		build.JEQ(operand.LabelRef(plain))
		evaluate(p, q)
		for i, in := range args {
			instruction(k.float("VMUL"), results[i][p], in[1], in[1])
			instruction(k.float("VMUL"), results[i][p], in[2], in[2])
		}
		build.JMP(operand.LabelRef(done))
		build.Label(plain)
		evaluate(q)
		build.Label(done)
	}
	k.append(step{results: []*value{num, den}, args: []*value{k.norm(vx, vy), vx, vy}, emitAll: emit})
	k.append(step{args: []*value{num}, emit: func(int, []operand.Op, []operand.Op) {}}) // frees it
	return gain{vx, vy, den}
}

func (k *kernel) newLabel(stem string) string {
	k.labels++
	return fmt.Sprint(stem, k.labels)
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
