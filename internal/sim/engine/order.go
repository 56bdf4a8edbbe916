package engine

import (
	"math"

	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

// Order is the mean of z after a step: over all oscillators, and over each of two groups.
type Order struct {
	Step      int64
	Z, Z1, Z2 complex128
}

// Order returns the present order parameter.
func (e *Engine) Order() Order { return e.OrderOf(e.batch.Step, &e.batch.Totals) }

// OrderOf returns the order parameter that some totals stand for.
func (e *Engine) OrderOf(step int64, totals *backend.Sums) Order {
	p := &e.plan
	if p.Coupling != model.TwoGroup {
		return Order{Step: step, Z: e.mean(totals[0], p.N)}
	}
	return Order{step, e.mean(totals[0].Plus(totals[1]), p.N), e.mean(totals[0], p.N1), e.mean(totals[1], p.N-p.N1)}
}

func (e *Engine) mean(sum backend.Pair, count int64) complex128 {
	scale := float64(count) / e.plan.Unit()
	return complex(sum[0].Float()/scale, sum[1].Float()/scale)
}

// Modulus returns the length of a mean of z, which rounding cannot take past 1.
func Modulus(z complex128) float64 { return min(math.Sqrt(exact.Norm(real(z), imag(z))), 1) }

// Polar returns the [Modulus] and the angle of a mean of z.
func Polar(z complex128) (r, theta float64) { return Modulus(z), exact.Arg(real(z), imag(z)) }

// LocalOrder fills bins with the mean of z over equal stretches of the index.
// There are at most N and at most backend.MaxBins of them.
func (e *Engine) LocalOrder(bins []complex128) error {
	edge := func(k int) int64 { return int64(k) * e.plan.N / int64(len(bins)) }
	edges, sums := make([]int64, len(bins)+1), make([]backend.Pair, len(bins))
	for k := range edges {
		edges[k] = min(max(edge(k)-e.plan.First, 0), e.plan.Count)
	}
	if err := e.backend.SumBins(edges, sums); err != nil {
		return err
	}
	if err := sumOverRanks(e.comm, sums); err != nil {
		return err
	}
	for k := range bins {
		bins[k] = e.mean(sums[k], edge(k+1)-edge(k))
	}
	return nil
}
