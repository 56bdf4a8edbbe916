package npy

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Magic is how every .npy file starts.
const Magic = "\x93NUMPY"

// WriteHeader writes the version 1.0 header of a C-ordered array, such as
// descr "<f8" with shape (N,). The caller streams the data after it.
func WriteHeader(w io.Writer, descr string, shape ...int64) error {
	const (
		prefixLen = len(Magic) + 4 // version and header length
		alignment = 64
		// NumPy leaves room for the first axis to grow to this many digits.
		growthDigits = 21
	)
	dict := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", descr, FormatShape(shape))
	if len(shape) > 0 {
		if slices.Min(shape) < 0 {
			return fmt.Errorf("the .npy shape %s has a negative length", FormatShape(shape))
		}
		dict += strings.Repeat(" ", growthDigits-len(strconv.FormatInt(shape[0], 10)))
	}
	dict += strings.Repeat(" ", alignment-(prefixLen+len(dict)+1)%alignment) + "\n"
	if len(dict) > maxHeaderLen {
		return fmt.Errorf("a .npy header of %d bytes is too long", len(dict))
	}
	header := binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(dict)))
	_, err := w.Write(append(header, dict...))
	return err
}

// FormatShape spells a shape as Python does: (), (3,) or (3, 4).
func FormatShape(shape []int64) string {
	if len(shape) == 1 {
		return fmt.Sprintf("(%d,)", shape[0])
	}
	lengths := make([]string, len(shape))
	for i, n := range shape {
		lengths[i] = strconv.FormatInt(n, 10)
	}
	return "(" + strings.Join(lengths, ", ") + ")"
}

// AppendFloat64s appends values to dst as the data of a "<f8" array.
func AppendFloat64s(dst []byte, values []float64) []byte {
	if !cpu.IsBigEndian { // they lie in memory as they do in the file
		return append(dst, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))...)
	}
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
	}
	return dst
}

// AppendFloat32s appends values to dst as the data of a "<f4" array.
func AppendFloat32s(dst []byte, values []float64) []byte {
	dst = slices.Grow(dst, 4*len(values))
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint32(dst, math.Float32bits(float32(v)))
	}
	return dst
}
