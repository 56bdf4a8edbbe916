package exact

import "math"

// These functions serve start states and frequencies, in place of package math's,
// whose results differ between architectures.

// Exp returns eˣ for x ≤ 0.
func Exp(x float64) float64 {
	rest, power := SplitExponent(x)
	return float64(horner(rest, InverseFactorials) * power)
}

// SplitExponent returns r and 2ᵏ such that eˣ = eʳ·2ᵏ and |r| ≤ ln √2, or zeros if that is negligible.
func SplitExponent(x float64) (rest, power float64) {
	const (
		ln2Head = 0x1.62e42fee00000p-1
		ln2Tail = math.Ln2 - ln2Head
	)
	if x < -700 {
		return 0, 0
	}
	k := float64(x*math.Log2E) + 0x1.8p52 - 0x1.8p52 // as Nearest, but light enough to be inlined
	return math.FMA(-k, ln2Tail, math.FMA(-k, ln2Head, x)), math.Float64frombits(uint64(1023+int64(k)) << 52)
}

// InverseFactorials are the coefficients of eʳ.
var InverseFactorials = func() []float64 {
	terms := make([]float64, 14)
	factorial := 1.0
	for n := range terms {
		terms[n] = 1 / factorial
		factorial *= float64(n + 1)
	}
	return terms
}()

// NormalQuantile returns the x below which a standard normal number falls with
// probability p in (0, 1), by Wichura's algorithm AS 241 (1988).
func NormalQuantile(p float64) float64 {
	offset := p - 0.5
	if math.Abs(offset) <= 0.425 {
		return float64(offset * centre.at(FMA(-offset, offset, 0.180625)))
	}
	depth := math.Sqrt(MinusTwoLog(min(p, 1-p)) / 2)
	if depth <= 5 {
		return math.Copysign(shoulder.at(depth-1.6), offset)
	}
	return math.Copysign(tail.at(depth-5), offset)
}

// horner evaluates a polynomial given in rising powers of x.
func horner(x float64, coefficients []float64) (sum float64) {
	for k := len(coefficients) - 1; k >= 0; k-- {
		sum = math.FMA(sum, x, coefficients[k])
	}
	return sum
}

type quotient struct{ num, den []float64 }

func (q quotient) at(x float64) float64 { return horner(x, q.num) / horner(x, q.den) }

var (
	centre = quotient{[]float64{
		3.3871328727963666080e+0, 1.3314166789178437745e+2, 1.9715909503065514427e+3, 1.3731693765509461125e+4,
		4.5921953931549871457e+4, 6.7265770927008700853e+4, 3.3430575583588128105e+4, 2.5090809287301226727e+3,
	}, []float64{
		1, 4.2313330701600911252e+1, 6.8718700749205790830e+2, 5.3941960214247511077e+3,
		2.1213794301586595867e+4, 3.9307895800092710610e+4, 2.8729085735721942674e+4, 5.2264952788528545610e+3,
	}}
	shoulder = quotient{[]float64{
		1.42343711074968357734e+0, 4.63033784615654529590e+0, 5.76949722146069140550e+0, 3.64784832476320460504e+0,
		1.27045825245236838258e+0, 2.41780725177450611770e-1, 2.27238449892691845833e-2, 7.74545014278341407640e-4,
	}, []float64{
		1, 2.05319162663775882187e+0, 1.67638483018380384940e+0, 6.89767334985100004550e-1,
		1.48103976427480074590e-1, 1.51986665636164571966e-2, 5.47593808499534494600e-4, 1.05075007164441684324e-9,
	}}
	tail = quotient{[]float64{
		6.65790464350110377720e+0, 5.46378491116411436990e+0, 1.78482653991729133580e+0, 2.96560571828504891230e-1,
		2.65321895265761230930e-2, 1.24266094738807843860e-3, 2.71155556874348757815e-5, 2.01033439929228813265e-7,
	}, []float64{
		1, 5.99832206555887937690e-1, 1.36929880922735805310e-1, 1.48753612908506148525e-2,
		7.86869131145613259100e-4, 1.84631831751005468180e-5, 1.42151175831644588870e-7, 2.04426310338993978564e-15,
	}}
)
