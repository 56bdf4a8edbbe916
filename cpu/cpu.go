// Package cpu is mobgpu's back end for processors: pure Go, with AVX2 and
// AVX-512 chosen at run time. Programs reach it through package mobgpu.
//
// A step runs each tile of oscillators, small enough for a core's cache, through a
// short pipeline of vector primitives, and takes the next step's sums on the way.
package cpu

import (
	"fmt"
	"slices"
	"strings"

	"mobgpu/cpu/internal/pool"
	"mobgpu/cpu/internal/vector"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

const (
	// A tile is long enough to hide the cost of calling a primitive, and short enough
	// for the next primitive to find it in the core's own cache.
	tileSize = vector.MaxLength
	// Chunks are what threads share out: several each, but not so small that it costs.
	chunksPerThread    = 4
	maxChunkTiles      = 4
	maxOrbitChunkTiles = 16
)

// InstructionSets returns the instruction sets that this processor runs, fastest
// first, out of "avx512", "avx2" and "portable".
func InstructionSets() []string { return vector.Supported() }

// New returns a back end that uses the given number of threads.
func New(plan *backend.Plan, threads int, isa string) (backend.Backend, error) {
	if !slices.Contains(InstructionSets(), isa) {
		return nil, fmt.Errorf("this processor does not run %q: use %s", isa, strings.Join(InstructionSets(), " or "))
	}
	threads = max(1, threads)
	if plan.Single {
		return newMachine[float32](plan, threads, isa)
	}
	return newMachine[float64](plan, threads, isa)
}

// machine is the back end in one precision.
type machine[T exact.Float] struct {
	plan    *backend.Plan
	ops     vector.Set[T]
	ratio   exact.Ratio[T]
	memory  memory
	pool    *pool.Pool
	workers []*worker[T]

	// On the square ring, neighbours need the old points until the whole step is done.
	// If those are kept beside the phases, a later pass renews them. Otherwise the
	// step writes to a second track. Everywhere else, next is state itself.
	measureLater               bool
	state, next, ahead, behind *track[T]
	spin, whole, part          []T
	spanCos, spanSin           []T // cosine ring: positions relative to an anchor
	anchors                    []T // in pairs

	step                     step[T]
	measuring                *track[T]
	advanceChunk, measureJob func(worker, chunk int)
}

func newMachine[T exact.Float](plan *backend.Plan, threads int, isa string) (backend.Backend, error) {
	m := &machine[T]{plan: plan, ops: *vector.For[T](isa), pool: pool.New(threads)}
	if plan.Single && plan.WindowShift > vector.MaxShift32 {
		m.ops.Slide = vector.For[T](vector.Portable).Slide
	}
	for _, c := range plan.Ratio {
		m.ratio = append(m.ratio, T(c))
	}
	for range threads {
		m.workers = append(m.workers, newWorker(m))
	}
	m.advanceChunk = func(w, place int) { m.workers[w].advanceChunk(m.state.chunkAt(place)) }
	m.measureJob = func(w, place int) { m.workers[w].measureChunk(m.measuring, m.measuring.chunkAt(place)) }

	m.state, m.ahead, m.behind = m.newTrack(backend.State), m.newTrack(backend.Ahead), m.newTrack(backend.Behind)
	m.next = m.state
	m.spin, m.whole, m.part = m.newColumn(backend.Spin), m.newColumn(backend.WholeTurns), m.newColumn(backend.PartTurn)
	switch plan.Coupling {
	case model.SquareRing:
		if m.measureLater = m.state.keepsPoints(); !m.measureLater {
			m.next = m.newTrack(backend.State)
		}
	case model.CosineRing:
		m.placeOnRing()
	}
	if err := m.memory.err; err != nil {
		m.Close()
		return nil, fmt.Errorf("allocating %d bytes for the oscillators: %w: lower n or use float32", plan.Bytes(), err)
	}
	return m, nil
}

// newColumn pads a column to whole vectors. The padding is stepped, but never summed.
func (m *machine[T]) newColumn(column backend.Column) []T {
	return allocate[T](&m.memory, padded(m.plan.Len(column)))
}

func padded(n int64) int64 { return (n + vector.Multiple - 1) &^ (vector.Multiple - 1) }

func (m *machine[T]) placeOnRing() {
	position := func(j int64) (T, T) {
		cos, sin := m.plan.Position(j)
		return T(cos), T(sin)
	}
	m.spanCos, m.spanSin = allocate[T](&m.memory, backend.Span), allocate[T](&m.memory, backend.Span)
	for i := range min(int64(len(m.spanSin)), m.plan.N) { // none after a failed allocation
		m.spanCos[i], m.spanSin[i] = position(i)
	}
	start := m.plan.First - m.plan.First%backend.Span
	m.anchors = make([]T, 0, 2*(m.plan.Count/backend.Span+2))
	for j := start; j < m.plan.First+m.plan.Count; j += backend.Span {
		cos, sin := position(j)
		m.anchors = append(m.anchors, cos, sin)
	}
}

func (m *machine[T]) track(column backend.Column) *track[T] {
	return [...]*track[T]{m.state, m.ahead, m.behind}[column/2]
}

func (m *machine[T]) column(column backend.Column, at int64, n int) ([]T, error) {
	if at < 0 || at+int64(n) > m.plan.Len(column) {
		return nil, fmt.Errorf("%d values at %d lie outside column %d", n, at, column)
	}
	if column < backend.Spin {
		return m.track(column).part(column % 2)[at:][:n], nil
	}
	return [...][]T{m.spin, m.whole, m.part}[column-backend.Spin][at:][:n], nil
}

func (m *machine[T]) Write(column backend.Column, at int64, values []float64) error {
	dst, err := m.column(column, at, len(values))
	convert(dst, values)
	return err
}

func (m *machine[T]) Read(column backend.Column, at int64, values []float64) error {
	src, err := m.column(column, at, len(values))
	convert(values[:len(src)], src)
	return err
}

func convert[To, From exact.Float](dst []To, src []From) {
	if same, ok := any(&src).(*[]To); ok {
		copy(dst, *same)
		return
	}
	for i := range dst {
		dst[i] = To(src[i])
	}
}

func (m *machine[T]) Close() error {
	m.pool.Close()
	return m.memory.release()
}
