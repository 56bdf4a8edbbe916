package simulation

import "math"

// Average is a running mean and deviation, by Welford's method.
type Average struct {
	Count   int64   `json:"count"`
	Mean    float64 `json:"mean"`
	Squares float64 `json:"squares"` // Σ (x − mean)²
}

// Add takes in a value.
func (a *Average) Add(x float64) {
	a.Count++
	delta := x - a.Mean
	a.Mean += delta / float64(a.Count)
	a.Squares = math.FMA(delta, x-a.Mean, a.Squares)
}

// Or returns the mean and the deviation, or just x if nothing was averaged.
func (a *Average) Or(x float64) (mean, deviation float64) {
	if a.Count == 0 {
		return x, 0
	}
	return a.Mean, math.Sqrt(a.Squares / float64(a.Count))
}
