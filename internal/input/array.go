package input

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"mobgpu/internal/npy"
)

// loadArray takes the vector, or the chosen column, of a .npy or JSON array.
func (f *File) loadArray(data valueReader, shape []int64, fortranOrder bool) error {
	if slices.Contains(shape, 0) {
		return errNoValues
	}
	long := slices.DeleteFunc(slices.Clone(shape), func(n int64) bool { return n == 1 })
	rows, columns := int64(1), int64(1)
	switch {
	case len(long) == 1:
		rows = long[0]
	case len(shape) == 2:
		rows, columns = shape[0], shape[1]
	case len(long) > 1:
		return fmt.Errorf("the array has shape %s; save a vector, such as a.ravel()", npy.FormatShape(shape))
	}
	flag := f.options.ColumnFlag
	column, err := strconv.ParseInt(f.options.Column, 10, 64)
	switch chosen := err == nil && 1 <= column && column <= columns; {
	case columns == 1 && (chosen || f.options.Column == "" || f.options.Column == everyColumn):
		f.values, f.count = data, rows
	case columns == 1:
		return fmt.Errorf("the array is a single list, with no column %q; leave out %s", f.options.Column, flag)
	case chosen && fortranOrder:
		f.values, f.count = strided{data, (column - 1) * rows, 1}, rows
	case chosen:
		f.values, f.count = strided{data, column - 1, columns}, rows
	case f.options.Column == everyColumn && !fortranOrder:
		f.values, f.count = data, rows*columns
	default:
		return fmt.Errorf("the array has shape %s; choose a column from 1 to %d with %s, or save a vector", npy.FormatShape(shape), columns, flag)
	}
	if f.count == rows {
		f.noteIfWide(rows, columns)
	}
	return f.checkFinite()
}

// noteIfWide catches a table whose rows, not its columns, are the vectors.
func (f *File) noteIfWide(rows, columns int64) {
	if columns > rows {
		f.note("took one of %d columns, which has only %d values; transpose the table if you meant a row", columns, rows)
	}
}

func (f *File) checkFinite() error {
	buffer := make([]float64, min(f.count, batchValues))
	for first := int64(0); first < f.count; first += batchValues {
		batch := buffer[:min(f.count-first, batchValues)]
		if err := f.values.ReadAt(batch, first); err != nil {
			return err
		}
		for i, v := range batch {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("the value at index %d (counting from 0) is %v; replace it with a finite number", first+int64(i), v)
			}
			f.largest = max(f.largest, math.Abs(v))
		}
	}
	return nil
}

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
