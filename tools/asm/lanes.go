package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
)

// These operations move data between the lanes of a vector.

// permute returns the vector whose lane i is lane from(i) of a.
func (k *kernel) permute(a *value, from func(i int) int) *value {
	if k.bits == 64 && !k.avx512() {
		return k.applyWith(operand.U8(from(0)|from(1)<<2|from(2)<<4|from(3)<<6), "VPERMQ", a)
	}
	return k.apply(k.integer("VPERM"), k.sequence(from), a)
}

// prefixSum returns the inclusive running sum of a's lanes, as words.
func (k *kernel) prefixSum(a *value) *value {
	if k.avx512() {
		for n := 1; n < k.lanes(); n *= 2 {
			a = k.addWords(a, k.applyWith(operand.U8(k.lanes()-n), k.integer("VALIGN"), a, k.word(0)))
		}
		return a
	}
	for bytes := k.bits / 8; bytes < 16; bytes *= 2 {
		a = k.addWords(a, k.applyWith(operand.U8(bytes), "VPSLLDQ", a))
	}
	lastOfHalf := k.applyWith(map[int]operand.U8{32: 0xFF, 64: 0xEE}[k.bits], "VPSHUFD", a)
	return k.addWords(a, k.applyWith(operand.U8(0x08), "VPERM2I128", lastOfHalf, lastOfHalf))
}

// scan returns total plus the sum of all earlier terms, and adds the terms to total.
func (k *kernel) scan(total, terms *value) *value {
	inclusive := k.prefixSum(terms)
	exclusive := k.subWords(inclusive, terms)
	sum := k.permute(inclusive, func(int) int { return k.lanes() - 1 })
	add := k.integer("VPADD")
	return k.record(step{args: []*value{exclusive, sum, total}, emitAll: func(results, args [][]operand.Op, _ operand.Op) {
		for i, in := range args {
			instruction(add, in[0], in[2], results[i][0])
			instruction(add, in[1], in[2], in[2])
		}
	}})
}

// zip returns even[0], odd[0], even[1], … as two vectors.
func (k *kernel) zip(even, odd *value) (halves [2]*value) {
	if !k.avx512() { // the unpacks work within 128-bit blocks, which are then dealt out
		low, high := k.apply(k.float("VUNPCKL"), even, odd), k.apply(k.float("VUNPCKH"), even, odd)
		return [2]*value{k.applyWith(operand.U8(0x20), "VPERM2F128", low, high), k.applyWith(operand.U8(0x31), "VPERM2F128", low, high)}
	}
	for half := range halves {
		order := k.sequence(func(i int) int { return (half*k.lanes()+i)/2 + i%2*k.lanes() })
		halves[half] = k.record(step{args: []*value{order, even, odd}, emitAll: func(results, args [][]operand.Op, _ operand.Op) {
			for i, in := range args {
				instruction("VMOVAPS", in[0], results[i][0])
				instruction(k.integer("VPERMI2"), in[2], in[1], results[i][0])
			}
		}})
	}
	return halves
}

// storeZipped stores even[0], odd[0], even[1], … to a slice twice as long as the others.
func (k *kernel) storeZipped(name string, even, odd *value) {
	base := k.pointer(name)
	for half, zipped := range k.zip(even, odd) {
		k.append(step{args: []*value{zipped}, emit: func(i int, _, args []operand.Op) {
			instruction("VMOVUPS", args[0], operand.Mem{Base: base, Index: k.offset, Scale: 2, Disp: (2*i+half)*k.bytes - 2*k.lag})
		}})
	}
}

