package gpu

import (
	"fmt"

	"mobgpu/gpu/internal/driver"
	"mobgpu/internal/base/host"
	"mobgpu/internal/core/backend"
	"mobgpu/model"
)

// The layout of cuda/layout.cuh.
const (
	blockThreads = 256
	tileBytes    = 16 * blockThreads
	tileSlices   = blockThreads / 32

	// maxStretch is the most tiles for one block. A thread then sums at most 2¹¹
	// float64 terms of up to 2⁵¹ each, which an int64 holds.
	maxStretch = 1024

	oldestCapability = 6
)

// New returns a back end for the plan on the GPU of the given index. Any
// goroutine may use it. It checks that the GPU has room before it allocates.
func New(plan *backend.Plan, device int) (backend.Backend, error) {
	h, err := find(device)
	if err != nil {
		return nil, err
	}
	if h.major < oldestCapability {
		return nil, fmt.Errorf("%v has compute capability %s, and %d.0 is needed: use a GPU from 2016 or later",
			h, h.Capability, oldestCapability)
	}
	c, err := h.acquire()
	if err != nil {
		return nil, fmt.Errorf("%v: %w", h, err)
	}
	b := &runner{
		plan: *plan, name: h.String(), context: c, api: h.api,
		arguments: newArguments(plan), slot: make([]backend.Sums, 1),
	}
	err = b.do(func() error {
		if err := b.findKernels(); err != nil {
			return err
		}
		if err := b.shapeGrid(h.multiprocessors); err != nil {
			return err
		}
		if err := b.allocate(); err != nil {
			return err
		}
		return b.uploadPositions()
	})
	if err != nil {
		_ = b.Close() // the first error is the cause
		return nil, err
	}
	return b, nil
}

func (b *runner) findKernels() error {
	p := &b.plan
	module, err := b.context.module(p.Arithmetic)
	if err != nil {
		return err
	}
	for name, kernel := range map[string]*driver.Function{
		"step_" + string(p.Coupling): &b.step, "measure_" + string(p.Coupling): &b.measure,
		"prepare_square": &b.prepare, "sum_bins": &b.sumBins,
	} {
		if *kernel, err = b.api.Function(module, fmt.Sprintf("%s_%s_%d", name, p.Update(), p.Precision())); err != nil {
			return err
		}
	}
	return nil
}

// tile returns the number of oscillators that a block takes at a time.
func (b *runner) tile() int64 { return tileBytes / b.plan.Width() }

// shapeGrid deals the tiles out evenly to as many blocks as the device holds at
// once, or to a multiple of that if their stretches would be too long.
func (b *runner) shapeGrid(multiprocessors int) error {
	occupancy, err := b.api.Occupancy(b.step, blockThreads)
	if err != nil {
		return err
	}
	resident, tiles := int64(max(1, occupancy*multiprocessors)), max(1, divideUp(b.plan.Count, b.tile()))
	waves := divideUp(tiles, resident*maxStretch)
	stretch := divideUp(tiles, resident*waves)
	b.blocks, b.arguments.stretch = int(divideUp(tiles, stretch)), stretch*b.tile()
	return nil
}

func divideUp(a, b int64) int64 { return (a + b - 1) / b }

// buffer is device memory that a plan needs, and the place for its address.
type buffer struct {
	address *driver.Pointer
	bytes   int64
}

func (b *runner) buffers() []buffer {
	p, a := &b.plan, b.arguments
	list := []buffer{
		{&b.totals, max((backend.MaxBatch+1)*sumsBytes, backend.MaxBins*pairBytes)},
		{&a.edges, (backend.MaxBins + 1) * 8},
	}
	padded := func(column backend.Column) int64 { return (p.Len(column) + b.tile()) * p.Width() }
	for column := range backend.ColumnCount {
		if p.Len(column) > 0 {
			list = append(list, buffer{&b.columns[column], padded(column)})
		}
	}
	switch p.Coupling {
	case model.CosineRing:
		list = append(list, buffer{&a.offsets, backend.Span * 2 * p.Width()}, buffer{&a.anchors, b.anchors() * 2 * p.Width()})
	case model.SquareRing:
		for part := range p.Parts() {
			list = append(list, buffer{&b.spare[part], padded(backend.State)})
		}
		list = append(list,
			buffer{&a.slices, divideUp(p.Count, b.tile()) * tileSlices * 16},
			buffer{&a.changes, int64(b.blocks) * pairBytes})
	}
	return list
}

func (b *runner) allocate() (err error) {
	buffers := b.buffers()
	var needed int64
	for _, buffer := range buffers {
		needed += buffer.bytes
	}
	if err := b.checkMemory(needed); err != nil {
		return err
	}
	for _, buffer := range buffers {
		if *buffer.address, err = b.api.Allocate(buffer.bytes); err != nil {
			return err
		}
		b.allocations = append(b.allocations, *buffer.address)
		if err := b.api.Zero(*buffer.address, buffer.bytes); err != nil {
			return err
		}
	}
	return nil
}

// checkMemory refuses a plan whose buffers the device cannot hold.
func (b *runner) checkMemory(needed int64) error {
	free, err := b.api.FreeMemory()
	if free = host.Overridden(free); err != nil || needed <= free {
		return err
	}
	tables := needed - b.plan.Bytes()
	cures := b.plan.Savings(func(p *backend.Plan) bool { return tables+p.Bytes() <= free })
	if needed <= host.FreeMemory() {
		cures = append(cures, "use the CPU")
	}
	return fmt.Errorf("the run needs %s of GPU memory, but %s", host.Bytes(needed), host.Shortage(free, cures...))
}

// anchors returns the number of spans that the range and its padding touch.
func (b *runner) anchors() int64 {
	return divideUp(b.plan.First%backend.Span+b.plan.Count+b.tile(), backend.Span)
}

// uploadPositions fills the cosine ring's two tables.
func (b *runner) uploadPositions() error {
	p := &b.plan
	if p.Coupling != model.CosineRing {
		return nil
	}
	table := func(to driver.Pointer, first, stride, count int64) error {
		values := make([]float64, 2*min(count, stagingLength/2))
		for at := int64(0); at < count; at += stagingLength / 2 {
			chunk := min(count-at, stagingLength/2)
			for k := range chunk {
				values[2*k], values[2*k+1] = p.Position(first + (at+k)*stride)
			}
			if err := b.upload(to+driver.Pointer(2*at*p.Width()), values[:2*chunk]); err != nil {
				return err
			}
		}
		return nil
	}
	if err := table(b.arguments.offsets, 0, 1, backend.Span); err != nil {
		return err
	}
	return table(b.arguments.anchors, p.First-p.First%backend.Span, backend.Span, b.anchors())
}
