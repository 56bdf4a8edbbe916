package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mobgpu/model"
)

// symbols are the parameters' names in a figure, where they differ from their flags'.
var symbols = map[string]string{
	"n": "N", "epsilon": "ε", "alpha": "α", "period": "T", "noise": "D", "omega0": "ω₀", "gamma": "γ",
	"n1": "N₁", "b": "B", "radius": "L",
}

func symbol(name string) string { return cmp.Or(symbols[name], name) }

// title names the model and the parameters that are the same at every point, and
// says so if points are missing.
func (d *definition) title(found results) string {
	m := d.First.Model
	usual, f, drawn := model.New(m.Coupling, m.N), m.Frequencies, d.First.OmegaFile == ""
	words := []string{string(m.Coupling)}
	if isRing(m) {
		words[0] += " ring"
	}
	add := func(name string, value any, shown bool) {
		if shown && !d.varies(name) {
			if x, isReal := value.(float64); isReal {
				value = strings.ReplaceAll(fmt.Sprintf("%.4g", x), "-", "−")
			}
			words = append(words, fmt.Sprintf("%s = %v", symbol(name), value))
		}
	}
	add("n", m.N, true)
	add("n1", m.N1, m.N1 != usual.N1 && !d.varies("n"))
	add("epsilon", m.Epsilon, true)
	add("alpha", m.Alpha, true)
	add("p", m.P, hasGroups(m))
	add("b", m.B, usual.B != 0)
	add("radius", m.Radius, m.Radius != 0 && !d.varies("n"))
	if !drawn {
		words = append(words, "ω from a file")
	} else if f.Distribution != usual.Frequencies.Distribution {
		words = append(words, string(f.Distribution)+" ω")
	}
	add("omega0", f.Omega0, f.Omega0 != 0)
	add("gamma", f.Gamma, drawn)
	add("noise", m.Noise, true)
	add("period", m.Period, true)
	add("jitter", d.Jitter, d.Jitter != 0)
	if len(found) < d.size() {
		words = append(words, fmt.Sprintf("only %d of %d points finished", len(found), d.size()))
	}
	return strings.Join(words, ", ")
}

func (g Grid) varies(name string) bool {
	return slices.ContainsFunc(g.Axes, func(a Axis) bool { return a.Name == name })
}
