package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

const (
	kickSignature    = "(next, advance, turns, drift, c, s, qx, qy, den []T)"
	reflectSignature = "(x, y, c, s, qx, qy, den, halfTangent []T)"
)

// primitives are the fields of vector.Set, where the plain loop that each equals is given.
var primitives = []struct {
	name, signature string
	body            func(*kernel)
}{
	{"Fill", "(dst []T, x T)", func(k *kernel) { k.store("dst", k.scalar("x")) }},
	{"Add", "(dst, a, b []T)", func(k *kernel) { k.store("dst", k.add(k.stream("a"), k.load("b"))) }},
	{"CosSin", "(cos, sin, turns []T)", cosSin},
	{"Multiply", "(x, y, re, im []T)", multiply},
	{"Scale", "(x, y []T, re, im T)", scale},
	{"Harmonic", "(vx, vy, cos, sin, re, im []T, anchorRe, anchorIm T, v *[6]T)", harmonic},
	{"Window", "(mean, entering, leaving []T, quotient, remainder, shift int64) (nextQuotient, nextRemainder int64)", window},
	{"Saturate", "(vx, vy []T)", saturate},
	{"Gain", "(vx, vy, den, ratio []T)", gain},
	{"KickWeak", kickSignature, kick(1)},
	{"KickMedium", kickSignature, kick(2)},
	{"Kick", kickSignature, kick(3)},
	{"Reflect", reflectSignature, reflect(false)},
	{"ReflectTilted", reflectSignature, reflect(true)},
	{"Travel", "(whole, part, advance, noise []T)", travel},
	{"Sum", "(c, s []T, sums *[6]int64)", sum},
	{"Moments", "(c, s, cos, sin []T, sums *[6]int64)", moments},
	{"Random", "(first, second []T, index int64, counter *[2]uint32, keys *[20]uint32)", random},
	{"Normal", "(radius, angle, noise []T, sigma T)", normal},
}

func (k *kernel) storePair(first, second string, a, b *value) {
	k.store(first, a)
	k.store(second, b)
}

func cosSin(k *kernel) {
	cos, sin := k.cosSin(k.stream("turns"))
	k.storePair("cos", "sin", cos, sin)
}

func multiply(k *kernel) {
	x, y := k.multiply(k.load("x"), k.load("y"), k.load("re"), k.load("im"))
	k.storePair("x", "y", x, y)
}

func scale(k *kernel) {
	x, y := k.multiply(k.load("x"), k.load("y"), k.scalar("re"), k.scalar("im"))
	k.storePair("x", "y", x, y)
}

func harmonic(k *kernel) {
	cos, sin := k.multiply(k.load("re"), k.load("im"), k.scalar("anchorRe"), k.scalar("anchorIm"))
	k.storePair("cos", "sin", cos, sin)
	for part, name := range []string{"vx", "vy"} {
		v := func(i int) *value { return k.element("v", 2*i+part, k.bits) }
		k.store(name, k.fma(v(2), sin, k.fma(v(1), cos, v(0))))
	}
}

// window normalises its remainder once an iteration, which leaves room in a
// 32-bit lane for 64 changes on top of a remainder of 30 bits.
func window(k *kernel) {
	three, shift := k.number(3), k.scalar("shift")
	quotient, remainder := k.carry(k.scalar("quotient")), k.carry(k.scalar("remainder"))
	change := k.subWords(k.add(k.stream("entering"), three), k.add(k.stream("leaving"), three))
	excess := k.shiftRightSigned(k.scan(remainder, change), shift)
	k.store("mean", k.sub(k.addWords(excess, k.addWords(quotient, three)), three))

	excess = k.shiftRightSigned(remainder, shift)
	k.set(quotient, k.addWords(quotient, excess))
	k.set(remainder, k.subWords(remainder, k.apply(k.integer("VPSLLV"), excess, shift)))
	k.returnLane("nextQuotient", quotient)
	k.returnLane("nextRemainder", remainder)
}

func saturate(k *kernel) {
	limit := k.number(map[int]float64{32: 9.5, 64: 19.5}[k.bits])
	vx, vy := k.load("vx"), k.load("vy")
	scale := k.div(limit, k.max(k.sqrt(k.norm(vx, vy)), limit))
	k.storePair("vx", "vy", k.mul(vx, scale), k.mul(vy, scale))
}

