package mobgpu_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"mobgpu"
	"mobgpu/internal/core/gputest"
	"mobgpu/model"
)

func spectrumAfter(t *testing.T, sim *mobgpu.Simulation, steps int64) mobgpu.Spectrum {
	t.Helper()
	must(t, sim.Run(t.Context(), steps, nil))
	s, err := sim.Lyapunov()
	must(t, err)
	return s
}

func measuring(t *testing.T, m model.Model, o mobgpu.Options, k int, transient int64) *mobgpu.Simulation {
	t.Helper()
	sim := open(t, m, o)
	must(t, sim.RecordLyapunov(t.Context(), k, transient))
	return sim
}

func TestExponentsMeetTheirKnownValues(t *testing.T) {
	synchronous := model.New(model.Global, 6)
	synchronous.Frequencies.Gamma, synchronous.Start, synchronous.Period = 0, model.Start{Kind: model.Sync}, 0.5
	contraction := -math.Log(math.Cosh(1)+math.Sinh(1)*math.Cos(math.Pi/4)) / 0.5
	chaotic := model.New(model.Global, 20)
	chaotic.Frequencies.Distribution, chaotic.Frequencies.Gamma, chaotic.Epsilon, chaotic.Alpha = model.Flat, 1, 0.8, 0
	noisy := model.New(model.Global, 5)
	noisy.Epsilon, noisy.CommonNoise = 0, 0.5
	for _, o := range []mobgpu.Options{arithmetics[0], arithmetics[2]} {
		for _, c := range []struct {
			model        model.Model
			steps        int64
			want         []float64
			largestError float64
		}{
			{synchronous, 200, []float64{0, contraction, contraction, contraction, contraction, contraction}, 1e-6},
			{chaotic, 40_000, []float64{0.0160, 0.0121, 0.0090}, 1e-3},
			{noisy, 10_000, []float64{-0.12025}, 1e-2},
		} {
			s := spectrumAfter(t, measuring(t, c.model, o, len(c.want), 100), c.steps)
			for k, want := range c.want {
				if got, e := s.Exponents[k], s.Errors[k]; !(math.Abs(got-want) <= 4*e+1e-7 && e < c.largestError) || s.Unresolved {
					t.Errorf("%s: exponent %d is %g ± %g, want %g", o.Update, k+1, got, e, want)
				}
			}
		}
	}
}

// However chaotic the run, all N exponents add up to the mean of ln|det J| along it.
func TestExponentsAddUpToTheJacobiansDeterminant(t *testing.T) {
	const n, transient, steps, h = 12, 7, 60, 1e-6
	for _, coupling := range model.Couplings() {
		m, omega := model.New(coupling, n), make([]float64, n)
		for j := range omega {
			omega[j] = math.Sin(float64(j * j))
		}
		m.Epsilon, m.Alpha, m.Frequencies.Values, m.Grid.Kernel = 1.3, 1.1, model.Values(omega), model.NeighboursKernel
		if coupling == model.Network {
			m.Wiring.Random.Degree = 4
		}
		sim, want := measuring(t, m, arithmetics[0], n, transient), 0.0
		must(t, sim.Run(t.Context(), transient, nil))
		for range steps {
			phases, jacobian := readAll(t, sim, sim.Phases), mat.NewDense(n, n, nil)
			for k := range n {
				phases[k] += h
				ahead, _ := naiveStep(m, phases, omega)
				phases[k] -= 2 * h
				behind, _ := naiveStep(m, phases, omega)
				phases[k] += h
				for j := range n {
					jacobian.Set(j, k, math.Remainder(ahead[j]-behind[j], 2*math.Pi)/(2*h))
				}
			}
			log, _ := mat.LogDet(jacobian)
			want += log / steps
			must(t, sim.Run(t.Context(), 1, nil))
		}
		var got float64
		for _, exponent := range spectrumAfter(t, sim, 0).Exponents {
			got += exponent
		}
		if !(math.Abs(got-want) < 1e-4) {
			t.Errorf("%s: the exponents add up to %v, want %v", coupling, got, want)
		}
	}
}

func TestAKickTooStrongToMeasureIsFlagged(t *testing.T) {
	m := model.New(model.Global, 4)
	m.Frequencies.Gamma, m.Start, m.Epsilon = 0, model.Start{Kind: model.Sync}, 100
	if s := spectrumAfter(t, measuring(t, m, arithmetics[0], 3, 5), 50); !s.Unresolved || !(math.Abs(s.Exponents[0]) < 1e-5 && s.Exponents[2] < -10) {
		t.Errorf("the spectrum is %+v", s)
	}
}

// lively returns a model whose R wanders, with every part of a step at work.
func lively(coupling model.Coupling, n int64, order int) model.Model {
	m := model.New(coupling, n)
	m.Epsilon, m.Order, m.Noise, m.Frequencies.Gamma, m.Start = 0.3, order, 0.01, 0.2, model.Start{Kind: model.Uniform}
	return m
}