// sumFixed sets an entry of the tile's Sums to the sum of
// Bits(term) − Bits(3). The offset is taken off once, and the words wrap.
func (k *kernel) sumFixed(slot int, term *value) {
	if len(k.carried) == 0 {
		k.fixedOffset = build.AllocLocal(8)
		vectors, three := k.length(), build.GP64()
		build.MOVQ(operand.U64(-(k.bitsOf(3) / uint64(k.lanes()))), three)
		build.IMULQ(three, vectors)
		build.MOVQ(vectors, k.fixedOffset)
	}
	total := k.carry(broadcast(k.bits, k.fixedOffset))
	add := k.integer("VPADD")
	k.append(step{args: []*value{term, total}, emit: func(_ int, _, args []operand.Op) {
		instruction(add, args[0], args[1], args[1])
	}})
	k.after = append(k.after, func() { k.reduce(total.registers[0], address(k.argument("Sums").Index(slot))) })
}

// reduce stores the sum of a register's signed lanes as an int64.
func (k *kernel) reduce(total int, dst operand.Mem) {
	spare := len(k.carried)
	upperHalf := func(bytes int) {
		opcode := map[int]string{32: "VEXTRACTI128", 64: "VEXTRACTI64X4"}[bytes]
		instruction(opcode, operand.U8(1), vectorRegister(total, bytes), vectorRegister(spare, bytes/2))
	}
	addSpare := func(bytes int) {
		instruction("VPADDQ", vectorRegister(spare, bytes), vectorRegister(total, bytes), vectorRegister(total, bytes))
	}
	if k.bits == 32 {
		upperHalf(k.bytes)
		for _, r := range []int{total, spare} {
			instruction("VPMOVSXDQ", vectorRegister(r, k.bytes/2), k.register(r))
		}
		addSpare(k.bytes)
	}
	for bytes := k.bytes; bytes > 16; bytes /= 2 {
		upperHalf(bytes)
		addSpare(bytes / 2)
	}
	instruction("VPSHUFD", operand.U8(0xEE), vectorRegister(total, 16), vectorRegister(spare, 16))
	addSpare(16)
	instruction("VMOVQ", vectorRegister(total, 16), dst)
}

// carryField returns a carried value that starts as an entry of one of the tile's
// int64 arrays, and goes back there from lane 0.
func (k *kernel) carryField(name string, index int) *value {
	carried := k.carry(k.field(name, index))
	k.after = append(k.after, func() {
		word := build.GP64()
		build.VMOVQ(vectorRegister(carried.registers[0], 16), word)
		if k.bits == 32 {
			build.MOVLQSX(word.As32(), word)
		}
		build.Store(word, k.argument(name).Index(index))
	})
	return carried
}

// lookUp returns the entry of a table that the two low bits of each lane choose.
func (k *kernel) lookUp(table [4]int, index *value) *value {
	entries := k.sequence(func(i int) int { return table[i%4] })
	if k.bits == 32 {
		return k.apply("VPERMILPS", entries, index)
	}
	return k.apply("VPERMQ", index, entries)
}

// swapWhereOdd exchanges a and b in the lanes where the lowest bit of flag is set.
func (k *kernel) swapWhereOdd(flag, a, b *value) (*value, *value) {
	if !k.avx512() {
		odd := k.shiftLeft(flag, k.bits-1)
		return k.apply(k.float("VBLENDV"), a, b, odd), k.apply(k.float("VBLENDV"), b, a, odd)
	}
	// Blends through a mask register, unlike VPTERNLOG, leave Zen 4's multipliers free.
	masks := make([]operand.Op, maxInFlight)
	test, blend := k.integer("VPTESTM"), k.float("VBLENDM")
	k.append(step{args: []*value{flag, k.word(1)}, emit: func(i int, _, args []operand.Op) {
		masks[i] = build.K()
		build.Instruction(&ir.Instruction{Opcode: test, Operands: []operand.Op{args[1], args[0], masks[i]}, Outputs: []operand.Op{masks[i]}})
	}})
	choose := func(even, odd *value) *value {
		return k.record(step{args: []*value{even, odd}, emit: func(i int, results, args []operand.Op) {
			instruction(blend, args[1], args[0], masks[i], results[0])
		}})
	}
	return choose(a, b), choose(b, a)
}
