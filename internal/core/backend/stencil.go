package backend

import (
	"slices"

	"mobgpu/internal/core/exact"
)

const (
	// MaxTaps is the most weights that are summed directly. More cost as much as a [Convolution].
	MaxTaps = 27
	// maxTapReach keeps a stencil's halos thin.
	maxTapReach = 13
)

// Stencil is the field of a lattice whose kernel has few weights. An oscillator's drive
// starts as 0, and takes in each tap whose site exists by exact.AddProduct, in their
// order. Its one total is Σ z.
type Stencil struct {
	Sides Triple
	Open  bool
	Taps  []Tap
}

// Tap is one weight of a [Stencil], in the working precision.
type Tap struct {
	Offset Triple
	Weight complex128 // gives the field
	Gain   complex128 // gives the drive
}

// newStencil returns nil if the kernel is too large.
func newStencil(p *Plan, k *kernel) *Stencil {
	if slices.Min(k.low[:]) < -maxTapReach || slices.Max(k.high[:]) > maxTapReach {
		return nil
	}
	s, total := &Stencil{Sides: k.sides, Open: k.open}, k.total()
	for i := range k.box().Product() {
		if w := k.weight(k.offset(i)); w != 0 {
			re, im := real(w)/total, imag(w)/total
			x, y := exact.Multiply(re, im, real(p.Kappa), imag(p.Kappa))
			s.Taps = append(s.Taps, Tap{k.offset(i), complex(p.Round(re), p.Round(im)), complex(p.Round(x), p.Round(y))})
		}
	}
	if len(s.Taps) > MaxTaps {
		return nil
	}
	return s
}

// Totals returns 1.
func (*Stencil) Totals() int { return 1 }

// Neighbour finds where a tap of the site at the given place lies, as a distance in the
// index that may lead past either end of it. That holds for as many further sites along
// the last axis as run says. A site beyond an open edge does not exist.
func (s *Stencil) Neighbour(at Triple, tap *Tap) (distance, run int64, exists bool) {
	exists, outer := true, true
	for axis, n := range s.Sides {
		d := tap.Offset[axis]
		var laps int64
		switch to := at[axis] + d; {
		case to < 0:
			laps, run = 1, -to
		case to >= n:
			laps, run = -1, n-at[axis]
		default:
			run = n - max(to, at[axis])
		}
		if exists = exists && (laps == 0 || !s.Open); !outer { // the outermost axis wraps as the index does
			d += laps * n
		}
		distance, outer = distance*n+d, outer && n == 1
	}
	return distance, run, exists
}

// HaloLen returns a bound on the distance to any neighbour.
func (s *Stencil) HaloLen(p *Plan, _ Column) int64 {
	if !p.Partial() || p.Count == 0 {
		return 0
	}
	outer := max(slices.IndexFunc(s.Sides[:], func(n int64) bool { return n > 1 }), 0)
	return (s.Reach()[outer]+1)*(p.N/s.Sides[outer]) - 1
}

// Reach returns how far any tap lies along each axis.
func (s *Stencil) Reach() (reach Triple) {
	for _, tap := range s.Taps {
		for axis, d := range tap.Offset {
			reach[axis] = max(reach[axis], d, -d)
		}
	}
	return reach
}

// HaloFirst implements [Neighbourhood]. Ahead follows the range, and Behind leads up to it.
func (s *Stencil) HaloFirst(p *Plan, column Column) int64 {
	if column == Ahead || column == AheadIm {
		return (p.First + p.Count) % p.N
	}
	return (p.First - s.HaloLen(p, Behind) + p.N) % p.N
}
