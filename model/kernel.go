package model

import (
	"math"
	"slices"

	"mobgpu/internal/base/param"
	"mobgpu/internal/base/usage"
)

// Kernel names the weight G(d) of the site at an offset d. It is scaled to sum to 1 over
// the offsets that the [Boundary] has.
type Kernel string

// The kernels, with r the radius in sites.
const (
	DiscKernel        Kernel = "disc"        // 1 for |d| ≤ r
	SquareKernel      Kernel = "square"      // 1 where every part of d is within r
	NeighboursKernel  Kernel = "neighbours"  // 1 for |d| = 1
	CosineKernel      Kernel = "cosine"      // 1 + B·Σ cos(2πd/n) over the axes
	ExponentialKernel Kernel = "exponential" // exp(−|d|/r)
	GaussianKernel    Kernel = "gaussian"    // exp(−|d|²/2r²)
	PowerKernel       Kernel = "power"       // |d|^−Exponent, and 0 at d = 0
)

var kernels = []Kernel{DiscKernel, SquareKernel, NeighboursKernel, CosineKernel, ExponentialKernel, GaussianKernel, PowerKernel}

const (
	cosineDepth     = 0.995
	defaultExponent = 2
	maxExponent     = 100
	maxRadius       = 1e15
)

// KernelRadius returns the radius of the model's kernel, in sites.
func (m Model) KernelRadius() float64 {
	if m.Grid.Range == 0 {
		return m.Grid.Radius
	}
	return shareOf(m.Grid.Range, slices.Min(m.Geometry().Shape))
}

// shareOf returns share·side, and a whole number if only rounding is in the way: 0.29·100 is 29.
func shareOf(share float64, side int64) float64 {
	sites := float64(share * float64(side))
	if whole := math.Round(sites); math.Abs(sites-whole) <= 0x1p-48*whole {
		return whole
	}
	return sites
}

// FeelsOnlyItself reports whether a kernel's radius leaves next to no weight for a site's neighbours.
func (m Model) FeelsOnlyItself() bool {
	least := map[Kernel]float64{DiscKernel: 1, SquareKernel: 1, GaussianKernel: 0.25, ExponentialKernel: 0.25}[m.Grid.Kernel]
	return m.Grid.Weights == nil && m.Geometry().Shape != nil && m.N > 1 && m.KernelRadius() < least
}

func kernelParameters(m *Model, what string, names ...Kernel) param.List {
	g := &m.Grid
	// A parameter is idle unless the kernel is one of some.
	onlyFor := func(users ...Kernel) (idle string) {
		switch {
		case g.Weights != nil:
			return "with --kernel-file"
		case users != nil && !slices.Contains(users, g.Kernel):
			return "with --kernel " + string(g.Kernel)
		}
		return ""
	}
	unsized := onlyFor(DiscKernel, SquareKernel, ExponentialKernel, GaussianKernel)
	var spelt []string
	for _, name := range kernels {
		spelt = append(spelt, string(name))
	}
	list := param.List{
		{
			Name: "kernel", Symbol: "kernel", Idle: onlyFor(), Value: param.Choice(&g.Kernel, "kernel", names...),
			Help: what + ": `NAME` is " + param.Either(spelt),
		},
		{
			Name: "kernel-file", Symbol: "kernel", Unused: g.Weights == nil, Value: param.Array(m.setWeights), Default: "none",
			Help: "`FILE` of the kernel's own weights, real or complex, centred and not scaled",
		},
		{
			Name: "radius", Symbol: "r", Idle: unsized, FollowsN: g.Range != 0, Default: "from --range", Help: "the kernel's radius in `SITES`",
			Value: param.Derived(m.KernelRadius(), func(r float64) error { g.Radius, g.Range = r, 0; return nil }),
		},
		{
			Name: "range", Replaces: "radius", Idle: unsized, Unused: g.Range == 0, Value: param.Positive(&g.Range, maxN),
			Help: "that radius as a `SHARE` of the shortest side",
		},
		{
			Name: "exponent", Symbol: "s", Idle: onlyFor(PowerKernel), Value: param.Number(&g.Exponent, 0, maxExponent),
			Help: "exponent `S` of the power kernel",
		},
	}
	if slices.Contains(names, CosineKernel) {
		depth := cosineParameter(m)
		depth.Idle = onlyFor(CosineKernel)
		list = append(list, depth)
	}
	return list
}

func cosineParameter(m *Model) param.Parameter {
	return param.Parameter{Name: "b", Symbol: "B", Value: param.Number(&m.B, -maxWeight, maxWeight), Help: "depth `B` of the cosine kernel"}
}

func (m Model) validateKernel() error {
	g, sides := m.Grid, m.Geometry().Shape
	if g.Weights != nil {
		return g.Weights.validate(sides)
	}
	if g.Range < 0 {
		return usage.Errorf("range is %g: it is a share of the shortest side, and must be above 0", g.Range)
	}
	switch r := m.KernelRadius(); g.Kernel {
	case DiscKernel, SquareKernel:
		return param.CheckRange("radius", r, 0, maxRadius)
	case ExponentialKernel, GaussianKernel:
		return param.Positive(&r, maxRadius).Check("radius")
	case NeighboursKernel, PowerKernel:
		if m.N == 1 {
			return usage.Errorf("the %s kernel leaves out a site's own weight, so it needs at least 2 sites", g.Kernel)
		}
	case CosineKernel:
		if mean := m.CosineKernelMean(); math.Abs(mean) < (1+math.Abs(m.B))/(10*maxWeight) {
			return usage.Errorf("b is %g, at which the cosine kernel sums to 0 on this lattice and cannot be scaled: choose another", m.B)
		}
	}
	return nil
}

// CosineKernelMean returns the mean of 1 + B·Σ cos(2πd/n) over the grid's offsets.
func (m Model) CosineKernelMean() float64 {
	var cosines float64
	for _, n := range m.Geometry().Shape {
		if n == 1 {
			cosines++
		} else if m.Grid.Boundary == Open {
			cosines -= 1 / float64(2*n-1)
		}
	}
	return math.FMA(m.B, cosines, 1)
}
