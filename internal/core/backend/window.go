package backend

import (
	"math/bits"

	"mobgpu/model"
)

// Window is the field of the square ring: the mean over j − Radius … j + Radius. An
// oscillator's drive is Multiply(m, Gain), where each part of m is
// Unfixed(NewWindow(sum over the window, Shift).Quotient). Its one total is Σ z.
type Window struct {
	Radius int64
	Shift  uint
	Gain   complex128
}

func newWindow(p *Plan, m model.Model) (Field, float64) {
	width := 2*m.Radius + 1
	shift := uint(bits.Len64(uint64(width)))
	scale := float64(int64(1)<<shift) / float64(width)
	return &Window{m.Radius, shift, complex(p.Round(real(p.Kappa)*scale), p.Round(imag(p.Kappa)*scale))}, 1
}

// Totals returns 1.
func (*Window) Totals() int { return 1 }

// Run is a stretch of consecutive oscillators in [Plan.Source], Ahead or Behind.
type Run struct {
	Column  Column
	At, End int64
}

// The window slides from oscillator i to i + 1 by taking in i + Radius + 1 and
// giving up i − Radius.

// Entering returns the run that starts with the oscillator entering after i.
func (w *Window) Entering(p *Plan, i int64) Run {
	j := i + w.Radius + 1
	switch {
	case j < p.Count:
		return Run{p.Source(), j, p.Count}
	case p.Partial():
		return Run{Ahead, j - max(p.Count, w.Radius+1), w.HaloLen(p, Ahead)}
	}
	return Run{p.Source(), j - p.N, p.Count}
}

// Leaving returns the run that starts with the oscillator leaving after i.
func (w *Window) Leaving(p *Plan, i int64) Run {
	j := i - w.Radius
	switch {
	case j >= 0:
		return Run{p.Source(), j, p.Count}
	case p.Partial():
		return Run{Behind, i, w.HaloLen(p, Behind)}
	}
	return Run{p.Source(), j + p.N, p.Count}
}

// HaloLen implements [Neighbourhood]. A halo is never longer than the range.
func (w *Window) HaloLen(p *Plan, column Column) int64 {
	switch {
	case !p.Partial():
		return 0
	case column == Ahead:
		return min(p.Count, w.Radius+1)
	}
	return min(p.Count, w.Radius)
}

// HaloFirst implements [Neighbourhood].
func (w *Window) HaloFirst(p *Plan, column Column) int64 {
	if column == Ahead || column == AheadIm {
		return (p.First + max(p.Count, w.Radius+1)) % p.N
	}
	return (p.First - w.Radius + p.N) % p.N
}
