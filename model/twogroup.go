package model

import (
	"mobgpu/internal/base/param"
	"mobgpu/internal/base/usage"
)

// TwoGroup gives P times the mean of an oscillator's own group plus 1 − P times the other's.
const TwoGroup Coupling = "twogroup"

var twoGroup = definition{
	coupling: TwoGroup,
	alpha:    "pi/2-0.025",
	setDefaults: func(m *Model) {
		m.Epsilon, m.P, m.N1 = -0.15, 0.6, m.N/2
		m.Start = Start{Kind: Chimera, Parameter: defaultChimeraOrder}
	},
	parameters: func(m *Model) param.List {
		return param.List{
			{Name: "p", Symbol: "p", Value: param.Number(&m.P, -maxWeight, maxWeight), Help: "weight `P` of an oscillator's own group"},
			{
				Name: "n1", Symbol: "N₁", Value: param.Count(&m.N1, 1, m.N-1).Because("so that neither group is empty"),
				Help: "the first `N1` oscillators are group 1", Default: "N/2", FollowsN: true,
			},
		}
	},
	validate: func(m Model) error {
		if m.N < 2 {
			return usage.Errorf("n is %d: two groups need at least 2 oscillators", m.N)
		}
		return nil
	},
	geometry: func(m Model) Geometry { return Geometry{Groups: []int64{m.N1, m.N - m.N1}} },
	populations: func(m Model) *Populations {
		return &Populations{Matrix: [][]float64{{m.P, 1 - m.P}, {1 - m.P, m.P}}}
	},
}
