package engine

import (
	"errors"

	"mobgpu/internal/core/backend"
)

// idle is the back end of a rank that has no oscillators, because there are few.
type idle struct{}

func (idle) Write(backend.Column, int64, []float64) error { return nil }
func (idle) Read(backend.Column, int64, []float64) error  { return nil }
func (idle) Convolve(bool) error                          { return nil }
func (idle) ReadField(int64, []float64) error             { return nil }
func (idle) Close() error                                 { return nil }

func (idle) Measure(sums backend.Sums) error {
	clear(sums)
	return nil
}

func (idle) Advance(_ backend.Batch, history []backend.Sums) error {
	for _, sums := range history {
		clear(sums)
	}
	return nil
}

func (idle) SumBins(_ backend.Column, _ []int64, sums []backend.Pair) error {
	clear(sums)
	return nil
}

var errClosed = errors.New("the simulation is closed")

// closed stands in for a back end whose memory is gone.
type closed struct{ idle }

func (closed) Write(backend.Column, int64, []float64) error          { return errClosed }
func (closed) Read(backend.Column, int64, []float64) error           { return errClosed }
func (closed) Advance(backend.Batch, []backend.Sums) error           { return errClosed }
func (closed) Convolve(bool) error                                   { return errClosed }
func (closed) ReadField(int64, []float64) error                      { return errClosed }
func (closed) Measure(backend.Sums) error                            { return errClosed }
func (closed) SumBins(backend.Column, []int64, []backend.Pair) error { return errClosed }
