package cpu

import (
	"mobgpu/internal/backend"
	"mobgpu/model"
)

func (w *worker[T]) measureChunk(tr *track[T], chunk int) {
	first, end := tr.chunk(chunk)
	for number := first; number < end; number++ {
		t := tr.tile(number)
		if w.plan.Coupling == model.CosineRing {
			w.harmonic(t)
		}
		w.measureTile(tr, t)
	}
	tr.chunkSums[chunk] = tr.sumTiles(first, end)
}

// measureTile adds a tile to the worker's sums and to the track's index.
func (w *worker[T]) measureTile(tr *track[T], t tile) {
	c, s := w.points(of(tr.parts[0], t), of(tr.parts[1], t), w.c, w.s)
	clear(c[t.count:])
	clear(s[t.count:])
	if w.plan.Coupling == model.CosineRing {
		w.ops.Moments(c, s, w.cos, w.sin, &w.raw)
		add(&w.sums[1], w.raw[2], w.raw[3])
		add(&w.sums[2], w.raw[4], w.raw[5])
	} else {
		w.ops.Sum(c, s, &w.raw)
	}
	x, y := w.raw[0], w.raw[1]
	tr.tileSums[t.number] = [2]int64{x, y}
	if split := w.inFirstGroup(t); split < t.count {
		x1, y1 := w.sumFirst(split, c, s)
		add(&w.sums[1], x-x1, y-y1)
		x, y = x1, y1
	}
	add(&w.sums[0], x, y)
}

// points returns Re z and Im z of a stretch of state, using c and s if need be.
func (w *worker[T]) points(first, second, c, s []T) ([]T, []T) {
	if w.plan.Rational {
		return first, second
	}
	c, s = c[:len(first)], s[:len(first)]
	w.ops.CosSin(c, s, first)
	return c, s
}

// sumFirst sums the first n points of a tile, through a zero-padded copy.
func (w *worker[T]) sumFirst(n int, c, s []T) (x, y int64) {
	if n == 0 {
		return 0, 0
	}
	length := padded(int64(n))
	cutC, cutS := w.spare[0][:length], w.spare[1][:length]
	clear(cutC[copy(cutC, c[:n]):])
	clear(cutS[copy(cutS, s[:n]):])
	w.ops.Sum(cutC, cutS, &w.raw)
	return w.raw[0], w.raw[1]
}

// sumBelow returns the sum over a track's first n oscillators, from its index.
func (w *worker[T]) sumBelow(tr *track[T], n int64) backend.Pair {
	if n == tr.count {
		return tr.before[len(tr.chunkSums)]
	}
	t := tr.tile(int((n + tr.skew) / tileSize))
	chunk := t.number / tr.chunkTiles
	sum := tr.sumTiles(chunk*tr.chunkTiles, t.number)
	if rest := n - t.first; rest > 0 {
		t.vectors = int(padded(rest))
		c, s := w.points(of(tr.parts[0], t), of(tr.parts[1], t), w.c, w.s)
		x, y := w.sumFirst(int(rest), c, s)
		add(&sum, x, y)
	}
	return sum.Plus(tr.before[chunk])
}
