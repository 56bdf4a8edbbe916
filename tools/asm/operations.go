package main

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
)

// float and integer complete an opcode for the width of a lane.
func (t target) float(stem string) string {
	return stem + map[int]string{32: "PS", 64: "PD"}[t.bits]
}

func (t target) integer(stem string) string {
	return stem + map[int]string{32: "D", 64: "Q"}[t.bits]
}

// apply records result = opcode(args...), given in Intel's order.
func (k *kernel) apply(opcode string, args ...*value) *value {
	return k.applyWith(nil, opcode, args...)
}

func (k *kernel) applyWith(immediate operand.Op, opcode string, args ...*value) *value {
	return k.record(step{args: args, emit: func(_ int, results, args []operand.Op) {
		if immediate != nil {
			args = append(args, immediate)
		}
		slices.Reverse(args)
		instruction(opcode, append(args, results[0])...)
	}})
}

func (k *kernel) add(a, b *value) *value    { return k.apply(k.float("VADD"), a, b) }
func (k *kernel) sub(a, b *value) *value    { return k.apply(k.float("VSUB"), a, b) }
func (k *kernel) mul(a, b *value) *value    { return k.apply(k.float("VMUL"), a, b) }
func (k *kernel) div(a, b *value) *value    { return k.apply(k.float("VDIV"), a, b) }
func (k *kernel) max(a, b *value) *value    { return k.apply(k.float("VMAX"), a, b) }
func (k *kernel) sqrt(a *value) *value      { return k.apply(k.float("VSQRT"), a) }
func (k *kernel) and(a, b *value) *value    { return k.apply("VANDPS", a, b) }
func (k *kernel) andNot(a, b *value) *value { return k.apply("VANDNPS", b, a) }
func (k *kernel) or(a, b *value) *value     { return k.apply("VORPS", a, b) }
func (k *kernel) xor(a, b *value) *value    { return k.apply("VXORPS", a, b) }

func (k *kernel) addWords(a, b *value) *value { return k.apply(k.integer("VPADD"), a, b) }
func (k *kernel) subWords(a, b *value) *value { return k.apply(k.integer("VPSUB"), a, b) }

func (k *kernel) shiftLeft(a *value, n int) *value {
	return k.applyWith(operand.U8(n), k.integer("VPSLL"), a)
}

func (k *kernel) shiftRight(a *value, n int) *value {
	return k.applyWith(operand.U8(n), k.integer("VPSRL"), a)
}

func (k *kernel) shiftRightSigned(a, n *value) *value {
	if k.avx512() || k.bits == 32 {
		return k.apply(k.integer("VPSRAV"), a, n)
	}
	return k.subWords(k.apply("VPSRLVQ", k.xor(a, k.signBit()), n), k.apply("VPSRLVQ", k.signBit(), n))
}

func (k *kernel) signBit() *value { return k.word(1 << (k.bits - 1)) }

// fma is a·b + c, fms is a·b − c, and fnma is c − a·b.
func (k *kernel) fma(a, b, c *value) *value  { return k.fused("VFMADD", a, b, c) }
func (k *kernel) fms(a, b, c *value) *value  { return k.fused("VFMSUB", a, b, c) }
func (k *kernel) fnma(a, b, c *value) *value { return k.fused("VFNMADD", a, b, c) }

func (k *kernel) fused(stem string, a, b, c *value) *value {
	overFactor, overAddend := k.float(stem+"213"), k.float(stem+"231")
	return k.record(step{args: []*value{a, b, c}, destructive: true, emit: func(_ int, results, args []operand.Op) {
		switch a, b, c := args[0], args[1], args[2]; results[0] {
		case a:
			instruction(overFactor, c, b, a)
		case b:
			instruction(overFactor, c, a, b)
		default:
			instruction(overAddend, b, a, c)
		}
	}})
}

// ternary records any bitwise function of three values, in AVX-512.
func (k *kernel) ternary(f func(a, b, c uint8) uint8, a, b, c *value) *value {
	opcode := k.integer("VPTERNLOG")
	return k.record(step{args: []*value{a, b, c}, destructive: true, emit: func(_ int, results, args []operand.Op) {
		// The truth table is f of the patterns that stand for the three positions.
		patterns := []uint8{0xF0, 0xCC, 0xAA}
		first := slices.Index(args, results[0])
		args[0], args[first] = args[first], args[0]
		patterns[0], patterns[first] = patterns[first], patterns[0]
		instruction(opcode, operand.U8(f(patterns[0], patterns[1], patterns[2])), args[2], args[1], args[0])
	}})
}

func (k *kernel) xor3(a, b, c *value) *value {
	if !k.avx512() {
		return k.xor(k.xor(b, c), a)
	}
	return k.ternary(func(a, b, c uint8) uint8 { return a ^ b ^ c }, a, b, c)
}

// negative returns all ones in the lanes that are below zero. None may be −0.
func (k *kernel) negative(a *value) *value {
	if k.avx512() || k.bits == 32 {
		return k.applyWith(operand.U8(k.bits-1), k.integer("VPSRA"), a)
	}
	return k.apply("VPCMPGTQ", k.word(0), a)
}

// nearest rounds to an integer, ties to even.
func (k *kernel) nearest(a *value) *value {
	const toNearestQuietly = operand.U8(8)
	return k.applyWith(toNearestQuietly, k.float(map[bool]string{false: "VROUND", true: "VRNDSCALE"}[k.avx512()]), a)
}
