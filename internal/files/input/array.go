package input

import (
	"math"
	"slices"
)

// batchValues is how many values are read at a time.
const batchValues = 8 << 10

type valueReader interface {
	ReadAt(dst []float64, first int64) error
}

// An array is the content of a .npy file or of a list in brackets.
type array struct {
	data         valueReader
	shape        []int64
	fortranOrder bool
}

// row and column need an array with two axes.

func (a array) row(i int64) strided {
	if a.fortranOrder {
		return strided{a.data, i, a.shape[0]}
	}
	return strided{a.data, i * a.shape[1], 1}
}

func (a array) column(j int64) strided {
	return array{a.data, []int64{a.shape[1], a.shape[0]}, !a.fortranOrder}.row(j)
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// strided presents data[offset + i·stride] as value i.
type strided struct {
	data           valueReader
	offset, stride int64
}

func (s strided) ReadAt(dst []float64, first int64) error {
	if s.stride == 1 {
		return s.data.ReadAt(dst, s.offset+first)
	}
	buffer := make([]float64, batchValues)
	for part := range slices.Chunk(dst, int(max(1, batchValues/s.stride))) {
		span := buffer[:int64(len(part)-1)*s.stride+1]
		if err := s.data.ReadAt(span, s.offset+first*s.stride); err != nil {
			return err
		}
		for i := range part {
			part[i] = span[int64(i)*s.stride]
		}
		first += int64(len(part))
	}
	return nil
}
