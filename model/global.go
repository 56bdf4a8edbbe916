package model

// Global gives every oscillator the mean of all z.
const Global Coupling = "global"

var global = definition{
	coupling: Global,
	alpha:    "pi/4",
	setDefaults: func(m *Model) {
		m.Epsilon, m.Start = 1, Start{Kind: Uniform}
		m.Frequencies.Gamma, m.Frequencies.Sampling = 0.05, Quantile
	},
	populations: func(Model) *Populations { return &Populations{Matrix: [][]float64{{1}}} },
}
