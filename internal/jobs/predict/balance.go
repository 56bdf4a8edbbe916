package predict

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"mobgpu/model"
)

// A mode is one term of a field: U_j = Σ over modes of felt_j · Σ_m source_m·z_m.
// Its lists run over a sample.
type mode struct{ felt, source []float64 }

// modes is a coupling of low rank, over a sample.
type modes struct {
	sample population
	terms  []mode
}

func groupModes(m model.Model, groups []population) (all modes) {
	weights := weightsOf(m)
	all.terms = make([]mode, len(groups))
	for a, group := range groups {
		all.sample = append(all.sample, group...)
		for b := range all.terms {
			term, source := &all.terms[b], 0.0
			if a == b {
				source = 1 / float64(len(group))
			}
			for range group {
				term.felt, term.source = append(term.felt, weights[a][b]), append(term.source, source)
			}
		}
	}
	return all
}

func cosineModes(m model.Model, sample population) modes {
	terms := make([]mode, 3)
	for _, j := range strata(m)[0] {
		sin, cos := math.Sincos(turn * float64(j) / float64(m.N))
		for k, shape := range [...][2]float64{{1, 1}, {m.B * cos, cos}, {m.B * sin, sin}} {
			terms[k].felt, terms[k].source = append(terms[k].felt, shape[0]), append(terms[k].source, shape[1]/float64(len(sample)))
		}
	}
	return modes{sample, terms}
}

// judgeBalance judges a state, such as the splay state, in which the field cancels
// everywhere. A small field δU then moves a phase by ε·Im(δU·exp(−iα − iφ)), which
// gives a linear map of the modes' sums. Its multipliers are 1 + ε·λ.
func judgeBalance(m model.Model, c modes) Trap {
	const state = "phases whose fields cancel"
	rates := mat.NewDense(2*len(c.terms), 2*len(c.terms), nil)
	for b, from := range c.terms {
		for part, unit := range []complex128{1, 1i} {
			for a, to := range c.terms {
				var change complex128
				for j, o := range c.sample {
					move := from.felt[j] * imag(unit*cmplx.Rect(1, -m.Alpha-o.Phase))
					change += 1i * cmplx.Rect(to.source[j]*move, o.Phase)
				}
				rates.Set(2*a, 2*b+part, real(change))
				rates.Set(2*a+1, 2*b+part, imag(change))
			}
		}
	}
	var eigen mat.Eigen
	if !eigen.Factorize(rates, mat.EigenNone) {
		return Trap{Unknown, state}
	}
	for _, rate := range eigen.Values(nil) {
		if amplifies(m.Epsilon, complex(m.Epsilon, 0)*rate) {
			return Trap{Unstable, state}
		}
	}
	return Trap{}
}

// amplifies reports whether the multiplier 1 + change lies outside the unit circle by
// more than rounding, or is not a number, as at the repelling point of a saturated kick.
func amplifies(epsilon float64, change complex128) bool {
	return !(2*real(change)+squaredAbs(change) <= 1e-9*math.Abs(epsilon))
}
