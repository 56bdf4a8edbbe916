package cpu

import (
	"mobgpu/internal/backend"
	"mobgpu/internal/exact"
)

// tileSize equals the span, so that a tile of the cosine ring has one anchor.
const tileSize = backend.Span

// track is a row of oscillators, with an index of their sums from which the sum
// over any stretch follows at a fixed cost. Windows and bins need that.
type track[T exact.Float] struct {
	parts      [2][]T
	count      int64
	skew       int64 // tiles align with the global index, so the first may be short
	chunkTiles int

	tileSums  [][2]int64
	chunkSums []backend.Pair
	before    []backend.Pair // the sum of all earlier chunks, once accumulate has run
}

func (m *machine[T]) newTrack(column backend.Column) *track[T] {
	t := &track[T]{parts: [2][]T{m.newColumn(column), m.newColumn(column + 1)}, count: m.plan.Len(column)}
	if column == backend.State {
		t.skew = m.plan.First % tileSize
	}
	t.chunkTiles = maxChunkTiles
	if threads := len(m.workers); threads > 1 {
		t.chunkTiles = min(max(1, t.tiles()/(threads*chunksPerThread)), maxChunkTiles)
	}
	t.tileSums = make([][2]int64, t.tiles())
	t.chunkSums = make([]backend.Pair, (t.tiles()+t.chunkTiles-1)/t.chunkTiles)
	t.before = make([]backend.Pair, len(t.chunkSums)+1)
	return t
}

// tile is a stretch of a track.
type tile struct {
	number  int
	first   int64
	count   int // of oscillators
	vectors int // count, padded
}

func (t *track[T]) tiles() int { return int((t.skew + t.count + tileSize - 1) / tileSize) }

func (t *track[T]) tile(number int) tile {
	start := int64(number)*tileSize - t.skew
	first := max(start, 0)
	count := min(start+tileSize, t.count) - first
	return tile{number, first, int(count), int(padded(count))}
}

// chunk returns the numbers of a chunk's tiles.
func (t *track[T]) chunk(number int) (first, end int) {
	first = number * t.chunkTiles
	return first, min(first+t.chunkTiles, len(t.tileSums))
}

func (t *track[T]) accumulate() {
	for chunk, sum := range t.chunkSums {
		t.before[chunk+1] = t.before[chunk].Plus(sum)
	}
}

// sumTiles returns the sum over some tiles of one chunk.
func (t *track[T]) sumTiles(first, end int) (sum backend.Pair) {
	for _, s := range t.tileSums[first:end] {
		add(&sum, s[0], s[1])
	}
	return sum.Plus(backend.Pair{})
}

// add leaves the carries for a later Plus to settle.
func add(sum *backend.Pair, x, y int64) {
	sum[0].Hi += x >> 32
	sum[0].Lo += x & (1<<32 - 1)
	sum[1].Hi += y >> 32
	sum[1].Lo += y & (1<<32 - 1)
}

// of returns a tile's part of a column, or nil if there is no such column.
func of[T exact.Float](column []T, t tile) []T {
	if column == nil {
		return nil
	}
	return column[t.first:][:t.vectors]
}
