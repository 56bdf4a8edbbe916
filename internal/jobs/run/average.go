package run

import "math"

// average is a running mean and deviation, by Welford's method.
type average struct {
	Count   int64   `json:"count"`
	Mean    float64 `json:"mean"`
	Squares float64 `json:"squares"` // Σ (x − mean)²
}

func (a *average) add(x float64) {
	a.Count++
	delta := x - a.Mean
	a.Mean += delta / float64(a.Count)
	a.Squares = math.FMA(delta, x-a.Mean, a.Squares)
}

// or returns the mean and the deviation, or just x if nothing was averaged.
func (a *average) or(x float64) (mean, deviation float64) {
	if a.Count == 0 {
		return x, 0
	}
	return a.Mean, math.Sqrt(a.Squares / float64(a.Count))
}