func TestInstrumentsChangeNoBitAndSurviveAResume(t *testing.T) {
	const steps = 90
	for i, coupling := range model.Couplings() {
		m, o := lively(coupling, 400, []int{1, 4, 2}[i%3]), arithmetics[i%2*2]
		sim := measuring(t, m, o, 3, 20)
		must(t, sim.StopWhen("r>2"))
		var last []float64
		must(t, sim.RecordTrace([]int64{399, 7, 7}, 9, func(_ int64, phases []float64) { last = slices.Clone(phases) }))
		want, phases := spectrumAfter(t, sim, steps), simulate(t, m, o, steps).phases
		if !slices.Equal(readAll(t, sim, sim.Phases), phases) || !slices.Equal(last, []float64{phases[399], phases[7], phases[7]}) {
			t.Errorf("%s: the instruments changed the run, or traced other phases", coupling)
		}

		broken, dir := measuring(t, m, o, 3, 20), t.TempDir()
		spectrumAfter(t, broken, 41)
		must(t, broken.Save(dir))
		if got := spectrumAfter(t, resumed(t, dir), steps-41); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: resumed, the spectrum is %v, want %v", coupling, got, want)
		}
	}
}

// checkStop stops a run at its greatest R of some steps, and holds it to one that just ends there.
func checkStop(t *testing.T, m model.Model, o mobgpu.Options, steps int64) {
	t.Helper()
	first, limit := int64(0), 0.0
	for _, order := range simulate(t, m, o, steps).history {
		if r := math.Hypot(real(order.Z), imag(order.Z)); r > limit {
			first, limit = order.Step, r
		}
	}
	var velocities [2][]float64
	var phases [2][]float64
	for i, length := range []int64{first, steps + 100} {
		sim := open(t, m, o)
		must(t, sim.RecordVelocities(t.Context()))
		if i == 1 {
			must(t, sim.StopWhen(fmt.Sprint("r>=", limit*(1-1e-14))))
		}
		var seen int64
		must(t, sim.Run(t.Context(), length, func(mobgpu.Order) { seen++ }))
		if got := sim.Order().Step; got != first || seen != first || sim.Stopped() != (i == 1) {
			t.Fatalf("%s stopped at step %d after %d were seen, want %d", m.Coupling, got, seen, first)
		}
		phases[i], velocities[i] = readAll(t, sim, sim.Phases), readAll(t, sim, sim.Velocities)
	}
	if !slices.Equal(phases[0], phases[1]) || !slices.Equal(velocities[0], velocities[1]) {
		t.Errorf("%s: a run that stopped at step %d differs from one of that length", m.Coupling, first)
	}
}

func TestARunStopsAtTheVeryStep(t *testing.T) {
	for i, coupling := range model.Couplings() {
		checkStop(t, lively(coupling, 100, 1+i%2), arithmetics[i%4], 3000)
	}
	checkStop(t, lively(model.Global, 70_000, 1), arithmetics[0], 30) // step by step
}

func TestInstrumentsGiveTheSameBitsOnAGPU(t *testing.T) {
	gputest.Use(t)
	onGPU := mobgpu.Options{Backend: mobgpu.CUDA}
	checkStop(t, lively(model.SquareRing, 100, 1), onGPU, 60)
	m := lively(model.CosineRing, 300, 1)
	got, want := spectrumAfter(t, measuring(t, m, onGPU, 2, 5), 30), spectrumAfter(t, measuring(t, m, arithmetics[0], 2, 5), 30)
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("the spectrum is %v, but %v on the CPU", got, want)
	}
}

// A twisted state is stable up to a radius of 0.3405·N (Wiley, Strogatz and Girvan, 2006).
func TestATwistedStateKeepsItsWindingWhileItIsStable(t *testing.T) {
	for _, c := range []struct{ radius, turns, want int64 }{{330, 1, 1}, {350, 1, 0}, {100, -2, -2}} {
		m := model.New(model.SquareRing, 1000)
		m.Radius, m.Alpha, m.Epsilon, m.Jitter, m.Start = c.radius, 0, 0.5, 0.01, model.Start{Kind: model.Twisted, Parameter: float64(c.turns)}
		sim := open(t, m, arithmetics[0])
		must(t, sim.Run(t.Context(), 5000, nil))
		if got, err := sim.Winding(); err != nil || got != c.want {
			t.Errorf("at radius %d the winding is %d, want %d: %v", c.radius, got, c.want, err)
		}
	}
}

func TestBadInstrumentsAreRefused(t *testing.T) {
	sim, record := open(t, model.New(model.Global, 10), mobgpu.Options{}), func(int64, []float64) {}
	_, unmeasured := sim.Lyapunov()
	_, noRing := sim.Winding()
	for i, err := range []error{
		unmeasured, noRing, sim.RecordLyapunov(t.Context(), 11, 0), sim.RecordLyapunov(t.Context(), 1, -1),
		open(t, model.New(model.Global, 10), arithmetics[1]).RecordLyapunov(t.Context(), 1, 0),
		sim.StopWhen("r=1"), sim.StopWhen("r1>0.5"), sim.StopWhen("r>nan"),
		sim.RecordTrace([]int64{10}, 1, record), sim.RecordTrace([]int64{-1}, 1, record), sim.RecordTrace(nil, 0, record),
	} {
		if !errors.Is(err, mobgpu.ErrInvalid) {
			t.Errorf("case %d gives %v", i, err)
		}
	}
}
