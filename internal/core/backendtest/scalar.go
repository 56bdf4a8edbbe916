package backendtest

import (
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

// columns holds every column of a whole system.
type columns [backend.ColumnCount][]float64

// oracle is the contract of package backend, read as plainly as it can be: all
// the oscillators, one at a time.
type oracle interface {
	sums(*columns) backend.Sums
	// sumRing sums Fixed(z) over first ≤ j < end, round the ring.
	sumRing(c *columns, first, end int64) backend.Pair
	step(c *columns, number int64, travel bool)
}

func newOracle(plan *backend.Plan) oracle {
	if plan.Single {
		return scalar[float32]{plan}
	}
	return scalar[float64]{plan}
}

type scalar[T exact.Float] struct{ *backend.Plan }

func (p scalar[T]) point(c *columns, j int64) (T, T) {
	j = (j + p.N) % p.N
	if p.Rational {
		return T(c[backend.State][j]), T(c[backend.StateIm][j])
	}
	return exact.CosSin(T(c[backend.State][j]))
}

func (p scalar[T]) position(j int64) (T, T) {
	cos, sin := p.Position(j % backend.Span)
	anchorCos, anchorSin := p.Position(j - j%backend.Span)
	return exact.Multiply(T(cos), T(sin), T(anchorCos), T(anchorSin))
}

func weighted[T exact.Float](x, y, weight T) backend.Pair {
	return backend.Pair{exact.Widen(exact.FixedProduct(x, weight)), exact.Widen(exact.FixedProduct(y, weight))}
}

func (p scalar[T]) sumRing(c *columns, first, end int64) (sum backend.Pair) {
	for j := first; j < end; j++ {
		x, y := p.point(c, j)
		sum = sum.Plus(weighted(x, y, 1))
	}
	return sum
}

func (p scalar[T]) sums(c *columns) backend.Sums {
	if p.Coupling == model.TwoGroup {
		return backend.Sums{p.sumRing(c, 0, p.N1), p.sumRing(c, p.N1, p.N)}
	}
	sums := backend.Sums{p.sumRing(c, 0, p.N)}
	for j := int64(0); j < p.N && p.Coupling == model.CosineRing; j++ {
		x, y := p.point(c, j)
		cos, sin := p.position(j)
		sums[1], sums[2] = sums[1].Plus(weighted(x, y, cos)), sums[2].Plus(weighted(x, y, sin))
	}
	return sums
}

func (p scalar[T]) drives(c *columns) [][2]T {
	totals := p.sums(c)
	v := p.Drives(&totals)
	window := p.sumRing(c, -p.Radius, p.Radius+1)
	drives := make([][2]T, p.N)
	for j := range p.N {
		d := &drives[j]
		switch {
		case p.Coupling == model.SquareRing:
			mean := func(part int) T { return exact.Unfixed[T](exact.NewWindow(window[part], p.WindowShift).Quotient) }
			d[0], d[1] = exact.Multiply(mean(0), mean(1), T(real(p.WindowGain)), T(imag(p.WindowGain)))
			window = window.Plus(p.sumRing(c, j+p.Radius+1, j+p.Radius+2)).Minus(p.sumRing(c, j-p.Radius, j-p.Radius+1))
		case p.Coupling == model.CosineRing:
			cos, sin := p.position(j)
			for part := range d {
				d[part] = exact.FMA(T(v[4+part]), sin, exact.FMA(T(v[2+part]), cos, T(v[part])))
			}
		case p.Coupling == model.TwoGroup && j >= p.N1:
			*d = [2]T{T(v[2]), T(v[3])}
		default:
			*d = [2]T{T(v[0]), T(v[1])}
		}
	}
	return drives
}

func (p scalar[T]) step(c *columns, number int64, travel bool) {
	var ratio exact.Ratio[T]
	for _, coefficient := range p.Ratio {
		ratio = append(ratio, T(coefficient))
	}
	stream := exact.NewStream(p.Seed, exact.ForNoise, number)
	for j, v := range p.drives(c) {
		var spin T
		var noise [2]T
		if p.HasSpin {
			spin = T(c[backend.Spin][j])
		}
		if p.Sigma > 0 {
			noise[0], noise[1] = exact.NoisePair(&stream, int64(j/2), T(p.Sigma))
		}
		x, y := p.point(c, int64(j))
		qx, qy, den := ratio.Gain(exact.Saturate(v[0], v[1]))
		advance := exact.Advance(x, y, qx, qy, den)
		if travel {
			whole, part := exact.Travel(T(c[backend.WholeTurns][j]), T(c[backend.PartTurn][j]), advance+noise[j%2])
			c[backend.WholeTurns][j], c[backend.PartTurn][j] = float64(whole), float64(part)
		}
		if !p.Rational {
			c[backend.State][j] = float64(exact.Wrap((T(c[backend.State][j]) + advance) + (spin + noise[j%2])))
			continue
		}
		ax, ay := exact.Axis(x, y, qx, qy, den)
		if p.Saturates {
			ax, ay = exact.Guard(x, y, ax, ay)
		}
		if p.HasSpin {
			ax, ay = exact.Tilt(ax, ay, spin)
		}
		x, y = exact.Reflect(x, y, ax, ay)
		if p.Sigma > 0 {
			cos, sin := exact.CosSin(noise[j%2])
			x, y = exact.Multiply(x, y, cos, sin)
		}
		c[backend.State][j], c[backend.StateIm][j] = float64(x), float64(y)
	}
}
