package mobgpu_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"mobgpu"
	"mobgpu/model"
)

// The values for infinite N, which these smaller systems come close to.

func whole(o mobgpu.Order) complex128  { return o.Z }
func second(o mobgpu.Order) complex128 { return o.Z2 }

// moduli returns |z| over the second half of a run.
func (o outcome) moduli(z func(mobgpu.Order) complex128) (r []float64) {
	for _, order := range o.history[len(o.history)/2:] {
		r = append(r, cmplx.Abs(z(order)))
	}
	return r
}

func (o outcome) mean(z func(mobgpu.Order) complex128) float64 { return stat.Mean(o.moduli(z), nil) }

func (o outcome) fieldRange() (least, most float64) {
	least = math.Inf(1)
	for _, u := range o.field {
		least, most = min(least, cmplx.Abs(u)), max(most, cmplx.Abs(u))
	}
	return least, most
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g ± %g", what, got, want, tolerance)
	}
}

func TestGlobalReferenceValues(t *testing.T) {
	eachArithmetic(t, func(t *testing.T, o mobgpu.Options) {
		for _, c := range []struct{ epsilon, alpha, gamma, r, tolerance float64 }{
			{1, math.Pi / 4, 0.05, 0.911934, 0.002},
			{0.3, 0, 0.05, 0.790298, 0.002},
			{2, math.Pi / 4, 0.5, 0.369986, 0.01},
			{-4, math.Pi / 4, 0.05, 0.942472, 0.002},
			{0.1, math.Pi / 4, 0.05, 0, 0.02}, // between the critical couplings
			{-2.5, math.Pi / 4, 0.05, 0, 0.02},
		} {
			m := model.New(model.Global, 20_000)
			m.Epsilon, m.Alpha, m.Frequencies.Gamma = c.epsilon, c.alpha, c.gamma
			near(t, "R", simulate(t, m, o, 600).mean(whole), c.r, c.tolerance)
		}
	})
}

func TestTwoGroupReferenceValues(t *testing.T) {
	eachArithmetic(t, func(t *testing.T, o mobgpu.Options) {
		m := model.New(model.TwoGroup, 256)
		for epsilon, r2 := range map[float64]float64{-0.15: 0.674550, -0.2: 0.686255, 0.1: 0.689925} {
			m.Epsilon = epsilon
			out := simulate(t, m, o, 20_000)
			near(t, "R₁", cmplx.Abs(out.history[20_000].Z1), 1, 1e-6)
			near(t, "R₂", out.mean(second), r2, 2e-4)
		}
		m.Epsilon = -0.06
		swing := simulate(t, m, o, 100_000).moduli(second)
		near(t, "the breathing chimera's lowest R₂", slices.Min(swing), 0.4, 0.1)
		near(t, "its highest", slices.Max(swing), 0.95, 0.05)
	})
}

func TestCosineRingReferenceValues(t *testing.T) {
	eachArithmetic(t, func(t *testing.T, o mobgpu.Options) {
		check := func(out outcome, r, least, most, tolerance float64) {
			gotLeast, gotMost := out.fieldRange()
			near(t, "R", out.mean(whole), r, tolerance/3)
			near(t, "the least |U|", gotLeast, least, tolerance)
			near(t, "the most |U|", gotMost, most, tolerance)
		}
		check(simulate(t, model.New(model.CosineRing, 50_000), o, 1000), 0.6144, 0.456, 0.782, 0.009)
		m := model.New(model.CosineRing, 4000)
		m.Epsilon, m.Start.Parameter = 0.025, 0.4
		check(simulate(t, m, o, 30_000), 0.634, 0.48, 0.81, 0.03)
	})
}

// The seed decides between a many-headed chimera and a twisted state.
func TestSquareRingReferenceValues(t *testing.T) {
	eachArithmetic(t, func(t *testing.T, o mobgpu.Options) {
		chimeras := 0
		for seed := range uint64(4) {
			m := model.New(model.SquareRing, 1000)
			m.Seed = seed + 1
			if least, most := simulate(t, m, o, 20_000).fieldRange(); least < 0.1 {
				chimeras++
				near(t, "the chimera's peak |U|", most, 0.29, 0.04)
			} else {
				near(t, "the twisted state's |U|", (least+most)/2, 0.199, 0.01)
			}
		}
		if chimeras == 0 {
			t.Error("no seed gave a chimera")
		}
	})
}