func gain(k *kernel) {
	num, den := k.ratioAt(k.norm(k.load("vx"), k.load("vy")))
	k.store("den", den)
	k.storePair("vx", "vy", k.mul(k.load("vx"), num), k.mul(k.load("vy"), num))
}

func kick(sectors int) func(*kernel) {
	return func(k *kernel) {
		c, s, qx, qy := k.load("c"), k.load("s"), k.load("qx"), k.load("qy")
		y := k.fms(qy, c, k.mul(qx, s))
		x := k.fma(qx, c, k.fma(qy, s, k.load("den")))
		advance := k.doubleAngle(x, y, sectors)
		k.store("advance", advance)
		turns := k.add(k.add(k.load("turns"), advance), k.stream("drift"))
		k.store("next", k.sub(turns, k.nearest(turns)))
	}
}

func reflect(tilted bool) func(*kernel) {
	return func(k *kernel) {
		c, s, den := k.stream("c"), k.stream("s"), k.load("den")
		ax := k.fma(c, k.number(tiny), k.fma(den, c, k.load("qx")))
		ay := k.fma(s, k.number(tiny), k.fma(den, s, k.load("qy")))
		if tilted {
			halfTangent := k.stream("halfTangent")
			ax, ay = k.fnma(halfTangent, ay, ax), k.fma(halfTangent, ax, ay)
		}
		cross := k.fms(ax, s, k.mul(ay, c))
		step := k.div(k.add(cross, cross), k.norm(ax, ay))
		x, y := k.fma(step, ay, c), k.fnma(step, ax, s)
		correction := k.mul(k.fma(x, x, k.fma(y, y, k.number(-1))), k.number(-0.5))
		k.storePair("x", "y", k.fma(x, correction, x), k.fma(y, correction, y))
	}
}

func travel(k *kernel) {
	part := k.add(k.stream("part"), k.add(k.load("advance"), k.load("noise")))
	carry := k.nearest(part)
	k.storePair("whole", "part", k.add(k.stream("whole"), carry), k.sub(part, carry))
}

func sum(k *kernel) {
	for slot, name := range []string{"c", "s"} {
		k.sumFixed(slot, k.add(k.load(name), k.number(3)))
	}
}

func moments(k *kernel) {
	sum(k)
	for n, weight := range []string{"cos", "sin"} {
		w := k.load(weight)
		for part, name := range []string{"c", "s"} {
			k.sumFixed(2+2*n+part, k.fma(k.load(name), w, k.number(3)))
		}
	}
}

// random keeps each Philox word in the low half of a 64-bit lane, whatever the
// precision, and lets the high halves fill with rubbish.
func random(k *kernel) {
	k.bits = 64
	x0 := k.addWords(k.laneNumber(), k.scalar("index"))
	x1, x2, x3 := k.shiftRight(x0, 32), k.element("counter", 0, 32), k.element("counter", 1, 32)
	for round := range 10 {
		p0 := k.apply("VPMULUDQ", x0, k.word(0xD2511F53))
		p1 := k.apply("VPMULUDQ", x2, k.word(0xCD9E8D57))
		x0 = k.xor3(k.shiftRight(p1, 32), x1, k.element("keys", 2*round, 32))
		x2 = k.xor3(k.shiftRight(p0, 32), x3, k.element("keys", 2*round+1, 32))
		x1, x3 = p1, p0
	}
	join := func(low, high *value) *value { return k.or(k.and(low, k.word(1<<32-1)), k.shiftLeft(high, 32)) }
	k.store("first", join(x0, x1))
	k.store("second", join(x2, x3))
}

// laneNumber returns each 64-bit lane's index in the slice.
func (k *kernel) laneNumber() *value {
	numbers := make([]uint64, maxRandomBlocks)
	for i := range numbers {
		numbers[i] = uint64(i)
	}
	base := build.GP64()
	build.LEAQ(data(64, numbers...), base)
	return k.record(step{emit: func(i int, results, _ []operand.Op) {
		instruction("VMOVUPS", k.vectorAt(base, i), results[0])
	}})
}

// maxRandomBlocks serve a tile of vector.MaxLength oscillators in float64.
const maxRandomBlocks = 256

func normal(k *kernel) {
	radius := k.mul(k.scalar("sigma"), k.sqrt(k.minusTwoLog(k.uniform(k.load("radius")))))
	cos, sin := k.cosSin(k.fraction(k.load("angle")))
	k.storeZipped("noise", k.mul(radius, cos), k.mul(radius, sin))
}
