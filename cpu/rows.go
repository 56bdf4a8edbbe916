package cpu

import (
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
)

// rowWork is one worker's means to transform rows of a lattice, as many at a time as an
// element has lanes.
type rowWork[T exact.Float] struct {
	along         *transform[T]
	lanes, panels int
	line          []T // the rows side by side: an element for each column
	squares       []T // stands in for the panels of a short set of rows, or for the rows of a short panel
}

func newRowWork[T exact.Float](m *machine[T], f *backend.Convolution, along *transform[T]) rowWork[T] {
	lanes, panels := m.plan.Lanes(), f.PanelCount(m.plan.Arithmetic)
	size := panels * lanes * 2 * lanes
	return rowWork[T]{along, int(lanes), int(panels), allocate[T](&m.memory, size), allocate[T](&m.memory, size)}
}

// strided is the elements of some panels, from one row on.
type strided[T exact.Float] struct {
	data         []T
	first, count int // of the panels
	stride       int
}

// forward transforms some rows of a given length into panels. It reads a full set of rows,
// and a vector past their end.
func (r *rowWork[T]) forward(to strided[T], x, y []T, length, rows int) {
	lanes, transpose := r.lanes, r.along.ops.Transpose
	element, square := 2*lanes, 2*lanes*lanes
	transpose(r.line, r.line[lanes:], x, y, element, square, length, lanes, (length+lanes-1)/lanes)
	clear(r.line[length*element:])
	r.along.forward(r.line)
	from := r.line[to.first*square:]
	if rows == lanes {
		transpose(to.data, to.data[lanes:], from, from[lanes:], element, to.stride, element, square, to.count)
		return
	}
	transpose(r.squares, r.squares[lanes:], from, from[lanes:], element, square, element, square, to.count)
	for panel := range to.count {
		copy(to.data[panel*to.stride:][:rows*element], r.squares[panel*square:])
	}
}

// inverse undoes forward. It writes a full set of rows, of which those left over are garbage.
func (r *rowWork[T]) inverse(x, y []T, length, rows int, from strided[T]) {
	lanes, transpose := r.lanes, r.along.ops.Transpose
	element, square := 2*lanes, 2*lanes*lanes
	if rows < lanes { // another worker may be writing the next ones
		for panel := range r.panels {
			copy(r.squares[panel*square:], from.data[panel*from.stride:][:rows*element])
		}
		from.data, from.stride = r.squares, square
	}
	transpose(r.line, r.line[lanes:], from.data, from.data[lanes:], element, square, element, from.stride, r.panels)
	r.along.inverse(r.line)
	whole, rest := length/lanes, length%lanes
	if whole > 0 {
		transpose(x, y, r.line, r.line[lanes:], length, lanes, element, square, whole)
	}
	if last := r.line[whole*square:]; rest > 0 {
		transpose(r.squares, r.squares[lanes:], last, last[lanes:], element, 0, element, 0, 1)
		for row := range lanes {
			copy(x[row*length+whole*lanes:][:rest], r.squares[row*element:])
			copy(y[row*length+whole*lanes:][:rest], r.squares[row*element+lanes:])
		}
	}
}
