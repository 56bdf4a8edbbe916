// Package poly derives the polynomials behind mobgpu's elementary functions.
// It is the one source of the coefficients that Go, assembly and CUDA use.
//
// Each is a Taylor series in u = x², cut down by Chebyshev economisation in
// 256-bit arithmetic, which lands within a fraction of a bit of minimax.
package poly

import "math/big"

// Polynomial approximates a function of u on [0, reach].
type Polynomial struct {
	Name, Formula    string
	terms32, terms64 int
	reach            float64
	taylor           func(k int) *big.Float
}

// The polynomials. Angles are in turns.
var (
	Sine = Polynomial{"sine", "sin(2πx)/x for |x| ≤ 1/8", 4, 7, 1.0 / 64,
		func(k int) *big.Float { return turnSeries(2*k + 1) }}
	Cosine = Polynomial{"cosine", "(cos(2πx) − 1)/x² for |x| ≤ 1/8", 4, 7, 1.0 / 64,
		func(k int) *big.Float { return turnSeries(2*k + 2) }}
	Arctangent = Polynomial{"arctangent", "atan(x)/(πx) for |x| ≤ tan(π/8)", 5, 11, 0.17158,
		func(k int) *big.Float { return quo(number(alternate(k)), mul(pi, number(float64(2*k+1)))) }}
	Logarithm = Polynomial{"logarithm", "−2·ln((1+x)/(1−x))/x for |x| ≤ 3 − √8", 4, 8, 0.02944,
		func(k int) *big.Float { return quo(number(-4), number(float64(2*k+1))) }}

	All = []Polynomial{Sine, Cosine, Arctangent, Logarithm}
)

const (
	precision   = 256
	taylorTerms = 48
)

var pi, _ = number(0).SetString("3.14159265358979323846264338327950288419716939937510582097494459")

// Coefficients returns the coefficients from u⁰ up, rounded to 32 or 64 bits.
func (p Polynomial) Coefficients(bits int) []float64 {
	terms := p.terms64
	if bits == 32 {
		terms = p.terms32
	}
	series := make([]*big.Float, taylorTerms)
	for k := range series {
		series[k] = p.taylor(k)
	}
	chebyshev := shiftedChebyshev(taylorTerms, p.reach)
	for top := taylorTerms - 1; top >= terms; top-- {
		weight := quo(series[top], chebyshev[top][top])
		for k, c := range chebyshev[top] {
			series[k] = sub(series[k], mul(weight, c))
		}
	}
	rounded := make([]float64, terms)
	for k := range rounded {
		rounded[k], _ = series[k].Float64()
		if bits == 32 {
			single, _ := series[k].Float32()
			rounded[k] = float64(single)
		}
	}
	return rounded
}

// shiftedChebyshev returns the coefficients in u of T_n(2u/reach − 1) for n < count.
func shiftedChebyshev(count int, reach float64) [][]*big.Float {
	slope := quo(number(2), number(reach))
	t := [][]*big.Float{{number(1)}, {number(-1), slope}}
	at := func(n, k int) *big.Float {
		if k < 0 || k > n {
			return number(0)
		}
		return t[n][k]
	}
	for n := 2; n < count; n++ {
		next := make([]*big.Float, n+1)
		for k := range next {
			next[k] = sub(mul(number(2), sub(mul(slope, at(n-1, k-1)), at(n-1, k))), at(n-2, k))
		}
		t = append(t, next)
	}
	return t
}

// turnSeries returns the coefficient of xⁿ in sin(2πx) + cos(2πx).
func turnSeries(n int) *big.Float {
	term := number(alternate(n / 2))
	for k := 1; k <= n; k++ {
		term = quo(mul(term, pi), number(float64(k)/2))
	}
	return term
}

func alternate(k int) float64 { return float64(1 - 2*(k%2)) }

func number(x float64) *big.Float    { return new(big.Float).SetPrec(precision).SetFloat64(x) }
func sub(a, b *big.Float) *big.Float { return number(0).Sub(a, b) }
func mul(a, b *big.Float) *big.Float { return number(0).Mul(a, b) }
func quo(a, b *big.Float) *big.Float { return number(0).Quo(a, b) }
