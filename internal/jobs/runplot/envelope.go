package runplot

import "mobgpu/internal/files/figure"

// A spread summarises a stretch of a curve. The zero value is empty.
type spread struct {
	low, high, sum float64
	count          int64
}

func (s *spread) add(values ...float64) {
	if len(values) == 0 {
		return
	}
	low, high, sum := values[0], values[0], 0.0
	for _, v := range values {
		// Comparisons are cheaper than min and max, which must look out for NaN.
		if v < low {
			low = v
		}
		if v > high {
			high = v
		}
		sum += v
	}
	s.merge(spread{low, high, sum, int64(len(values))})
}

func (s *spread) merge(t spread) {
	switch {
	case s.count == 0:
		*s = t
	case t.count > 0:
		*s = spread{min(s.low, t.low), max(s.high, t.high), s.sum + t.sum, s.count + t.count}
	}
}

func (s spread) mean() float64 { return s.sum / float64(s.count) }

// An envelope is a curve cut into consecutive stretches.
type envelope []spread

// halve merges neighbouring stretches in place.
func (e envelope) halve() envelope {
	for i, s := range e {
		if i%2 == 0 {
			e[i/2] = s
		} else {
			e[i/2].merge(s)
		}
	}
	return e[:(len(e)+1)/2]
}

func (e envelope) means() []float64 {
	means := make([]float64, len(e))
	for i, s := range e {
		means[i] = s.mean()
	}
	return means
}

// series is the line through the means, in a band from the least value of each
// stretch to the greatest if the stretches hold several.
func (e envelope) series(x []float64) figure.Series {
	series := figure.Series{X: x, Y: e.means()}
	if e[0].count+e[len(e)-1].count > 2 {
		for _, s := range e {
			series.Low, series.High = append(series.Low, s.low), append(series.High, s.high)
		}
	}
	return series
}
