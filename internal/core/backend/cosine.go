package backend

import (
	"math"

	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

// Cosine is the mean field of the cosine ring. The totals are Σ z, Σ z·cos x and
// Σ z·sin x, the last two by exact.FixedProduct. With coefficients v, each part of
// an oscillator's V is FMA(v[2], sin x, FMA(v[1], cos x, v[0])).
type Cosine struct{ Mix }

func newCosine(p *Plan, m model.Model) (Field, float64) {
	mean, wave := p.weight(1, m.N), p.weight(m.B, m.N)
	field := &Cosine{Mix{Size: 3, Uniform: 1, Re: []float64{mean, 0, 0, 0, wave, 0, 0, 0, wave}}}
	if math.Abs(m.B) > 1 || m.N == 1 { // otherwise the weights are positive, with mean 1
		return field, 1 + math.Abs(m.B)
	}
	return field, 1
}

// Span is the number of oscillators that share an anchor on the cosine ring.
const Span = 512

// Position returns the cosine and sine of 2πj/N in the working precision. (The
// −π of the model's x cancels in the kernel.) To need no N-long tables, back ends
// take oscillator j to be at Multiply(Position(j % Span), Position(j − j % Span)).
func (p *Plan) Position(j int64) (cos, sin float64) {
	cos, sin = exact.CosSin(float64(j) / float64(p.N))
	return p.Round(cos), p.Round(sin)
}

// Spread evaluates u[0] + u[1]·cos x + u[2]·sin x.
func (*Cosine) Spread(p *Plan, u []complex128, dst []float64, first int64) {
	for i := 0; i < len(dst); i += 2 {
		cos, sin := exact.CosSin(float64(first+int64(i/2)) / float64(p.N))
		dst[i] = math.FMA(real(u[2]), sin, math.FMA(real(u[1]), cos, real(u[0])))
		dst[i+1] = math.FMA(imag(u[2]), sin, math.FMA(imag(u[1]), cos, imag(u[0])))
	}
}
