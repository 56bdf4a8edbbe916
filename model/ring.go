package model

import "mobgpu/internal/base/param"

// The couplings on a ring.
const (
	// CosineRing weights the mean by 1 + B·cos(x_j − x_m), with x_j = 2πj/N − π.
	CosineRing Coupling = "cosine"
	// SquareRing takes the mean over j − Radius … j + Radius round the ring.
	SquareRing Coupling = "square"
)

const ringFamily = "ring"

// IsRing reports whether the field depends on a position round a ring.
func (c Coupling) IsRing() bool { return c.Family() == ringFamily && c != ringFamily }

func ringGeometry(m Model) Geometry { return Geometry{Shape: []int64{m.N}} }

func ringKernel(m *Model) param.Parameter {
	return param.Parameter{
		Name: "kernel", Value: param.Choice(&m.Coupling, "kernel", CosineRing, SquareRing),
		Help: "the ring's coupling: `cosine|square`", Default: string(CosineRing),
	}
}

var cosineRing = definition{
	coupling:    CosineRing,
	family:      ringFamily,
	alpha:       "pi/2-0.18",
	setDefaults: func(m *Model) { m.Epsilon, m.B = -0.8, 0.995 },
	parameters: func(m *Model) param.List {
		return param.List{ringKernel(m), {
			Name: "b", Symbol: "B", Value: param.Number(&m.B, -maxWeight, maxWeight),
			Help: "depth `B` of the cosine kernel 1 + B·cos(x − x′)",
		}}
	},
	geometry: ringGeometry,
}

var squareRing = definition{
	coupling:    SquareRing,
	family:      ringFamily,
	alpha:       "2.71",
	setDefaults: func(m *Model) { m.Epsilon, m.Radius = 0.025, m.N*13/100 },
	parameters: func(m *Model) param.List {
		return param.List{ringKernel(m), {
			Name: "radius", Symbol: "L", Value: param.Count(&m.Radius, 0, (m.N-1)/2).Because("so that 2·radius + 1 ≤ n"),
			Help: "the square kernel's `L` neighbours on each side", Default: "0.13·N", FollowsN: true,
		}}
	},
	geometry: ringGeometry,
}
