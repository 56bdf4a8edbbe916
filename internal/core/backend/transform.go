package backend

import "mobgpu/internal/core/exact"

// Stage is one level of a Fourier transform by decimation in frequency. It cuts the
// positions into blocks of Radix·Span, and applies an exact.Butterfly to the positions
// j, j + Span, … of each block, for j < Span, with the twiddles of number j/Repeat.
//
// The inverse takes the stages backwards, by exact.InverseButterfly. A convolution has
// no use for the order of the frequencies, so they are never sorted.
type Stage struct {
	Radix        int
	Span, Repeat int64
}

// radices lists the large ones first, as the first stages are those that miss the cache.
var radices = [...]int64{5, 4, 3, 2}

// stagesOf returns the stages of an axis whose neighbours are stride positions apart.
func stagesOf(length, stride int64) (stages []Stage) {
	for _, radix := range radices {
		for length%radix == 0 {
			length /= radix
			stages = append(stages, Stage{int(radix), length * stride, stride})
		}
	}
	return stages
}

// isSmooth reports whether stages can make up a length.
func isSmooth(length int64) bool {
	for _, radix := range radices {
		for length%radix == 0 {
			length /= radix
		}
	}
	return length == 1
}

// nextSmooth returns the least length, from the given one on, that stages can make up.
func nextSmooth(least int64) int64 {
	best := 2 * least
	for fives := int64(1); fives < best; fives *= 5 {
		for odd := fives; odd < best; odd *= 3 {
			length := odd
			for length < least {
				length *= 2
			}
			best = min(best, length)
		}
	}
	return best
}

// Twiddles returns, for each number j in turn, the pairs exp(−2πi·j·k/length) for k from 1
// to Radix − 1, where length counts a block's steps along the axis.
func (s Stage) Twiddles(a Arithmetic) []float64 {
	count, radix := s.Span/s.Repeat, int64(s.Radix)
	twiddles := make([]float64, 0, 2*count*(radix-1))
	for j := range count {
		for k := int64(1); k < radix; k++ {
			cos, sin := exact.CosSin(exact.Wrap(-float64(j*k) / float64(count*radix)))
			twiddles = append(twiddles, a.Round(cos), a.Round(sin))
		}
	}
	return twiddles
}

// frequencyAt returns the frequency that an axis's stages leave at a position.
func frequencyAt(stages []Stage, position int64) (frequency int64) {
	weight := int64(1)
	for _, s := range stages {
		frequency += position / s.Span % int64(s.Radix) * weight
		weight *= int64(s.Radix)
	}
	return frequency
}
