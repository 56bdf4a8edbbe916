// Package sample draws a model's start state and natural frequencies. Each value
// is a function of its oscillator's index, so any range can be drawn alone.
package sample

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

// largest bounds a given phase or frequency, so that its product with the period is finite.
const largest = 1e200

// Turns fills dst with the start phases from index first on, in turns in [−½, ½].
func Turns(m *model.Model, dst []float64, first int64) error {
	if err := unjittered(m, dst, first); err != nil || m.Jitter == 0 {
		return err
	}
	stream := exact.NewStream(m.Seed, exact.ForJitter, 0)
	width := m.Jitter / math.Pi // in turns, from end to end
	for i := range dst {
		dst[i] = exact.Wrap(math.FMA(width, stream.Uniform(first+int64(i))-0.5, dst[i]))
	}
	return nil
}

func unjittered(m *model.Model, dst []float64, first int64) error {
	if m.Start.Kind == model.Given {
		err := read(m.Start.Phases, "start phase", dst, first)
		for i := range dst {
			dst[i] = exact.Turns(dst[i], 1)
		}
		return err
	}
	stream := exact.NewStream(m.Seed, exact.ForStart, 0)
	geometry := m.Geometry()
	parameter, ahead, edges := m.Start.Parameter, exact.Turns(m.Start.Ahead, 1), geometry.Edges()
	g := grid(geometry.Shape)
	if g == nil {
		g = grid{m.N}
	}
	twists := [...]int64{int64(parameter), m.Start.Twists[0], m.Start.Twists[1]}
	for i := range dst {
		var turns float64
		switch j := first + int64(i); m.Start.Kind {
		case model.Uniform:
			turns = stream.Uniform(j) - 0.5
		case model.Twisted:
			turns = g.twisted(twists, j)
		case model.Spiral:
			turns = g.spiral(j, m.Grid.Boundary == model.Open)
		case model.Cauchy:
			turns = cauchy(parameter, j, m.N)
		case model.Chimera:
			if group, _ := slices.BinarySearch(edges[1:], j+1); group > 0 {
				turns = cauchy(parameter, j-edges[group], edges[group+1]-edges[group]) + ahead
			}
		case model.Bump:
			turns = float64(6 / exact.Tau * (stream.Uniform(j) - 0.5) * exact.Exp(g.scaledSquare(-parameter, j)))
		}
		dst[i] = exact.Wrap(turns)
	}
	return nil
}

// twisted returns Kj/N modulo 1, reduced in integers.
func twisted(k, j, n int64) float64 {
	hi, lo := bits.Mul64(uint64((k%n+n)%n), uint64(j))
	rest := int64(bits.Rem64(hi, lo, uint64(n)))
	if 2*rest > n {
		rest -= n
	}
	return float64(rest) / float64(n)
}

func cauchy(r float64, j, n int64) float64 {
	turns := twisted(1, j, n)
	c, s := exact.CosSin(turns)
	return turns + exact.Advance(c, s, r, 0, 1)
}

// Frequencies fills dst with the natural frequencies from index first on.
func Frequencies(m *model.Model, dst []float64, first int64) error {
	f := m.Frequencies
	if f.Values != nil {
		return read(f.Values, "frequency", dst, first)
	}
	stream := exact.NewStream(m.Seed, exact.ForFrequencies, 0)
	for _, band := range m.Bands() {
		for j := max(first, band.First); j < min(first+int64(len(dst)), band.End); j++ {
			p := (float64(j-band.First) + 0.5) / float64(band.End-band.First)
			if f.Sampling == model.Random {
				p = stream.Uniform(j)
			}
			dst[j-first] = math.FMA(band.Gamma, quantile(f.Distribution, p), band.Omega0)
		}
	}
	return nil
}

func quantile(d model.Distribution, p float64) float64 {
	switch d {
	case model.Gaussian:
		return exact.NormalQuantile(p)
	case model.Flat:
		return math.FMA(2, p, -1)
	}
	cos, sin := exact.CosSin(float64(p / 2)) // tan π(p − ½) = −cot πp
	return -cos / sin
}

func read(s model.Series, what string, dst []float64, first int64) error {
	if err := s.ReadAt(dst, first); err != nil {
		return fmt.Errorf("reading %s %d on: %w", what, first, err)
	}
	return Check(what, dst, first)
}

// Check returns an error unless some given values, from index first on, are in range.
func Check(what string, values []float64, first int64) error {
	for i, x := range values {
		if !(math.Abs(x) <= largest) {
			return usage.Errorf("%s %d is %g: it must be finite, and within ±%g", what, first+int64(i), x, largest)
		}
	}
	return nil
}
