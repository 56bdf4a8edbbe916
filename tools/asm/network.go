package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func networkPrimitives() []primitive {
	return []primitive{
		{"Gather", "(entries []uint32, sums []int64, points []T)", func(k *kernel) { gather(k, false) }},
		{"GatherWeighted", "(entries []uint32, sums []int64, points, weights []T)", func(k *kernel) { gather(k, true) }},
		{"Dense", "(points, weights []T, sums []int64)", dense},
		{"Zip", "(x, y, pairs []T)", func(k *kernel) { k.storeZipped("pairs", k.load("x"), k.load("y")) }},
	}
}

// gatherAhead is how many entries ahead a point is fetched into the cache.
const gatherAhead = 48

// gather takes an entry at a time, with both its parts in one 128-bit vector. The
// processor's own gathers and scatters are no faster, and cannot add to a sum twice.
func gather(k *kernel, weighted bool) {
	size := k.bits / 8
	entries, sums, points := k.pointer("entries"), k.pointer("sums"), k.pointer("points")
	three, z, weight := vectorRegister(0, 16), vectorRegister(1, 16), vectorRegister(2, 16)
	k.number(3).fetch(k.register(0))
	var weights reg.Register
	if weighted {
		weights = k.pointer("weights")
	}
	// pair returns the address of the pair that half of an entry numbers.
	pair := func(base reg.Register, half, size int) operand.Mem {
		index := build.GP64()
		build.MOVWQZX(operand.Mem{Base: entries, Disp: half * 2}, index)
		if size == 8 {
			build.ADDQ(index, index)
		}
		return operand.Mem{Base: base, Index: index, Scale: 8}
	}
	k.repeat(k.length(), func() {
		build.PREFETCHT0(pair(points, 2*gatherAhead, size))
		instruction(map[int]string{32: "VMOVQ", 64: "VMOVUPS"}[k.bits], pair(points, 0, size), z)
		if weighted {
			instruction(map[int]string{32: "VBROADCASTSS", 64: "VMOVDDUP"}[k.bits], operand.Mem{Base: weights}, weight)
			instruction(k.float("VFMADD213"), three, weight, z)
			build.ADDQ(operand.U8(size), weights)
		} else {
			instruction(k.float("VADD"), three, z, z)
		}
		if instruction(k.integer("VPSUB"), three, z, z); k.bits == 32 {
			instruction("VPMOVSXDQ", z, z)
		}
		sum := pair(sums, 1, 8)
		instruction("VPADDQ", sum, z, z)
		instruction("VMOVUPS", z, sum)
		build.ADDQ(operand.U8(4), entries)
	})
	k.finish()
}

// dense keeps the sums of two cache lines of rows in registers, as wrapping words of Bits(z·weight + 3).
func dense(k *kernel) {
	size, vectors := k.bits/8, 2*cacheLine/k.bytes
	points, weights, sums := k.pointer("points"), k.pointer("weights"), k.pointer("sums")
	total := func(part, i int) operand.Op { return k.register(part*vectors + i) }
	three, term, z := k.register(2*vectors), k.register(2*vectors+1), [2]operand.Op{k.register(2*vectors + 2), k.register(2*vectors + 3)}
	k.number(3).fetch(three)
	for i := range 2 * vectors {
		instruction("VXORPS", k.register(i), k.register(i), k.register(i))
	}
	count := k.length()
	build.SHRQ(operand.U8(1), count)
	offset := build.GP64()
	build.MOVQ(operand.U64(k.bitsOf(3)), offset)
	build.IMULQ(count, offset)
	k.repeat(count, func() {
		for part := range z {
			broadcast(k.bits, operand.Mem{Base: points, Disp: part * size}).fetch(z[part])
			for i := range vectors {
				instruction("VMOVUPS", operand.Mem{Base: weights, Disp: i * k.bytes}, term)
				instruction(k.float("VFMADD213"), three, z[part], term)
				instruction(k.integer("VPADD"), term, total(part, i), total(part, i))
			}
		}
		build.ADDQ(operand.U8(2*size), points)
		build.ADDQ(operand.U32(2*cacheLine), weights)
	})
	words := build.AllocLocal(4 * cacheLine)
	for i := range 2 * vectors {
		instruction("VMOVUPS", k.register(i), words.Offset(i*k.bytes))
	}
	for rows, i := 2*cacheLine/size, 0; i < 2*rows; i++ {
		word, at := build.GP64(), words.Offset((i%2*rows+i/2)*size)
		if k.bits == 32 {
			build.MOVL(at, word.As32())
			build.SUBL(offset.As32(), word.As32())
			build.MOVLQSX(word.As32(), word)
		} else {
			build.MOVQ(at, word)
			build.SUBQ(offset, word)
		}
		build.ADDQ(word, operand.Mem{Base: sums, Disp: 8 * i})
	}
	k.finish()
}
