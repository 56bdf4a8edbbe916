package cpu

import (
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

// keptPointsBytes is the most memory in which the ATAN2 update keeps the cosines
// and sines that a step's sums needed, for the next step's kick. A larger system
// computes them again, which costs less than it would to fetch them from main memory.
var keptPointsBytes int64 = 32 << 20

// track is a row of oscillators, with an index of their sums from which the sum
// over any stretch follows at a fixed cost. Windows and bins need that.
type track[T exact.Float] struct {
	turns []T // nil under the rational update
	c, s  []T // Re z and Im z: the rational state, or kept from turns, or nil

	count      int64
	skew       int64 // tiles align with the global index, so the first may be short
	chunkTiles int
	order      []int // in which chunks are taken, unless it is nil

	tileSums  [][2]int64
	chunkSums []backend.Pair
	before    []backend.Pair // the sum of all earlier chunks, once accumulate has run
}

func (m *machine[T]) newTrack(column backend.Column) *track[T] {
	p := m.plan
	t := &track[T]{count: p.Len(column)}
	if column == backend.State {
		t.skew = p.First % tileSize
	}
	if p.Rational || 2*p.Count*p.Width() <= keptPointsBytes {
		t.c, t.s = m.newColumn(column), m.newColumn(column)
	}
	if !p.Rational {
		t.turns = m.newColumn(column)
	}

	largest := max(1, t.tiles()/(len(m.workers)*chunksPerThread))
	hops := p.Coupling == model.SquareRing && column == backend.State && p.Radius >= tileSize
	if t.chunkTiles = min(largest, maxChunkTiles); hops {
		t.chunkTiles = orbitChunkTiles(p, min(largest, maxOrbitChunkTiles))
	}
	t.tileSums = make([][2]int64, t.tiles())
	t.chunkSums = make([]backend.Pair, (t.tiles()+t.chunkTiles-1)/t.chunkTiles)
	t.before = make([]backend.Pair, len(t.chunkSums)+1)
	if hops {
		t.order = orbit(p, t.skew, t.chunkTiles, len(t.chunkSums))
	}
	return t
}

func (t *track[T]) keepsPoints() bool { return t.turns != nil && t.c != nil }

// part returns the first or second column of the state.
func (t *track[T]) part(number backend.Column) []T {
	if t.turns != nil {
		return t.turns
	}
	return [...][]T{t.c, t.s}[number]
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

// chunkAt returns the number of the chunk that comes at a place in the order.
func (t *track[T]) chunkAt(place int) int {
	if t.order == nil {
		return place
	}
	return t.order[place]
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
	return sum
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
