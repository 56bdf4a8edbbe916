package cpu

import (
	"math"

	"mobgpu/cpu/internal/vector"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

// step is what all workers share while they take one step.
type step[T exact.Float] struct {
	drives [6]T
	method vector.Method
	window backend.Pair // square ring: the sum round the first oscillator
	noise  exact.Stream
	travel bool
}

func (m *machine[T]) Measure() (sums backend.Sums, _ error) {
	m.measure(m.state, false)
	m.collect(&sums)
	return sums, nil
}

func (m *machine[T]) measure(t *track[T], backwards bool) {
	m.measuring = t
	m.pool.Run(len(t.chunkSums), backwards, m.measureJob)
}

// collect takes the workers' sums, and clears what they kept for this step.
func (m *machine[T]) collect(sums *backend.Sums) {
	*sums = backend.Sums{}
	for _, w := range m.workers {
		for k := range sums {
			sums[k][0], sums[k][1] = sums[k][0].Plus(w.sums[k][0]), sums[k][1].Plus(w.sums[k][1])
		}
		w.sums, w.shared, w.filled = backend.Sums{}, noGroup, noGroup
	}
}

func (m *machine[T]) Advance(batch backend.Batch, history []backend.Sums) error {
	totals := &batch.Totals
	m.step.travel, m.step.window = batch.Travel, batch.Window
	for i := range history {
		number := batch.Step + int64(i)
		m.prepare(number, totals)
		m.pool.Run(len(m.state.chunkSums), number%2 == 1 && !m.measureLater, m.advanceChunk)
		m.state, m.next = m.next, m.state
		if m.measureLater {
			m.measure(m.state, true)
		}
		totals = &history[i]
		m.collect(totals)
	}
	return nil
}

func (m *machine[T]) prepare(number int64, totals *backend.Sums) {
	p := m.plan
	if p.Sigma > 0 {
		m.step.noise = exact.NewStream(p.Seed, exact.ForNoise, number)
	}
	reach := p.Reach
	if p.Coupling == model.SquareRing {
		m.prepareWindows()
	} else {
		v := p.Drives(totals)
		for i := range v {
			m.step.drives[i] = T(v[i])
		}
		if reach > vector.WeakDrive && !p.Rational {
			reach = min(reach, longestDrive(p.Coupling, &v))
		}
	}
	switch {
	case p.Rational:
		m.step.method = rationalMethod(p)
	case reach <= vector.WeakDrive:
		m.step.method = vector.Weak
	case reach <= vector.MediumDrive:
		m.step.method = vector.Medium
	default:
		m.step.method = vector.Strong
	}
}

func rationalMethod(p *backend.Plan) vector.Method {
	switch {
	case p.Saturates && p.HasSpin:
		return vector.GuardedTilted
	case p.Saturates:
		return vector.Guarded
	case p.HasSpin:
		return vector.Tilted
	}
	return vector.Reflect
}

// longestDrive bounds this step's drives. It only picks among methods that give equal bits.
func longestDrive(coupling model.Coupling, v *[6]float64) float64 {
	first, second, third := exact.Norm(v[0], v[1]), exact.Norm(v[2], v[3]), exact.Norm(v[4], v[5])
	if coupling == model.CosineRing {
		return math.Sqrt(first) + math.Sqrt(second+third)
	}
	return math.Sqrt(max(first, second))
}

func (m *machine[T]) SumBins(edges []int64, sums []backend.Pair) error {
	m.state.accumulate()
	w := m.workers[0]
	below := w.sumBelow(m.state, edges[0])
	for k := range sums {
		next := w.sumBelow(m.state, edges[k+1])
		sums[k], below = next.Minus(below), next
	}
	return nil
}
