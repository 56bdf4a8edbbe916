package cpu

import (
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
	"mobgpu/internal/core/vector"
)

// field is a backend.Field on the processor. Each kind has a file of its own.
type field[T exact.Float] interface {
	// prepare takes in the field of the pass under way.
	prepare(totals backend.Sums)
	// longestDrives bounds the sum of the lengths of an oscillator's drives in that pass.
	longestDrives() float64
	// source sets up args for one of a tile's kicks, and says where primitives find it.
	source(w *worker[T], t tile, kick int) vector.Source
	// tally adds the points in args.X and args.Y to the worker's sums, and leaves their
	// total in args.Sums. If they are summed, a primitive has left their sums there.
	tally(w *worker[T], t tile, summed bool)
}

func newField[T exact.Float](m *machine[T]) field[T] {
	switch f := m.plan.Field.(type) {
	case *backend.Cosine:
		return newCosine(m)
	case *backend.Window:
		return newWindow(m, f)
	case *backend.Stencil:
		return newStencil(m, f)
	case *backend.Convolution:
		return newConvolution(m, f)
	case *backend.Network:
		return newNetwork(m, f)
	}
	return newPopulations(m)
}

// ScratchBytes returns about how much memory a back end takes beyond [backend.Plan.Bytes].
func ScratchBytes(p *backend.Plan, threads int) int64 {
	switch f := p.Field.(type) {
	case *backend.Convolution:
		return convolutionScratch(p, f, threads)
	case *backend.Network:
		return networkScratch(p, f, threads)
	}
	return 0
}

// nodeWriter is a field that can write out a kick's V(node) for each oscillator of a tile.
type nodeWriter[T exact.Float] interface {
	writeNode(w *worker[T], t tile, kick, node int, vx, vy []T)
}

// writeDrive gives a kick its drive the long way, which suits every case.
func (w *worker[T]) writeDrive(f nodeWriter[T], t tile, kick int) vector.Source {
	a, top := &w.args, w.pass.Kicks[kick].Top
	vx, vy := w.vx[:t.vectors], w.vy[:t.vectors]
	f.writeNode(w, t, kick, top, vx, vy)
	for node := top - 1; node >= 0; node-- {
		ax, ay := w.spare[2][:t.vectors], w.spare[3][:t.vectors]
		f.writeNode(w, t, kick, node, ax, ay)
		w.ops.Unturn(vx, vy, a.LeadC, a.LeadS, ax, ay)
	}
	return w.giveDrive(vx, vy)
}

func (w *worker[T]) giveDrive(vx, vy []T) vector.Source {
	if w.args.VX, w.args.VY = vx, vy; w.pass.Saturates {
		w.ops.Saturate(vx, vy)
	}
	return vector.Given
}

// needsDrive reports whether the pass's primitives must have their drives written out.
func (m *machine[T]) needsDrive() bool { return m.pass.Saturates || m.direct && m.pass.travel }

// fill doubles a short start by copying, which the runtime does in vectors.
func fill[T exact.Float](dst []T, x T) {
	done := min(16, len(dst))
	for i := range done {
		dst[i] = x
	}
	for done < len(dst) {
		done += copy(dst[done:], dst[:done])
	}
}
