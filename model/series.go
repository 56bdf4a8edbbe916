package model

import (
	"io"

	"mobgpu/internal/base/usage"
)

// Series is a list of numbers, one for each oscillator, that need not be in memory.
type Series interface {
	Len() int64
	// ReadAt fills dst with the values from index first on. It may be called concurrently.
	ReadAt(dst []float64, first int64) error
}

// Values is a [Series] in memory.
type Values []float64

// Len returns the number of values.
func (v Values) Len() int64 { return int64(len(v)) }

// ReadAt copies the values from index first on into dst.
func (v Values) ReadAt(dst []float64, first int64) error {
	if first < 0 || first > v.Len()-int64(len(dst)) {
		return io.ErrUnexpectedEOF
	}
	copy(dst, v[first:])
	return nil
}

func checkLength(what string, s Series, n int64) error {
	if s == nil {
		return usage.Errorf("the %s are missing: give one for each oscillator", what)
	}
	if s.Len() != n {
		return usage.Errorf("there are %d %s but n is %d: give one for each oscillator", s.Len(), what, n)
	}
	return nil
}
