package cpu

import (
	"math"

	"mobgpu/cpu/internal/vector"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
)

// stencil is the field of a lattice with a small kernel. It cuts a tile into runs over which
// every tap reads consecutive points.
type stencil[T exact.Float] struct {
	*machine[T]
	*backend.Stencil
	work    []tapWork[T] // for each worker
	general *stored[T]   // nil for a direct step
	store   job[T]
}

type tapWork[T exact.Float] struct {
	sources [2 * backend.MaxTaps][]T
	weights [2 * backend.MaxTaps]T
	x, y    []T
}

func newStencil[T exact.Float](m *machine[T], field *backend.Stencil) field[T] {
	f := &stencil[T]{machine: m, Stencil: field, work: make([]tapWork[T], len(m.workers))}
	for i := range f.work {
		f.work[i].x, f.work[i].y = allocate[T](&m.memory, tileSize+vector.StencilSlack), allocate[T](&m.memory, tileSize+vector.StencilSlack)
	}
	if m.direct {
		if m.measureLater = true; !m.rational { // the points then serve the kick too
			m.state.c, m.state.s = m.points.c, m.points.s
		}
		return f
	}
	f.store = func(w *worker[T], t tile) {
		x, y := f.sum(w, t, false)
		drives := &f.general.drives[f.pass.number]
		copy(of(drives[0], t), x)
		copy(of(drives[1], t), y)
	}
	f.general = newStored(m, func(_, _ []T) { m.walkOver(m.points, !m.walk.backwards, f.store) })
	return f
}

func (f *stencil[T]) prepare(totals backend.Sums) {
	if f.general != nil {
		f.general.prepare(totals)
	}
}

func (*stencil[T]) convolve(bool)          {}
func (*stencil[T]) longestDrives() float64 { return math.Inf(1) }

func (f *stencil[T]) source(w *worker[T], t tile, kick int) vector.Source {
	if f.general != nil {
		return f.general.source(w, t, kick)
	}
	return w.giveDrive(f.sum(w, t, false))
}

func (*stencil[T]) tally(w *worker[T], t tile, summed bool) { w.tallyGroups(t, summed, w.sums) }

// sum returns a tile's drives or, raw, its field.
func (f *stencil[T]) sum(worker *worker[T], t tile, raw bool) (x, y []T) {
	w, site := &f.work[worker.number], f.Sides.Split(f.plan.First+t.first)
	for done := 0; done < t.count; {
		taps, run := 0, min(int64(t.count-done), f.Sides[2]-site[2])
		for i := range f.Taps {
			tap := &f.Taps[i]
			distance, same, exists := f.Neighbour(site, tap)
			if run = min(run, same); !exists {
				continue
			}
			tr, at := f.locate(t.first + int64(done) + distance)
			weight := tap.Gain
			if raw {
				weight = tap.Weight
			}
			w.sources[taps], w.sources[taps+1], w.weights[taps], w.weights[taps+1] = tr.c[at:], tr.s[at:], T(real(weight)), T(imag(weight))
			taps, run = taps+2, min(run, tr.count-at)
		}
		if x, y := w.x[done:][:run], w.y[done:][:run]; taps > 0 {
			f.ops.Stencil(x, y, w.sources[:taps], w.weights[:taps])
		} else {
			clear(x)
			clear(y)
		}
		done, site[2] = done+int(run), site[2]+run
		for axis := 2; axis > 0 && site[axis] == f.Sides[axis]; axis-- {
			site[axis-1], site[axis] = site[axis-1]+1, 0
		}
	}
	clear(w.x[t.count:t.vectors])
	clear(w.y[t.count:t.vectors])
	return w.x[:t.vectors], w.y[:t.vectors]
}

// locate finds the point at an index that may lie outside the range.
func (f *stencil[T]) locate(i int64) (*track[T], int64) {
	count := f.points.count
	switch {
	case i >= 0 && i < count:
		return f.points, i
	case !f.plan.Partial():
		return f.points, (i + count) % count
	case i < 0:
		return f.behind, f.behind.count + i
	}
	return f.ahead, i - count
}

func (f *stencil[T]) readField(w *worker[T], at int64, dst []float64) {
	for len(dst) > 0 {
		count := min(len(dst)/2, tileSize)
		x, y := f.sum(w, tile{first: at, count: count, vectors: count}, true)
		interleave(dst, x, y)
		dst, at = dst[2*count:], at+int64(count)
	}
}
