package cpu

import (
	"mobgpu/internal/backend"
	"mobgpu/internal/exact"
)

// The square ring: each chunk finds its first window from the tracks' indices,
// and slides it from there. The sums are integers, so nothing drifts.

func (m *machine[T]) prepareWindows() {
	m.state.accumulate()
	if m.plan.Partial() {
		for _, halo := range [...]*track[T]{m.ahead, m.behind} {
			m.measure(halo)
			halo.accumulate()
		}
		return
	}
	w, radius, n := m.workers[0], m.plan.Radius, m.plan.N
	m.step.window = w.sumBelow(m.state, radius+1).Plus(w.sumBelow(m.state, n)).Minus(w.sumBelow(m.state, n-radius))
}

// neighbour returns the run that enters or leaves the window after oscillator i.
func (w *worker[T]) neighbour(entering bool, i int64) backend.Run {
	if entering {
		return w.plan.Entering(i)
	}
	return w.plan.Leaving(i)
}

// openWindow centres the worker's window on oscillator i.
func (w *worker[T]) openWindow(i int64) {
	sum := w.step.window.Plus(w.sumNeighbours(true, i)).Minus(w.sumNeighbours(false, i))
	for part := range sum {
		w.window[part] = exact.NewWindow(sum[part], w.plan.WindowShift)
	}
}

// sumNeighbours sums all that enter, or leave, in the window's first n moves.
func (w *worker[T]) sumNeighbours(entering bool, n int64) (sum backend.Pair) {
	for i := int64(0); i < n; {
		run := w.neighbour(entering, i)
		tr, count := w.track(run.Column), min(run.End-run.At, n-i)
		sum = sum.Plus(w.sumBelow(tr, run.At+count)).Minus(w.sumBelow(tr, run.At))
		i += count
	}
	return sum
}

// slideWindow leaves the tile's drive in qx and qy.
func (w *worker[T]) slideWindow(t tile) {
	inC, inS := w.neighbours(true, t, w.spare[0], w.spare[1])
	outC, outS := w.neighbours(false, t, w.spare[2], w.spare[3])
	x, y, shift := &w.window[0], &w.window[1], int64(w.plan.WindowShift)
	x.Quotient, x.Remainder = w.ops.Window(w.qx[:t.vectors], inC, outC, x.Quotient, x.Remainder, shift)
	y.Quotient, y.Remainder = w.ops.Window(w.qy[:t.vectors], inS, outS, y.Quotient, y.Remainder, shift)
	w.ops.Scale(w.qx[:t.vectors], w.qy, T(real(w.plan.WindowGain)), T(imag(w.plan.WindowGain)))
}

// neighbours returns the points that enter or leave over a tile, using c and s if need be.
func (w *worker[T]) neighbours(entering bool, t tile, c, s []T) ([]T, []T) {
	if run := w.neighbour(entering, t.first); run.End-run.At >= int64(t.vectors) {
		parts := &w.track(run.Column).parts
		t.first = run.At
		return w.points(of(parts[0], t), of(parts[1], t), c, s)
	}
	for part, dst := range [][]T{c, s}[:w.plan.Parts()] {
		for i := 0; i < t.count; {
			run := w.neighbour(entering, t.first+int64(i))
			i += copy(dst[i:t.count], w.track(run.Column).parts[part][run.At:run.End])
		}
		clear(dst[t.count:t.vectors])
	}
	return w.points(c[:t.vectors], s[:t.vectors], c, s)
}
