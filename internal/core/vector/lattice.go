package vector

import (
	"unsafe"

	"mobgpu/internal/core/exact"
)

// StencilSlack is how many numbers past its end [Lattice.Stencil] may read and write in each slice.
const StencilSlack = 32

// Lanes returns how many numbers fill a cache line. An element is that many real parts, and
// then as many imaginary ones.
func Lanes[T exact.Float]() int { return 64 / int(unsafe.Sizeof(T(0))) }

// Lattice is the primitives of lattices, whose lengths are their own. No count may be 0.
type Lattice[T exact.Float] struct {
	// Forward[radix] applies exact.Butterfly, in every lane, to the elements i, i + span, …
	// for i < count, with the twiddles from i·step on. It does so in some blocks of
	// radix·span elements. Inverse applies exact.InverseButterfly.
	Forward, Inverse [exact.MaxRadix + 1]func(data, twiddles []T, span, count, step, blocks int)

	// These multiply element i by entry number entries[i] of a spectrum, and then by re + i·im.
	FilterReal, FilterComplex func(data, spectrum []T, entries []int32, re, im T)

	// Transpose turns some squares of [Lanes] rows over, in two pairs of slices. The other
	// arguments are the distances from row to row, and from square to square.
	Transpose func(toX, toY, fromX, fromY []T, toRow, toBlock, fromRow, fromBlock, blocks int)

	// Stencil sums exact.AddProduct over some taps, whose sources and weights come in pairs.
	Stencil func(vx, vy []T, sources [][]T, weights []T)
}

func portableLattice[T exact.Float]() Lattice[T] {
	l := Lattice[T]{FilterReal: filter[T](1), FilterComplex: filter[T](2), Transpose: transpose[T], Stencil: stencil[T]}
	for radix := 2; radix <= exact.MaxRadix; radix++ {
		l.Forward[radix], l.Inverse[radix] = butterflies[T](radix, false), butterflies[T](radix, true)
	}
	return l
}

func butterflies[T exact.Float](radix int, inverse bool) func(data, twiddles []T, span, count, step, blocks int) {
	lanes := Lanes[T]()
	return func(data, twiddles []T, span, count, step, blocks int) {
		var x, y [exact.MaxRadix]T
		for n := range blocks * count {
			block, i := n/count, n%count
			for lane := range lanes {
				points := data[(block*radix*span+i)*2*lanes+lane:]
				for k := range radix {
					x[k], y[k] = points[k*span*2*lanes], points[k*span*2*lanes+lanes]
				}
				if inverse {
					exact.InverseButterfly(x[:radix], y[:radix], twiddles[i*step:])
				} else {
					exact.Butterfly(x[:radix], y[:radix], twiddles[i*step:])
				}
				for k := range radix {
					points[k*span*2*lanes], points[k*span*2*lanes+lanes] = x[k], y[k]
				}
			}
		}
	}
}

func filter[T exact.Float](parts int) func(data, spectrum []T, entries []int32, re, im T) {
	lanes := Lanes[T]()
	return func(data, spectrum []T, entries []int32, re, im T) {
		for i, entry := range entries {
			element, gain := data[2*i*lanes:], spectrum[int(entry)*parts*lanes:]
			for lane := range lanes {
				x, y := element[lane], element[lanes+lane]
				if parts == 1 {
					x, y = x*gain[lane], y*gain[lane]
				} else {
					x, y = exact.Multiply(x, y, gain[lane], gain[lanes+lane])
				}
				element[lane], element[lanes+lane] = exact.Multiply(x, y, re, im)
			}
		}
	}
}

func transpose[T exact.Float](toX, toY, fromX, fromY []T, toRow, toBlock, fromRow, fromBlock, blocks int) {
	for block := range blocks {
		for row := range Lanes[T]() {
			for column := range Lanes[T]() {
				to, from := block*toBlock+column*toRow+row, block*fromBlock+row*fromRow+column
				toX[to], toY[to] = fromX[from], fromY[from]
			}
		}
	}
}

func stencil[T exact.Float](vx, vy []T, sources [][]T, weights []T) {
	for i := range vx {
		var x, y T
		for k := 0; k < len(weights); k += 2 {
			x, y = exact.AddProduct(x, y, sources[k][i], sources[k+1][i], weights[k], weights[k+1])
		}
		vx[i], vy[i] = x, y
	}
}
