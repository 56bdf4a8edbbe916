package cpu

import (
	"mobgpu/internal/backend"
	"mobgpu/internal/exact"
	"mobgpu/model"
)

const noGroup = -1

// worker is one thread's pipeline, with a tile's worth of scratch for each stage.
type worker[T exact.Float] struct {
	*machine[T]
	sums   backend.Sums
	raw    [6]int64
	filled int // the group whose q fills qx, qy and den
	window [2]exact.Window

	c, s, qx, qy, den, cos, sin, advance, noise, zeros []T
	spare                                              [4][]T
}

func newWorker[T exact.Float](m *machine[T]) *worker[T] {
	w := &worker[T]{machine: m, filled: noGroup}
	rows := []*[]T{
		&w.c, &w.s, &w.qx, &w.qy, &w.den, &w.cos, &w.sin, &w.advance, &w.noise, &w.zeros,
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
		t := w.state.tile(number)
		w.findKicks(t)
		noise := w.drawNoise(t)
		if w.plan.Rational {
			w.updateRational(t, noise)
		} else {
			w.updateAtan2(t, noise)
		}
		if w.step.travel {
			w.ops.Travel(of(w.whole, t), of(w.part, t), w.advance, noise)
		}
		w.measureTile(w.next, t)
	}
	w.next.chunkSums[chunk] = w.next.sumTiles(first, end)
}

// drawNoise returns the tile's noise in turns: zeros if there is none.
func (w *worker[T]) drawNoise(t tile) []T {
	if w.plan.Sigma == 0 {
		return w.zeros
	}
	pairs := padded(int64(t.vectors / 2))
	radius, angle := w.spare[0][:pairs], w.spare[0][tileSize/2:]
	oscillatorsPerBlock := 16 / w.plan.Width()
	w.ops.Random(radius, angle, (w.plan.First+t.first)/oscillatorsPerBlock, &w.step.noise.Counter, &w.step.noise.Keys)
	w.ops.Normal(radius, angle, w.noise, T(w.plan.Sigma))
	return w.noise
}

func (w *worker[T]) updateAtan2(t tile, noise []T) {
	drift := noise
	if w.plan.HasSpin {
		if drift = of(w.spin, t); w.plan.Sigma > 0 {
			w.ops.Add(w.spare[0][:t.vectors], drift, noise)
			drift = w.spare[0]
		}
	}
	turns := of(w.state.parts[0], t)
	w.ops.CosSin(w.c[:t.vectors], w.s, turns)
	w.step.kick(of(w.next.parts[0], t), w.advance, turns, drift, w.c, w.s, w.qx, w.qy, w.den)
}

func (w *worker[T]) updateRational(t tile, noise []T) {
	c, s := of(w.state.parts[0], t), of(w.state.parts[1], t)
	x, y := of(w.next.parts[0], t), of(w.next.parts[1], t)
	if w.step.travel {
		w.step.kick(w.c[:t.vectors], w.advance, w.zeros, w.zeros, c, s, w.qx, w.qy, w.den)
	}
	if w.plan.HasSpin {
		w.ops.ReflectTilted(x, y, c, s, w.qx, w.qy, w.den, of(w.spin, t))
	} else {
		w.ops.Reflect(x, y, c, s, w.qx, w.qy, w.den, nil)
	}
	if w.plan.Sigma > 0 {
		w.ops.CosSin(w.c[:t.vectors], w.s, noise)
		w.ops.Multiply(x, y, w.c, w.s)
	}
}
