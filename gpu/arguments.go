package gpu

import (
	"math"
	"structs"
	"unsafe"

	"mobgpu/gpu/internal/driver"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
)

// arguments is the one parameter of every kernel. It mirrors Arguments in
// cuda/arguments.cuh, which explains the fields.
type arguments struct {
	_ structs.HostLayout

	first, count, stretch int64

	state, next                columns
	spin, wholeTurns, partTurn driver.Pointer
	before, after              driver.Pointer

	mix   [3][3]float64
	kappa complex128

	saturates, degree int64
	ratio             [2 * (exact.MaxGainDegree + 1)]number

	sigma  number
	stream exact.Stream

	split int64

	offsets, anchors driver.Pointer

	lead, lag, behindCount, wholeRing int64
	ahead, behind                     columns
	windowShift                       int64
	windowGain                        [2]number
	slices, changes                   driver.Pointer

	edges driver.Pointer
	bins  int64
}

// columns are the one or two parts of a state.
type columns [2]driver.Pointer

// number is a value of the working precision, in the low bytes of a word.
type number uint64

// newArguments fills in all that the plan alone decides.
func newArguments(p *backend.Plan) *arguments {
	encode := func(x float64) number {
		if p.Single {
			return number(math.Float32bits(float32(x)))
		}
		return number(math.Float64bits(x))
	}
	a := &arguments{
		first: p.First, count: p.Count, mix: p.Mix, kappa: p.Kappa,
		degree: int64(len(p.Ratio)/2 - 1), sigma: encode(p.Sigma), split: p.N1 - p.First,
		lead: min(p.Radius+1, p.Count), lag: min(p.Radius, p.Count), behindCount: p.Len(backend.Behind),
		windowShift: int64(p.WindowShift),
		windowGain:  [2]number{encode(real(p.WindowGain)), encode(imag(p.WindowGain))},
	}
	for k, coefficient := range p.Ratio {
		a.ratio[k] = encode(coefficient)
	}
	if p.Saturates {
		a.saturates = 1
	}
	if !p.Partial() {
		a.wholeRing, a.behindCount = 1, p.N
	}
	return a
}

func (a *arguments) bytes() []byte { return driver.Bytes(unsafe.Slice(a, 1)) }
