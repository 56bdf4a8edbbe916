// Package mobgpu simulates phase oscillators coupled by Möbius maps, on the CPU
// or on a CUDA GPU.
//
// Describe a system with package model, make a [Simulation] of it, step it, and
// read its order parameter, phases and fields. The results depend on the model,
// the precision and the update alone: every back end gives the same bits.
package mobgpu

import (
	"context"
	"unsafe"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/sim/engine"
	"mobgpu/model"
)

// ErrInvalid matches, through [errors.Is], the errors that bad arguments cause,
// as opposed to failures of the hardware.
var ErrInvalid = usage.ErrInvalid

// Backend is a kind of hardware.
type Backend string

// The back ends.
const (
	// Auto takes a GPU that passes a self-check, if N is at least 16,384, and otherwise the CPU.
	Auto Backend = engine.Auto
	CPU  Backend = engine.CPU
	// CUDA fails rather than fall back.
	CUDA Backend = engine.CUDA
)

// Update is a form of the map. The two agree to rounding, but not bit for bit.
type Update string

// The updates.
const (
	// Atan2 keeps the phase, and at large N takes half the memory.
	Atan2 Update = "atan2"
	// Rational keeps exp(iφ), and needs no trigonometry.
	Rational Update = "rational"
)

// Options say how to compute. The zero value is float64 and [Atan2] on the fastest hardware.
type Options struct {
	Precision int // 64 or 32
	Update    Update

	// The rest never change the result.
	Backend Backend
	Device  int    // the GPU's number
	Threads int    // 0 for all cores
	ISA     string // "avx512", "avx2" or "portable"; empty for the fastest
}

// Simulation is a model under way. It serves one goroutine at a time.
type Simulation struct{ engine *engine.Engine }

// New returns a simulation at step 0. It must be closed.
func New(ctx context.Context, m model.Model, o Options) (*Simulation, error) {
	arithmetic, err := engine.NewArithmetic(o.Precision, string(o.Update))
	if err != nil {
		return nil, err
	}
	hardware := engine.Hardware{Backend: string(o.Backend), Device: &o.Device, Threads: o.Threads, ISA: o.ISA}
	e, err := engine.Open(engine.Config{Model: m, Arithmetic: arithmetic, Hardware: hardware})
	if err != nil {
		return nil, err
	}
	if err := e.Start(ctx); err != nil {
		e.Close()
		return nil, err
	}
	return &Simulation{e}, nil
}

// Order is the mean of exp(iφ) after some steps. Its modulus is the order parameter R.
type Order struct {
	Step   int64
	Z      complex128 // over all oscillators
	Z1, Z2 complex128 // over each group of [model.TwoGroup], and otherwise 0
}

// Run takes more steps, and passes the order after each to observe, unless that
// is nil. Steps are taken in batches, so observe must not use the simulation.
//
// If ctx ends first, Run returns its error within a batch, and the simulation
// can go on from where [Simulation.Order] says that it stands.
func (s *Simulation) Run(ctx context.Context, steps int64, observe func(Order)) error {
	if steps < 0 {
		return usage.Errorf("steps is %d: it must not be negative", steps)
	}
	if observe == nil {
		return s.engine.Run(ctx, steps, nil)
	}
	return s.engine.Run(ctx, steps, func(o engine.Order) { observe(Order(o)) })
}

// Order returns the present step and order parameter.
func (s *Simulation) Order() Order { return Order(s.engine.Order()) }

// Phases fills dst with the phases from oscillator first on, in radians in [−π, π].
func (s *Simulation) Phases(dst []float64, first int64) error {
	if err := s.checkRange(len(dst), first); err != nil {
		return err
	}
	return s.engine.Phases().Read(dst, first)
}

// Field fills dst with the field U that each oscillator from first on now feels.
func (s *Simulation) Field(dst []complex128, first int64) error {
	if err := s.checkRange(len(dst), first); err != nil || len(dst) == 0 {
		return err
	}
	field, err := s.engine.Field()
	if err != nil {
		return err
	}
	return field.Read(unsafe.Slice((*float64)(unsafe.Pointer(&dst[0])), 2*len(dst)), first)
}

func (s *Simulation) checkRange(count int, first int64) error {
	if n := s.engine.Plan().N; first < 0 || first > n-int64(count) {
		return usage.Errorf("%d oscillators from number %d on do not lie within the %d that there are", count, first, n)
	}
	return nil
}

// Backend returns [CPU] or [CUDA] and, if [Auto] took the CPU, one line that says why.
func (s *Simulation) Backend() (b Backend, reason string) {
	choice := s.engine.Choice()
	return Backend(choice.Backend), choice.Reason
}

// Close frees the simulation's memory, threads and GPU. It may be called again.
func (s *Simulation) Close() error { return s.engine.Close() }
