package cpu

import (
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
)

// The square ring: each chunk finds its first window from the tracks' indices,
// and slides it from there. The sums are integers, so nothing drifts.

func (m *machine[T]) prepareWindows() {
	m.state.accumulate()
	if m.plan.Partial() {
		for _, halo := range [...]*track[T]{m.ahead, m.behind} {
			m.measure(halo, false)
			halo.accumulate()
		}
		m.collect(new(backend.Sums)) // the halos' sums are in their indices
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
		window := exact.NewWindow(sum[part], w.plan.WindowShift)
		w.args.Quotient[part], w.args.Remainder[part] = window.Quotient, window.Remainder
	}
	w.args.V[0], w.args.V[1] = T(real(w.plan.WindowGain)), T(imag(w.plan.WindowGain))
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

// slideWindow writes out a tile's drive.
func (w *worker[T]) slideWindow(t tile) {
	a := &w.args
	a.InC, a.InS = w.neighbours(true, t, w.spare[0], w.spare[1])
	a.OutC, a.OutS = w.neighbours(false, t, w.spare[2], w.spare[3])
	w.ops.Slide(a)
}

// neighbours returns the points that enter or leave over a tile, using c and s if need be.
func (w *worker[T]) neighbours(entering bool, t tile, c, s []T) ([]T, []T) {
	if run := w.neighbour(entering, t.first); run.End-run.At >= int64(t.vectors) {
		t.first = run.At
		return w.points(w.track(run.Column), t, c, s)
	}
	c, s = c[:t.vectors], s[:t.vectors]
	for i := 0; i < t.count; {
		run := w.neighbour(entering, t.first+int64(i))
		if tr := w.track(run.Column); tr.c != nil {
			copy(s[i:t.count], tr.s[run.At:run.End])
			i += copy(c[i:t.count], tr.c[run.At:run.End])
		} else {
			i += copy(c[i:t.count], tr.turns[run.At:run.End])
		}
	}
	clear(c[t.count:])
	if clear(s[t.count:]); w.state.c == nil {
		w.ops.CosSin(c, s, c)
	}
	return c, s
}
