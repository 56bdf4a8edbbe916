package cpu

import (
	"mobgpu/cpu/internal/vector"
	"mobgpu/internal/core/backend"
	"mobgpu/model"
)

func (w *worker[T]) measureChunk(tr *track[T], chunk int) {
	first, end := tr.chunk(chunk)
	for number := first; number < end; number++ {
		w.measureTile(tr, tr.tile(number), false)
	}
	tr.chunkSums[chunk] = tr.sumTiles(first, end)
}

// measureTile adds a tile's new state to the worker's sums and to the track's
// index. If it is summed, the update has left the sum in args.
func (w *worker[T]) measureTile(tr *track[T], t tile, summed bool) {
	a := &w.args
	if !summed {
		w.sumTile(tr, t)
	}
	if w.plan.Coupling == model.CosineRing {
		add(&w.sums[1], a.Sums[2], a.Sums[3])
		add(&w.sums[2], a.Sums[4], a.Sums[5])
	}
	x, y := a.Sums[0], a.Sums[1]
	tr.tileSums[t.number] = [2]int64{x, y}
	if split := w.inFirstGroup(t); split < t.count {
		x1, y1 := w.sumFirst(split, a.X, a.Y)
		add(&w.sums[1], x-x1, y-y1)
		x, y = x1, y1
	}
	add(&w.sums[0], x, y)
}

// sumTile leaves a tile's points and their sums in args.
func (w *worker[T]) sumTile(tr *track[T], t tile) {
	a := &w.args
	if a.X, a.Y = w.points(tr, t, w.c, w.s); tr.keepsPoints() {
		w.ops.CosSin(a.X, a.Y, of(tr.turns, t))
	}
	if t.count < t.vectors {
		clear(a.X[t.count:])
		clear(a.Y[t.count:])
	}
	if w.plan.Coupling == model.CosineRing {
		w.locate(t)
		w.ops.Moments(a)
	} else {
		w.ops.Sum(a)
	}
}

// sumFirst sums the first n points of a tile: whole vectors, then a zero-padded copy of the rest.
func (w *worker[T]) sumFirst(n int, c, s []T) (x, y int64) {
	a, whole := &w.args, n-n%vector.Multiple
	if whole > 0 {
		a.X, a.Y = c[:whole], s
		w.ops.Sum(a)
		x, y = a.Sums[0], a.Sums[1]
	}
	if whole < n {
		a.X, a.Y = w.spare[0][:vector.Multiple], w.spare[1][:vector.Multiple]
		clear(a.X[copy(a.X, c[whole:n]):])
		clear(a.Y[copy(a.Y, s[whole:n]):])
		w.ops.Sum(a)
		x, y = x+a.Sums[0], y+a.Sums[1]
	}
	return x, y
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
		c, s := w.points(tr, t, w.c, w.s)
		x, y := w.sumFirst(int(rest), c, s)
		add(&sum, x, y)
	}
	return sum.Plus(tr.before[chunk])
}
