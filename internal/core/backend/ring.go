package backend

import "mobgpu/internal/core/exact"

// Span is the number of oscillators that share an anchor on the cosine ring.
const Span = 512

// Position returns the cosine and sine of 2πj/N in the working precision. (The
// −π of the model's x cancels in the kernel.) To need no N-long tables, back ends
// take oscillator j to be at Multiply(Position(j % Span), Position(j − j % Span)).
func (p *Plan) Position(j int64) (cos, sin float64) {
	cos, sin = exact.CosSin(float64(j) / float64(p.N))
	return p.Round(cos), p.Round(sin)
}

// WindowScale turns the Unfixed quotient of an exact.Window into the window's mean.
func (p *Plan) WindowScale() float64 {
	return float64(int64(1)<<p.WindowShift) / float64(2*p.Radius+1)
}

// Run is a stretch of consecutive oscillators in State, Ahead or Behind.
type Run struct {
	Column  Column
	At, End int64
}

// The square ring's window slides from oscillator i to i + 1 by taking in
// i + Radius + 1 and giving up i − Radius.

// Entering returns the run that starts with the oscillator entering after i.
func (p *Plan) Entering(i int64) Run {
	j := i + p.Radius + 1
	switch {
	case j < p.Count:
		return Run{State, j, p.Count}
	case p.Partial():
		return Run{Ahead, j - max(p.Count, p.Radius+1), p.Len(Ahead)}
	}
	return Run{State, j - p.N, p.Count}
}

// Leaving returns the run that starts with the oscillator leaving after i.
func (p *Plan) Leaving(i int64) Run {
	j := i - p.Radius
	switch {
	case j >= 0:
		return Run{State, j, p.Count}
	case p.Partial():
		return Run{Behind, i, p.Len(Behind)}
	}
	return Run{State, j + p.N, p.Count}
}

// HaloFirst returns the global index of the first entry of Ahead or Behind. The
// entries follow on from there round the ring.
func (p *Plan) HaloFirst(column Column) int64 {
	if column == Ahead || column == AheadIm {
		return (p.First + max(p.Count, p.Radius+1)) % p.N
	}
	return (p.First - p.Radius + p.N) % p.N
}
