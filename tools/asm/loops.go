package main

import (
	"log"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These serve primitives that walk their slices in loops of their own.

// cacheLine is the bytes in one part of an element, whatever the width of a vector.
const cacheLine = 64

// straight writes some operations on single vectors, here and now.
func (k *kernel) straight(record func(*kernel)) {
	body := &kernel{target: k.target, inFlight: 1}
	record(body)
	if body.schedule(); !body.allocate(0, 0) {
		log.Fatal("a loop's body needs more registers than there are")
	}
}

// acrossLine is [kernel.straight] for each vector of a cache line, given its offset in bytes.
func (k *kernel) acrossLine(record func(body *kernel, at int)) {
	for at := 0; at < cacheLine; at += k.bytes {
		k.straight(func(body *kernel) { record(body, at) })
	}
}

// repeat writes a loop that counts a register down to 0, from at least 1.
func (k *kernel) repeat(count reg.Register, body func()) {
	label := k.newLabel("loop")
	build.Label(label)
	body()
	build.DECQ(count)
	build.JNE(operand.LabelRef(label))
}

func (k *kernel) finish() {
	build.VZEROUPPER()
	build.RET()
}

func (k *kernel) count(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// scaled loads a parameter times a number of bytes.
func (k *kernel) scaled(name string, bytes int) reg.Register {
	r := k.count(name)
	build.IMUL3Q(operand.U32(bytes), r, r)
	return r
}

func copyOf(r reg.Register) reg.Register {
	copied := build.GP64()
	build.MOVQ(r, copied)
	return copied
}

func (k *kernel) loadFrom(at operand.Mem) *value {
	return k.record(step{emit: func(_ int, results, _ []operand.Op) { instruction("VMOVUPS", at, results[0]) }})
}

func (k *kernel) storeTo(at operand.Mem, v *value) {
	k.append(step{args: []*value{v}, emit: func(_ int, _, args []operand.Op) { instruction("VMOVUPS", args[0], at) }})
}

// held returns a number in every lane, fetched once for all its uses.
func (k *kernel) held(at operand.Mem) *value {
	return k.record(step{emit: func(_ int, results, _ []operand.Op) { broadcast(k.bits, at).fetch(results[0]) }})
}
