package backendtest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
	"mobgpu/model"
)

// firstStep makes the noise's counter cross a word.
const firstStep = 1<<32 - 2

type scenario struct {
	model       model.Model
	arithmetic  backend.Arithmetic
	travel      bool
	synchronous bool
	cuts        []int64 // where one back end's range ends and the next begins
	batches     []int
}

func newScenario(coupling model.Coupling, n int64) scenario {
	if coupling == model.TwoGroup {
		n = max(n, 2)
	}
	m := model.New(coupling, n)
	m.N1, m.Seed, m.Frequencies.Gamma = max(1, n*3/7), 1<<40+3, 0
	return scenario{model: m, batches: []int{1, 3}}
}

func (s scenario) with(spin, noise, travel bool) scenario {
	if spin {
		s.model.Frequencies.Gamma = 1
	}
	if noise {
		s.model.Noise = 0.3
	}
	s.travel = travel
	return s
}

func (s scenario) start(p *backend.Plan) *columns {
	var c columns
	for column := range backend.ColumnCount {
		c[column] = make([]float64, p.Len(column))
	}
	random := rand.New(rand.NewPCG(1, uint64(p.N)))
	for j := range p.N {
		turns := exact.Wrap(0.2*random.NormFloat64() + float64(j)/float64(2*p.N))
		if s.synchronous {
			turns = 0
		}
		c[backend.State][j] = p.Round(turns)
		if p.Rational {
			cos, sin := exact.CosSin(turns)
			c[backend.State][j], c[backend.StateIm][j] = p.Round(cos), p.Round(sin)
		}
		if p.HasSpin {
			c[backend.Spin][j] = p.Round(random.Float64() - 0.5)
		}
	}
	return &c
}

// trial is a scenario under way: the oracle's columns beside the back ends'.
type trial struct {
	*testing.T
	name   string
	oracle oracle
	want   *columns
	plans  []*backend.Plan
	ranges []backend.Backend
}

func (s scenario) check(t *testing.T, open Open) {
	t.Helper()
	whole := backend.NewPlan(s.model, s.arithmetic)
	whole.HasTravel = s.travel
	r := trial{T: t, name: fmt.Sprintf("%+v", s), oracle: newOracle(&whole), want: s.start(&whole)}

	var totals backend.Sums
	edges := slices.Concat([]int64{0}, s.cuts, []int64{whole.N})
	for i := range len(edges) - 1 {
		p := whole
		p.First, p.Count = edges[i], edges[i+1]-edges[i]
		b, err := open(&p)
		r.must(err)
		defer func() { r.must(b.Close()) }()
		r.plans, r.ranges = append(r.plans, &p), append(r.ranges, b)
		for _, column := range []backend.Column{backend.State, backend.StateIm, backend.Spin} {
			if p.Len(column) > 0 {
				values, half := r.want[column][p.First:][:p.Count], p.Count/2
				r.must(b.Write(column, half, values[half:]))
				r.must(b.Write(column, 0, values[:half]))
			}
		}
		sums, err := b.Measure()
		r.must(err)
		totals = totals.Plus(sums)
	}
	r.compareSums(totals, "at the start")
	r.compareBins()

	batch := backend.Batch{Step: firstStep, Totals: totals}
	for i, steps := range s.batches {
		batch.Travel = s.travel && i == len(s.batches)-1
		if len(s.cuts) == 0 {
			r.advance(&batch, steps)
		}
		for ; len(s.cuts) > 0 && steps > 0; steps-- {
			r.advance(&batch, 1)
		}
		r.compareColumns()
		r.compareBins()
	}
}

func (r trial) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatalf("%v\nin %s", err, r.name)
	}
}

func (r trial) advance(batch *backend.Batch, steps int) {
	totals, history := make([]backend.Sums, steps), make([]backend.Sums, steps)
	for i, b := range r.ranges {
		if p := r.plans[i]; p.Partial() && p.Coupling == model.SquareRing {
			r.writeHalos(p, b)
			batch.Window = r.oracle.sumRing(r.want, p.First-p.Radius, p.First+p.Radius+1)
		}
		r.must(b.Advance(*batch, history))
		for k, sums := range history {
			if sums != sums.Plus(backend.Sums{}) {
				r.Fatalf("sums %v are not in normal form\nin %s", sums, r.name)
			}
			totals[k] = totals[k].Plus(sums)
		}
	}
	for _, sums := range totals {
		r.oracle.step(r.want, batch.Step, batch.Travel)
		batch.Step++
		batch.Totals = sums
		r.compareSums(sums, fmt.Sprint("after step ", batch.Step-firstStep))
	}
}

func (r trial) writeHalos(p *backend.Plan, b backend.Backend) {
	for column := backend.Ahead; column <= backend.BehindIm; column++ {
		halo := make([]float64, p.Len(column))
		for i := range halo {
			halo[i] = r.want[column%2][(p.HaloFirst(column)+int64(i))%p.N]
		}
		if len(halo) > 0 {
			r.must(b.Write(column, 0, halo))
		}
	}
}

func (r trial) compareSums(got backend.Sums, when string) {
	r.Helper()
	if want := r.oracle.sums(r.want); got != want {
		r.Fatalf("sums %s are %v, want %v\nin %s", when, got, want, r.name)
	}
}

func (r trial) compareColumns() {
	for i, p := range r.plans {
		for column, want := range r.want {
			if len(want) == 0 {
				continue
			}
			got := make([]float64, p.Count)
			r.must(r.ranges[i].Read(backend.Column(column), 0, got))
			for k, x := range got {
				if j := p.First + int64(k); math.Float64bits(x) != math.Float64bits(want[j]) || math.IsNaN(x) {
					r.Fatalf("column %d of oscillator %d is %x, want %x\nin %s", column, j, x, want[j], r.name)
				}
			}
		}
	}
}

func (r trial) compareBins() {
	for i, p := range r.plans {
		edges := []int64{p.Count / 9, p.Count / 9, p.Count / 3, p.Count - 1, p.Count}
		got := make([]backend.Pair, len(edges)-1)
		r.must(r.ranges[i].SumBins(edges, got))
		for k, sum := range got {
			if want := r.oracle.sumRing(r.want, p.First+edges[k], p.First+edges[k+1]); sum != want {
				r.Fatalf("bin %d of %v sums to %v, want %v\nin %s", k, edges, sum, want, r.name)
			}
		}
	}
}
