package main

import (
	"github.com/mmcloughlin/avo/build"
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

// storeZipped stores even[0], odd[0], even[1], … to a slice twice as long as the others.
func (k *kernel) storeZipped(name string, even, odd *value) {
	base := k.pointer(name)
	low, high := k.apply(k.float("VUNPCKL"), even, odd), k.apply(k.float("VUNPCKH"), even, odd)
	for half := range 2 {
		// The unpacks work within 128-bit blocks, which are dealt out here.
		var zipped *value
		if k.avx512() {
			blocks := k.applyWith([]operand.U8{0x44, 0xEE}[half], "VSHUFF64X2", low, high)
			zipped = k.applyWith(operand.U8(0xD8), "VSHUFF64X2", blocks, blocks)
		} else {
			zipped = k.applyWith([]operand.U8{0x20, 0x31}[half], "VPERM2F128", low, high)
		}
		k.steps = append(k.steps, step{args: []*value{zipped}, emit: func(i int, _, args []operand.Op) {
			instruction("VMOVUPS", args[0], operand.Mem{Base: base, Index: k.offset, Scale: 2, Disp: (2*i + half) * k.bytes})
		}})
	}
}

// sumFixed sets entry slot of the int64 array "sums" to the sum of
// Bits(term) − Bits(3). The offset is taken off once, and the words wrap.
func (k *kernel) sumFixed(slot int, term *value) {
	if len(k.carried) == 0 {
		k.fixedOffset = build.AllocLocal(8)
		vectors, three := build.Load(build.ParamIndex(0).Len(), build.GP64()), build.GP64()
		build.MOVQ(operand.U64(-(k.bitsOf(3) / uint64(k.lanes()))), three)
		build.IMULQ(three, vectors)
		build.MOVQ(vectors, k.fixedOffset)
	}
	total := k.carry(broadcast(k.bits, k.fixedOffset))
	add := k.integer("VPADD")
	k.steps = append(k.steps, step{args: []*value{term, total}, emit: func(_ int, _, args []operand.Op) {
		instruction(add, args[0], args[1], args[1])
	}})
	sums := k.pointer("sums")
	k.after = append(k.after, func() { k.reduce(total.registers[0], operand.Mem{Base: sums, Disp: 8 * slot}) })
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

// returnLane returns lane 0 of a carried value, sign-extended, as a named result.
func (k *kernel) returnLane(name string, carried *value) {
	k.after = append(k.after, func() {
		word := build.GP64()
		build.VMOVQ(vectorRegister(carried.registers[0], 16), word)
		if k.bits == 32 {
			build.MOVLQSX(word.As32(), word)
		}
		build.Store(word, build.Return(name))
	})
}
