package gpu_test

import (
	"fmt"
	"slices"
	"testing"

	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/backendtest"
	"mobgpu/internal/core/gputest"
	"mobgpu/model"
)

func latticePlan(a backend.Arithmetic, kernel model.Kernel, boundary model.Boundary, sides ...int64) *backend.Plan {
	m := model.New(model.Lattice, 1)
	for axis, side := range sides {
		m.Grid.Shape[axis], m.N = side, m.N*side
	}
	m.Grid.Kernel, m.Grid.Boundary = kernel, boundary
	p := backend.NewPlan(m, a)
	return &p
}

// convolveRanges cuts a convolution into a range for each back end, takes a step, and returns
// each range's state and field.
func convolveRanges(t *testing.T, whole *backend.Plan, opens []backendtest.Open) (result []float64) {
	f, parts := whole.Field.(*backend.Convolution), int64(len(opens))
	plans, ranges := make([]backend.Plan, parts), make([]backend.Backend, parts)
	for k, end := parts-1, whole.N; k >= 0; k, end = k-1, plans[k].First {
		p := &plans[k]
		*p = *whole
		p.First = whole.N * k / parts / f.Grain() * f.Grain()
		p.Count = end - p.First
		b, err := opens[k](p)
		must(t, err)
		defer func() { must(t, b.Close()) }()
		must(t, start(b, p))
		must(t, b.Measure(p.NewSums()))
		ranges[k] = b
	}
	exchange := func(back bool) {
		for i := 0; parts > 1 && i < len(plans); i++ {
			for k := range plans {
				for move := range f.Transfers(&plans[i], &plans[k]) {
					if values := make([]float64, move.Count); back {
						must(t, ranges[k].Read(backend.Panels, move.Panels, values))
						must(t, ranges[i].Write(backend.Lines, move.Lines, values))
					} else {
						must(t, ranges[i].Read(backend.Lines, move.Lines, values))
						must(t, ranges[k].Write(backend.Panels, move.Panels, values))
					}
				}
			}
		}
	}
	convolve := func(raw bool) {
		exchange(false)
		for _, b := range ranges {
			must(t, b.Convolve(raw))
		}
		exchange(true)
	}

	if parts > 1 {
		convolve(false)
	}
	for _, b := range ranges {
		must(t, b.Advance(backend.Batch{}, whole.NewHistory(1)))
	}
	convolve(true)
	for k, b := range ranges {
		state, err := readState(b, &plans[k])
		must(t, err)
		field := make([]float64, 2*plans[k].Count)
		must(t, b.ReadField(0, field))
		result = slices.Concat(result, state, field)
	}
	return result
}

// These transforms take several sweeps, and their ranges trade panels with the CPU's.
func TestLongTransforms(t *testing.T) {
	gputest.Use(t)
	whole, mixed := []backendtest.Open{open}, []backendtest.Open{open, openCPU, open}
	both := []backend.Arithmetic{{Single: true}, {Rational: true}}
	for _, c := range []struct {
		boundary    model.Boundary
		sides       []int64
		opens       []backendtest.Open
		arithmetics []backend.Arithmetic
	}{
		{model.Periodic, []int64{2, 9000}, whole, both},
		{model.Open, []int64{3, 2, 2111}, whole, both},
		{model.Open, []int64{21, 19, 9}, whole, both},
		{model.Open, []int64{21, 19, 40}, mixed, both},
		{model.Periodic, []int64{72_000, 2}, whole, both[1:]}, // three sweeps
		{model.Periodic, []int64{36, 8192}, mixed, both[:1]},  // two batches of the kernel
	} {
		for _, a := range c.arithmetics {
			t.Run(fmt.Sprint(c.sides, a.Precision()), func(t *testing.T) {
				p := latticePlan(a, model.PowerKernel, c.boundary, c.sides...)
				want := convolveRanges(t, p, slices.Repeat([]backendtest.Open{openCPU}, len(c.opens)))
				if !slices.Equal(convolveRanges(t, p, c.opens), want) {
					t.Error("the state or the field differs from the CPU's")
				}
			})
		}
	}
}

func TestALatticeCountsAllItsMemory(t *testing.T) {
	for _, kernel := range []model.Kernel{model.NeighboursKernel, model.DiscKernel} {
		gputest.Emulate(t, "MEMORY", fmt.Sprint(1<<30))
		p, held := latticePlan(backend.Arithmetic{}, kernel, model.Open, 20, 20, 30), watch(t, "REPORT")
		b, err := open(p)
		must(t, err)
		var bytes int64
		_, err = fmt.Sscanf(held()[1], "bytes=%d", &bytes)
		must(t, err)
		wantError(t, b.ReadField(p.N, make([]float64, 2)), "no 1 values at index 12000")
		must(t, b.Close())

		calls := watch(t, "TRACE")
		t.Setenv("MOBGPU_EMULATOR_MEMORY", fmt.Sprint(bytes-1))
		_, err = open(p)
		wantError(t, err, "of GPU memory", "use precision 32")
		_, err = open(latticePlan(p.Arithmetic, kernel, model.Open, 1<<20, 1<<20))
		wantError(t, err, "of GPU memory")
		if slices.Contains(calls(), "cuMemAlloc") {
			t.Error("memory was allocated before the refusal")
		}
	}
}
