package main

import (
	"fmt"
	"log"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// prefetchDistance is how far ahead of a streamed slice the L2 cache is warmed, in bytes.
const prefetchDistance = 8192

// kernel records the body of a loop over the vectors of its slice arguments.
type kernel struct {
	target
	steps     []step
	lastStage int
	handovers []handover
	inFlight  int
	labels    int
	lag       int          // of the stage being written, behind offset
	tile      reg.Register // the address of the argument, if that is a vector.Tile
	carried   []*value     // live across iterations
	pointers  map[string]reg.Register
	offset    reg.Register // in bytes
	before    []func()
	after     []func()

	fixedOffset operand.Mem // what sumFixed starts each lane from
}

// value is the result of a step, with a register for each vector in flight.
// A shared value has one register for all of them.
type value struct {
	shared    bool
	fetch     func(dst operand.Op) // for constants and scalars, which are fetched at each use
	stage     int
	lastUse   int
	registers []int
}

// step is one operation. emit writes it for vector i of those in flight.
type step struct {
	results, args []*value
	stage, rank   int
	// A step may write its result over any argument that it uses last. If it is
	// destructive it must, and the emitter makes a copy if there is none.
	destructive bool
	emit        func(i int, results, args []operand.Op)
	// emitAll replaces emit for a step that spans the vectors and shares no register.
	emitAll func(results, args [][]operand.Op, spare operand.Op)
}

// record adds a step with one result, which is shared if all its arguments are.
func (k *kernel) record(s step) *value {
	result := &value{shared: len(s.args) > 0}
	for _, arg := range s.args {
		result.shared = result.shared && arg.shared
	}
	s.results = []*value{result}
	k.append(s)
	return result
}

func (k *kernel) append(s step) {
	s.stage = k.lastStage
	k.steps = append(k.steps, s)
}

// argument returns a parameter, or a field of the tile if that is the only one.
func (k *kernel) argument(name string) gotypes.Component {
	if k.tile != nil {
		return build.Param("t").Dereference(k.tile).Field(name)
	}
	return build.Param(name)
}

// length loads the length of the first slice.
func (k *kernel) length() reg.Register {
	if k.tile != nil {
		return build.Load(k.argument("X").Len(), build.GP64())
	}
	return build.Load(build.ParamIndex(0).Len(), build.GP64())
}

func address(c gotypes.Component) operand.Mem {
	resolved, err := c.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return resolved.Addr
}

// pointer returns a register that holds a slice's or a pointer's address.
func (k *kernel) pointer(name string) reg.Register {
	if k.pointers == nil {
		k.pointers = map[string]reg.Register{}
	}
	if k.pointers[name] == nil {
		component := k.argument(name)
		if _, err := component.Resolve(); err != nil {
			component = component.Base()
		}
		k.pointers[name] = build.Load(component, build.GP64())
	}
	return k.pointers[name]
}

func (k *kernel) vectorAt(base reg.Register, i int) operand.Mem {
	return operand.Mem{Base: base, Index: k.offset, Scale: 1, Disp: i*k.bytes - k.lag}
}

func (k *kernel) load(name string) *value { return k.loadAhead(name, false) }

// stream loads from a slice that may lie in main memory.
func (k *kernel) stream(name string) *value { return k.loadAhead(name, true) }

func (k *kernel) loadAhead(name string, prefetch bool) *value {
	base := k.pointer(name)
	return k.record(step{emit: func(i int, results, _ []operand.Op) {
		instruction("VMOVUPS", k.vectorAt(base, i), results[0])
		if prefetch {
			k.warm(base, i)
		}
	}})
}

// prefetch warms the cache for a slice that is written but not read.
func (k *kernel) prefetch(name string) {
	base := k.pointer(name)
	k.append(step{emit: func(i int, _, _ []operand.Op) { k.warm(base, i) }})
}

func (k *kernel) warm(base reg.Register, i int) {
	if i*k.bytes%64 == 0 {
		build.PREFETCHT1(k.vectorAt(base, i).Offset(prefetchDistance))
	}
}

func (k *kernel) store(name string, v *value) {
	base := k.pointer(name)
	k.append(step{args: []*value{v}, emit: func(i int, _, args []operand.Op) {
		instruction("VMOVUPS", args[0], k.vectorAt(base, i))
	}})
}

// broadcast returns the number of the given width at an address, in every lane.
func broadcast(bits int, at operand.Mem) *value {
	return &value{shared: true, fetch: func(dst operand.Op) {
		instruction(map[int]string{32: "VBROADCASTSS", 64: "VBROADCASTSD"}[bits], at, dst)
	}}
}

// scalar returns a parameter of a lane's width.
func (k *kernel) scalar(name string) *value {
	return broadcast(k.bits, address(build.Param(name)))
}

// element returns entry i of an array of 32-bit words.
func (k *kernel) element(name string, i int) *value {
	return broadcast(32, operand.Mem{Base: k.pointer(name), Disp: 4 * i})
}

// field returns a number of the tile, or with an index an entry of one of its arrays.
func (k *kernel) field(name string, index ...int) *value {
	c := k.argument(name)
	for _, i := range index {
		c = c.Index(i)
	}
	return broadcast(k.bits, address(c))
}

func (k *kernel) bitsOf(x float64) uint64 {
	if k.bits == 32 {
		return uint64(math.Float32bits(float32(x)))
	}
	return math.Float64bits(x)
}

func (k *kernel) number(x float64) *value { return k.word(k.bitsOf(x)) }
func (k *kernel) word(w uint64) *value    { return broadcast(k.bits, data(64, w)) }

// sequence returns the vector whose lane i holds at(i).
func (k *kernel) sequence(at func(i int) int) *value {
	words := make([]uint64, k.lanes())
	for i := range words {
		words[i] = uint64(at(i))
	}
	table := data(k.bits, words...)
	return &value{shared: true, fetch: func(dst operand.Op) { instruction("VMOVUPS", table, dst) }}
}

var symbols = map[string]operand.Mem{}

// data returns the address of read-only words, which all kernels share.
func data(bits int, words ...uint64) operand.Mem {
	key := fmt.Sprint(bits, words)
	if _, known := symbols[key]; !known {
		symbols[key] = build.GLOBL(fmt.Sprint("constant", len(symbols)), build.RODATA|build.NOPTR)
		for i, w := range words {
			if bits == 32 {
				build.DATA(4*i, operand.U32(w))
			} else {
				build.DATA(8*i, operand.U64(w))
			}
		}
	}
	return symbols[key]
}

// carry returns a shared value that starts as initial and outlives an iteration.
func (k *kernel) carry(initial *value) *value {
	v := &value{shared: true}
	k.carried = append(k.carried, v)
	k.before = append(k.before, func() { initial.fetch(k.register(v.registers[0])) })
	return v
}

// set gives a carried value a new, shared content.
func (k *kernel) set(carried, v *value) {
	k.append(step{args: []*value{v, carried}, emit: func(i int, _, args []operand.Op) {
		if i == 0 {
			instruction("VMOVAPS", args[0], args[1])
		}
	}})
}
