package backend

import (
	"math"
	"math/bits"

	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

// Grain is the alignment of ranges: each begins at a multiple of it, so that no
// vector and no block of random numbers straddles two.
const Grain = 64

// Arithmetic is the part of the method that, unlike the hardware, shapes the result.
type Arithmetic struct {
	Single   bool // float32
	Rational bool // the rational update
}

// Arithmetics lists every arithmetic, the default first.
var Arithmetics = []Arithmetic{{}, {Single: true}, {Rational: true}, {Single: true, Rational: true}}

// Update returns the update's name.
func (a Arithmetic) Update() string {
	if a.Rational {
		return "rational"
	}
	return "atan2"
}

// Precision returns the size of one number, in bits.
func (a Arithmetic) Precision() int { return int(8 * a.Width()) }

// Width returns the size of one number, in bytes.
func (a Arithmetic) Width() int64 {
	if a.Single {
		return 4
	}
	return 8
}

// Parts returns the number of columns in the state.
func (a Arithmetic) Parts() Column {
	if a.Rational {
		return 2
	}
	return 1
}

// Unit returns the value of one unit of a sum.
func (a Arithmetic) Unit() float64 {
	if a.Single {
		return 1 / float64(int64(1)<<exact.FixedBits[float32]())
	}
	return 1 / float64(int64(1)<<exact.FixedBits[float64]())
}

// Round returns x in the working precision.
func (a Arithmetic) Round(x float64) float64 {
	if a.Single {
		return float64(float32(x))
	}
	return x
}

// Plan is a model reduced to the constants that a back end needs.
type Plan struct {
	Arithmetic
	Coupling      model.Coupling
	N, N1, Radius int64
	First, Count  int64 // the range owned

	HasSpin   bool // some ω may differ from 0
	HasTravel bool // the columns for mean velocities exist

	// Mix turns sums into fields, and Kappa = (ε/2)·exp(−iα) fields into drives.
	Mix   [3][3]float64
	Kappa complex128

	// The square ring's drive is Multiply(m, WindowGain), where each part of m is
	// Unfixed(NewWindow(sum over the window, WindowShift).Quotient).
	WindowShift uint
	WindowGain  complex128

	Reach     float64   // a bound on the length of a drive
	Ratio     []float64 // an exact.Ratio of the working precision
	Saturates bool      // tanh can come close to 1

	Sigma float64 // the deviation of a step's noise, in turns
	Seed  uint64
}

// NewPlan returns the plan for all the oscillators of a valid model.
func NewPlan(m model.Model, a Arithmetic) Plan {
	f := m.Frequencies
	cos, sin := exact.CosSin(exact.Turns(m.Alpha, 1))
	p := Plan{
		Arithmetic: a, Coupling: m.Coupling, N: m.N, Count: m.N, Seed: m.Seed,
		HasSpin: f.Values != nil || f.Gamma != 0 || f.Omega0 != 0,
		Kappa:   complex(m.Epsilon/2*cos, -m.Epsilon/2*sin),
		Sigma:   a.Round(math.Sqrt(2*m.Noise*m.Period) / exact.Tau),
	}
	p.Reach = float64(math.Abs(m.Epsilon) / 2 * p.setCoupling(m))
	if a.Single {
		setGain[float32](&p)
	} else {
		setGain[float64](&p)
	}
	return p
}

// setCoupling fills in the coupling's constants, and returns a bound on |U|.
func (p *Plan) setCoupling(m model.Model) float64 {
	weight := func(w float64, count int64) float64 { return w / float64(count) * p.Unit() }
	p.Mix[0][0] = weight(1, m.N)
	switch m.Coupling {
	case model.TwoGroup:
		p.N1 = m.N1
		p.Mix[0] = [3]float64{weight(m.P, m.N1), weight(1-m.P, m.N-m.N1)}
		p.Mix[1] = [3]float64{weight(1-m.P, m.N1), weight(m.P, m.N-m.N1)}
		return math.Abs(m.P) + math.Abs(1-m.P)
	case model.CosineRing:
		p.Mix[1][1], p.Mix[2][2] = weight(m.B, m.N), weight(m.B, m.N)
		if math.Abs(m.B) > 1 || m.N == 1 { // otherwise the weights are positive, with mean 1
			return 1 + math.Abs(m.B)
		}
	case model.SquareRing:
		p.Radius = m.Radius
		p.WindowShift = uint(bits.Len64(uint64(2*m.Radius + 1)))
		scale := p.WindowScale()
		p.WindowGain = complex(p.Round(real(p.Kappa)*scale), p.Round(imag(p.Kappa)*scale))
	}
	return 1
}

func setGain[T exact.Float](p *Plan) {
	for _, c := range exact.NewRatio[T](p.Reach) {
		p.Ratio = append(p.Ratio, float64(c))
	}
	p.Saturates = p.Reach > float64(exact.SaturationLimit[T]())/2
}

// Partial reports whether other back ends own some of the oscillators.
func (p *Plan) Partial() bool { return p.Count < p.N }

// Len returns the length of a column, or 0 if the plan has no such column.
func (p *Plan) Len(column Column) int64 {
	if column < Spin && column%2 >= p.Parts() {
		return 0
	}
	halo := p.Partial() && p.Coupling == model.SquareRing
	switch {
	case column <= StateIm, column == Spin && p.HasSpin, column > Spin && p.HasTravel:
		return p.Count
	case halo && (column == Ahead || column == AheadIm):
		return min(p.Count, p.Radius+1)
	case halo && (column == Behind || column == BehindIm):
		return min(p.Count, p.Radius)
	}
	return 0
}

// Bytes returns the memory that the columns take. The square ring reads its
// neighbours' old state while it writes the new, and so holds two.
func (p *Plan) Bytes() int64 {
	var values int64
	for column := range ColumnCount {
		values += p.Len(column)
	}
	if p.Coupling == model.SquareRing {
		values += int64(p.Parts()) * p.Count
	}
	return values * p.Width()
}

// Fields mixes the totals into the field's coefficients:
//
//	global:    U = u[0]
//	twogroup:  U = u[0] in group 1, and u[1] in group 2
//	cosine:    U = u[0] + u[1]·cos x + u[2]·sin x
func (p *Plan) Fields(totals *Sums) (u [3]complex128) {
	var re, im [3]float64
	for k := range totals {
		re[k], im[k] = totals[k][0].Float(), totals[k][1].Float()
	}
	dot := func(w, x *[3]float64) float64 {
		return math.FMA(w[2], x[2], math.FMA(w[1], x[1], float64(w[0]*x[0])))
	}
	for k := range u {
		u[k] = complex(dot(&p.Mix[k], &re), dot(&p.Mix[k], &im))
	}
	return u
}

// Drives returns Multiply(u[k], Kappa) for the [Plan.Fields], as (re, im) pairs
// that the back end rounds to its precision. Each part of the cosine ring's
// drive is FMA(v[2], sin x, FMA(v[1], cos x, v[0])).
func (p *Plan) Drives(totals *Sums) (v [6]float64) {
	u := p.Fields(totals)
	for k := range u {
		v[2*k], v[2*k+1] = exact.Multiply(real(u[k]), imag(u[k]), real(p.Kappa), imag(p.Kappa))
	}
	return v
}
