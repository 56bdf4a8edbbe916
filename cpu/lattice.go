package cpu

import (
	"errors"

	"mobgpu/internal/core/exact"
)

// readableField is a field that the back end itself must read out.
type readableField[T exact.Float] interface {
	convolve(raw bool)
	readField(w *worker[T], at int64, dst []float64)
}

// bandField is a field that works on each chunk of a walk over the state, before its tiles and after them.
type bandField[T exact.Float] interface {
	enterBand(w *worker[T], first, count int64)
	leaveBand(w *worker[T], first, count int64)
}

var errNotReadable = errors.New("the plan's field is neither a lattice's nor a network's")

func (m *machine[T]) Convolve(raw bool) error {
	f, ok := m.field.(readableField[T])
	if !ok {
		return errNotReadable
	}
	f.convolve(raw)
	return nil
}

func (m *machine[T]) ReadField(at int64, dst []float64) error {
	f, ok := m.field.(readableField[T])
	if !ok {
		return errNotReadable
	}
	const share = 1 << 16 // numbers for a thread at a time
	m.pool.Run((len(dst)+share-1)/share, false, func(w, k int) {
		f.readField(m.workers[w], at+int64(k*share/2), dst[k*share:min((k+1)*share, len(dst))])
	})
	return nil
}

func interleave[T exact.Float](dst []float64, x, y []T) {
	for i := range x {
		dst[2*i], dst[2*i+1] = float64(x[i]), float64(y[i])
	}
}
