package cpu

import (
	"mobgpu/cpu/internal/vector"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

const noGroup = -1

// worker is one thread's pipeline, with a tile's worth of scratch for each stage.
type worker[T exact.Float] struct {
	*machine[T]
	args vector.Tile[T]
	sums backend.Sums

	// The groups whose q is in args.V, and whose drive fills args.VX and args.VY.
	shared, filled int

	c, s, noise, zeros []T
	spare              [4][]T
	_                  [cacheLine]byte // keeps the next worker off this one's lines
}

func newWorker[T exact.Float](m *machine[T]) *worker[T] {
	w := &worker[T]{machine: m, shared: noGroup, filled: noGroup}
	w.args.Ratio, w.args.Shift = m.ratio, int64(m.plan.WindowShift)
	rows := []*[]T{
		&w.c, &w.s, &w.noise, &w.zeros, &w.args.VX, &w.args.VY, &w.args.Advance,
		&w.spare[0], &w.spare[1], &w.spare[2], &w.spare[3],
	}
	block := allocate[T](&m.memory, int64(len(rows))*tileSize)
	for i, row := range rows {
		*row = block[i*tileSize:][:tileSize]
	}
	return w
}

func (w *worker[T]) advanceChunk(chunk int) {
	first, end := w.state.chunk(chunk)
	if w.plan.Coupling == model.SquareRing {
		w.openWindow(w.state.tile(first).first)
	}
	for number := first; number < end; number++ {
		w.advanceTile(w.state.tile(number))
	}
	if !w.measureLater {
		w.next.chunkSums[chunk] = w.next.sumTiles(first, end)
	}
}

func (w *worker[T]) advanceTile(t tile) {
	a := &w.args
	a.X, a.Y = of(w.next.part(0), t), of(w.next.s, t)
	source := w.findKicks(t)
	a.C, a.S = w.points(w.state, t, w.c, w.s)
	a.Turns, a.Spin, a.Noise = of(w.state.turns, t), w.zeros, w.zeros
	if w.plan.HasSpin {
		a.Spin = of(w.spin, t)
	}
	noisy := w.plan.Sigma > 0
	if noisy {
		a.Noise = w.drawNoise(t)
	}
	if w.plan.Rational && w.step.travel {
		w.ops.Advance(a)
	}

	w.ops.Update[source][w.step.method](a)
	if w.plan.Rational && noisy {
		w.ops.Rotate(a.X, a.Y, a.Noise)
	}
	if w.step.travel {
		w.ops.Travel(of(w.whole, t), of(w.part, t), a.Advance, a.Noise)
	}
	if !w.measureLater {
		summed := w.plan.Rational && source == vector.Shared && !noisy && t.count == t.vectors
		w.measureTile(w.next, t, summed)
	}
}

// points returns Re z and Im z of a tile, in c and s unless the track holds them.
func (w *worker[T]) points(tr *track[T], t tile, c, s []T) ([]T, []T) {
	if tr.c != nil {
		return of(tr.c, t), of(tr.s, t)
	}
	c, s = c[:t.vectors], s[:t.vectors]
	w.ops.CosSin(c, s, of(tr.turns, t))
	return c, s
}

// drawNoise returns the tile's noise, in turns.
func (w *worker[T]) drawNoise(t tile) []T {
	oscillatorsPerBlock := 16 / w.plan.Width()
	for at := int64(0); at < int64(t.vectors); at += 2 * vector.MaxRandom {
		pairs := min(padded((int64(t.vectors)-at)/2), vector.MaxRandom)
		radius, angle := w.spare[0][:pairs], w.spare[0][vector.MaxRandom:]
		w.ops.Random(radius, angle, (w.plan.First+t.first+at)/oscillatorsPerBlock, &w.step.noise.Counter, &w.step.noise.Keys)
		w.ops.Normal(radius, angle, w.noise[at:], T(w.plan.Sigma))
	}
	return w.noise
}
