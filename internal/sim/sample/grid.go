package sample

import (
	"math"

	"mobgpu/internal/core/exact"
)

// grid holds the sides of a model's axes. A model without any has one of length N.
type grid []int64

// site returns the index of oscillator j along each axis.
func (g grid) site(j int64) (at [3]int64) {
	for axis := len(g) - 1; axis > 0; axis-- {
		at[axis], j = j%g[axis], j/g[axis]
	}
	at[0] = j
	return at
}

func (g grid) twisted(twists [3]int64, j int64) (turns float64) {
	at := g.site(j)
	for axis, n := range g {
		turns += twisted(twists[axis], at[axis], n)
	}
	return turns
}

// scaledSquare returns scale·|x|², where each part of x runs over [−π, π).
func (g grid) scaledSquare(scale float64, j int64) (sum float64) {
	at := g.site(j)
	for axis, n := range g {
		x := exact.Tau * (float64(at[axis])/float64(n) - 0.5)
		sum += float64(scale * x * x)
	}
	return sum
}

func (g grid) spiral(j int64, open bool) (turns float64) {
	at := g.site(j)
	var xy [2]float64
	for i := range xy {
		axis := len(g) - 1 - i
		if xy[i] = (float64(at[axis])+0.5)/float64(g[axis]) - 0.5; !open {
			xy[i], _ = exact.CosSin(xy[i])
		}
	}
	return exact.Arg(xy[0], xy[1]) / (2 * math.Pi)
}
