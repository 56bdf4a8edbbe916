package input

import (
	"fmt"
	"slices"
	"strconv"

	"mobgpu/internal/files/npy"
)

// loadArray takes the vector, or the chosen column, of an array.
func (f *File) loadArray(a array) error {
	long := slices.DeleteFunc(slices.Clone(a.shape), func(n int64) bool { return n == 1 })
	rows, columns := int64(1), int64(1)
	switch {
	case len(long) == 1:
		rows = long[0]
	case len(a.shape) == 2:
		rows, columns = a.shape[0], a.shape[1]
	case len(long) > 1:
		return fmt.Errorf("the array has shape %s; save a vector, such as a.ravel()", npy.FormatShape(a.shape))
	}
	down, across := a.strides(rows, columns)
	wanted, flag := f.options.Column, f.options.ColumnFlag
	column, _ := strconv.ParseInt(wanted, 10, 64)
	if wanted == lastColumn || wanted == "" && columns == 1 {
		column = columns
	}
	switch {
	case 1 <= column && column <= columns:
		f.readings = []reading{{strided: strided{a.data, (column - 1) * across, down}, count: rows}}
		if wanted == lastColumn && columns > 2 {
			f.offerLastRow(reading{strided: strided{a.data, (rows - 1) * down, across}, count: columns}, false)
		} else {
			f.noteIfWide(rows, columns)
		}
	case wanted == everyColumn && (columns == 1 || !a.fortranOrder):
		f.readings = []reading{{strided: strided{a.data, 0, 1}, count: rows * columns}}
	case columns == 1:
		return fmt.Errorf("the array is a single list, with no column %q; leave out %s", wanted, flag)
	default:
		return fmt.Errorf("the array has shape %s; choose a column from 1 to %d with %s, or %s for the end of a trajectory", npy.FormatShape(a.shape), columns, flag, lastColumn)
	}
	return nil
}

// strides returns how far apart neighbours are stored, in a column and in a row.
func (a array) strides(rows, columns int64) (down, across int64) {
	if a.fortranOrder {
		return 1, rows
	}
	return columns, 1
}

// noteIfWide catches a table whose rows, not its columns, are the vectors.
func (f *File) noteIfWide(rows, columns int64) {
	if columns > rows {
		f.note("taking one of %d columns; transpose the table if you meant a row", columns)
	}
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
