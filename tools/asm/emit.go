package main

import (
	"log"
	"math/bits"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	// shortest is vector.Multiple, which must fill the stages.
	shortest = 64
	// maxInFlight vectors of float32 in AVX-512 make that many numbers.
	maxInFlight = 4
)

// emit writes the loop over the first slice, whose elements have the given size.
func (k *kernel) emit(elementSize int) {
	k.schedule()
	k.inFlight = maxInFlight
	for k.lastStage*k.inFlight*k.lanes() > shortest || !k.allocate(0, -1) {
		if k.inFlight /= 2; k.inFlight == 0 {
			log.Fatal("a primitive needs more registers than there are")
		}
	}

	end := k.length()
	build.SHLQ(operand.U8(bits.TrailingZeros(uint(elementSize))), end)
	k.offset = build.GP64()
	build.XORQ(k.offset, k.offset)
	for _, hook := range k.before {
		hook()
	}
	iterate := func(firstStage, lastStage int) {
		k.allocate(firstStage, lastStage)
		build.ADDQ(operand.U32(k.inFlight*k.bytes), k.offset)
	}
	for stage := range k.lastStage {
		iterate(0, stage)
	}
	build.CMPQ(k.offset, end)
	build.JGE(operand.LabelRef("drain"))
	build.Label("loop")
	iterate(0, k.lastStage)
	build.CMPQ(k.offset, end)
	build.JLT(operand.LabelRef("loop"))
	build.Label("drain")
	for stage := range k.lastStage {
		iterate(stage+1, k.lastStage)
	}
	for _, hook := range k.after {
		hook()
	}
	build.VZEROUPPER()
	build.RET()
}

// allocator hands out vector registers by a linear scan.
type allocator struct {
	*kernel
	first, last int // the stages to write: none in a trial run
	used        uint64
	exhausted   bool
}

func (a *allocator) writing() bool { return a.first <= a.last }

// allocate walks an iteration, writing some of its stages, and reports whether it fits.
func (k *kernel) allocate(first, last int) bool {
	a := &allocator{kernel: k, first: first, last: last}
	for _, v := range k.carried {
		a.assign(v)
	}
	for _, h := range k.handovers {
		a.assign(h.to)
	}
	for n, s := range k.steps {
		a.place(n, s)
	}
	a.handOver()
	return !a.exhausted
}

func (a *allocator) take() int {
	r := bits.TrailingZeros64(^a.used)
	a.used |= 1 << r
	a.exhausted = a.exhausted || r >= a.registers
	return r
}

func (a *allocator) width(v *value) int {
	if v.shared {
		return 1
	}
	return a.inFlight
}

func (a *allocator) assign(v *value) {
	v.registers = make([]int, a.width(v))
	for i := range v.registers {
		v.registers[i] = a.take()
	}
}

func (a *allocator) place(n int, s step) {
	var dying []*value
	writing := a.first <= s.stage && s.stage <= a.last
	for _, arg := range s.args {
		if slices.Contains(dying, arg) {
			continue
		}
		if arg.fetch != nil {
			if a.assign(arg); writing {
				arg.fetch(a.register(arg.registers[0]))
			}
		}
		if arg.fetch != nil || arg.lastUse == n {
			dying = append(dying, arg)
		}
	}

	inPlace := false
	for _, result := range s.results {
		donor := slices.IndexFunc(dying, func(v *value) bool { return v.shared == result.shared })
		if inPlace = donor >= 0 && s.emitAll == nil; inPlace {
			result.registers = dying[donor].registers
			dying = slices.Delete(dying, donor, donor+1)
		} else {
			a.assign(result)
		}
	}
	spare := &value{shared: true}
	if s.emitAll != nil {
		a.assign(spare)
		dying = append(dying, spare)
	}
	if writing {
		a.lag = s.stage * a.inFlight * a.bytes
		a.write(s, spare, s.destructive && !inPlace)
	}
	for _, v := range dying {
		for _, r := range v.registers {
			a.used &^= 1 << r
		}
	}
}

func (a *allocator) write(s step, spare *value, copyFirst bool) {
	count := a.inFlight
	if len(s.results) > 0 {
		count = a.width(s.results[0])
	}
	results, args := make([][]operand.Op, count), make([][]operand.Op, count)
	for i := range count {
		results[i], args[i] = a.operands(s.results, i), a.operands(s.args, i)
	}
	if s.emitAll != nil {
		s.emitAll(results, args, a.register(spare.registers[0]))
		return
	}
	for i := range count {
		if copyFirst {
			instruction("VMOVAPS", args[i][0], results[i][0])
			args[i][0] = results[i][0]
		}
		s.emit(i, results[i], args[i])
	}
}

func (a *allocator) operands(values []*value, i int) []operand.Op {
	var operands []operand.Op
	for _, v := range values {
		operands = append(operands, a.register(v.registers[i%len(v.registers)]))
	}
	return operands
}

func (t target) register(index int) operand.Op { return vectorRegister(index, t.bytes) }

func vectorRegister(index, bytes int) operand.Op {
	return reg.Vector.Lookup(reg.Index(index), map[int]reg.Spec{16: reg.S128, 32: reg.S256, 64: reg.S512}[bytes])
}

// instruction writes a vector instruction by name. Its vector registers are
// already allocated, so avo need only see which address registers it reads.
func instruction(opcode string, operands ...operand.Op) {
	build.Instruction(&ir.Instruction{Opcode: opcode, Operands: operands, Inputs: operands})
}
