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
	complex      bool // data has re, im pairs
}

// row and column need an array with two axes.

func (a array) row(i int64) strided {
	if a.fortranOrder {
		return strided{a.data, i, a.shape[0]}
	}
	return strided{a.data, i * a.shape[1], 1}
}

func (a array) column(j int64) strided {
	return array{data: a.data, shape: []int64{a.shape[1], a.shape[0]}, fortranOrder: !a.fortranOrder}.row(j)
}

func (a array) count() int64 {
	count := int64(1)
	for _, size := range a.shape {
		count *= size
	}
	return count
}

// longAxes returns a shape less its axes of length 1.
func longAxes(shape []int64) []int64 {
	return slices.DeleteFunc(slices.Clone(shape), func(n int64) bool { return n == 1 })
}

// rowMajor presents values that are stored as the array's are, with the last axis fastest.
func (a array) rowMajor(stored valueReader) valueReader {
	if long := longAxes(a.shape); a.fortranOrder && len(long) > 1 {
		return transposed{stored, long, a.count() / long[0]}
	}
	return stored
}

// transposed reads data whose first axis is fastest. A range costs a read for each
// place in a slice across that axis, so it should span many slices.
type transposed struct {
	data  valueReader
	shape []int64
	slice int64 // the product of the later axes
}

func (t transposed) ReadAt(dst []float64, first int64) error {
	length := int64(len(dst))
	buffer := make([]float64, length/t.slice+1)
	for i := range min(t.slice, length) {
		var offset int64
		rest := first + i
		for _, size := range slices.Backward(t.shape) {
			offset, rest = offset*size+rest%size, rest/size
		}
		run := buffer[:(length-i-1)/t.slice+1]
		if err := t.data.ReadAt(run, offset); err != nil {
			return err
		}
		for k, v := range run {
			dst[i+int64(k)*t.slice] = v
		}
	}
	return nil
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
	buffer := make([]float64, min(batchValues, int64(len(dst))*s.stride))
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
