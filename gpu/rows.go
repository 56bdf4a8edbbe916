package gpu

import (
	"structs"

	"mobgpu/gpu/internal/driver"
)

// rows transforms a lattice along its last axis, between the oscillators' order and the panels.
type rows struct {
	transform
	kernel    driver.Function
	arguments rowArguments
}

// rowArguments mirrors RowArguments in cuda/convolution.cuh.
type rowArguments struct {
	_                    structs.HostLayout
	sweep                sweep
	inverse              int64
	from, to             columns
	fromPanels, toPanels int64
	rowLayout
}

// rowLayout says where some rows lie on either side.
type rowLayout struct {
	_                                   structs.HostLayout
	rowLength, count                    int64
	firstPanel, panelCount, panelStride int64
	positions                           driver.Pointer
}

// rowEnd is what a sweep reads or writes.
type rowEnd struct {
	numbers  columns
	inPanels bool
}

// panelEnd returns the panels that begin at an address.
func (b *runner) panelEnd(first driver.Pointer) rowEnd {
	return rowEnd{columns{first, b.offset(first, b.plan.Lanes())}, true}
}

// queue takes rows from one end to the other. Between sweeps they lie in work, which must hold their padding.
func (r *rows) queue(api driver.API, layout rowLayout, inverse bool, from, work, to rowEnd) error {
	if layout.count == 0 {
		return nil
	}
	a, last := &r.arguments, len(r.sweeps)-1
	a.rowLayout, a.inverse = layout, flag(inverse)
	for k := range r.sweeps {
		next := work
		if k == last {
			next = to
		}
		if a.sweep = r.sweeps[k]; inverse {
			a.sweep = r.sweeps[last-k]
		}
		a.from, a.fromPanels, a.to, a.toPanels = from.numbers, flag(from.inPanels), next.numbers, flag(next.inPanels)
		patches := a.sweep.over(divideUp(layout.count, layout.rowLength))
		if err := api.Launch(r.kernel, patches, blockThreads, bytesOf(a)); err != nil {
			return err
		}
		from = next
	}
	return nil
}
