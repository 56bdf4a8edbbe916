package mobgpu_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mobgpu"
	"mobgpu/model"
)

func open(t *testing.T, m model.Model, o mobgpu.Options) *mobgpu.Simulation {
	t.Helper()
	sim, err := mobgpu.New(t.Context(), m, o)
	must(t, err)
	t.Cleanup(func() { sim.Close() })
	return sim
}

func resumed(t *testing.T, dir string) *mobgpu.Simulation {
	t.Helper()
	sim, err := mobgpu.Resume(t.Context(), dir, mobgpu.Options{Backend: mobgpu.CPU})
	must(t, err)
	t.Cleanup(func() { sim.Close() })
	return sim
}

func readAll(t *testing.T, sim *mobgpu.Simulation, read func([]float64, int64) error) []float64 {
	t.Helper()
	values := make([]float64, sim.Model().N)
	must(t, read(values, 0))
	return values
}

func wantInvalid(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.Is(err, mobgpu.ErrInvalid) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want bad usage that says %q", err, want)
	}
}

func wiggles(n int64, size float64) model.Values {
	values := make(model.Values, n)
	for j := range values {
		values[j] = size * math.Sin(float64(j*j+1))
	}
	return values
}

func TestSetPhasesIsAStartFromThem(t *testing.T) {
	eachArithmetic(t, func(t *testing.T, o mobgpu.Options) {
		for _, coupling := range model.Couplings() {
			m, phases := model.New(coupling, 301), wiggles(301, 7)
			sim := open(t, m, o)
			must(t, errors.Join(sim.SetPhases(phases[100:], 100), sim.SetPhases(phases[:100], 0)))
			wantInvalid(t, sim.SetPhases([]float64{0, math.NaN()}, 5), "phase 6 is NaN")
			wantInvalid(t, sim.SetPhases(phases, 1), "do not lie within")
			must(t, sim.Run(t.Context(), 5, nil))
			m.Start = model.Start{Kind: model.Given, Phases: phases}
			if want := simulate(t, m, o, 5); sim.Order() != want.history[5] || !slices.Equal(readAll(t, sim, sim.Phases), want.phases) {
				t.Errorf("%s: got %v, want %v", coupling, sim.Order(), want.history[5])
			}
		}
	})
}

func TestSetGoesOnFromTheSameStepAndState(t *testing.T) {
	eachArithmetic(t, func(t *testing.T, o mobgpu.Options) {
		m := model.New(model.CosineRing, 200)
		m.Noise, m.Frequencies.Values = 0.01, wiggles(200, 0.3)
		sim := open(t, m, o)
		must(t, errors.Join(sim.Run(t.Context(), 10, nil), sim.Set(t.Context(), sim.Model())))
		bad := m
		bad.Epsilon = math.NaN()
		wantInvalid(t, sim.Set(t.Context(), bad), "epsilon is NaN")
		wantInvalid(t, sim.Set(t.Context(), model.New(model.Global, 3)), "has 200 oscillators")
		must(t, sim.Run(t.Context(), 10, nil))
		if want := simulate(t, m, o, 20).history[20]; sim.Order() != want {
			t.Errorf("the same model gives %v, want %v", sim.Order(), want)
		}

		other, before := model.New(model.TwoGroup, 200), readAll(t, sim, sim.Phases)
		other.Frequencies.Omega0 = 0.2
		must(t, errors.Join(sim.Set(t.Context(), other), sim.Run(t.Context(), 1, nil)))
		want, _ := naiveStep(other, before, slices.Repeat([]float64{0.2}, 200))
		for j, got := range readAll(t, sim, sim.Phases) {
			if !(apart(got, want[j]) < tolerance(o, 1e-13, 1e-5)) {
				t.Fatalf("under another model, phase %d is %v, want %v", j, got, want[j])
			}
		}
	})
}

// Synchronised and identical, all advance by ωT + 2·arg(1 + tanh(ε/2)·exp(−iα)).
func TestVelocitiesStartWhenAsked(t *testing.T) {
	m := model.New(model.Global, 50)
	m.Frequencies.Gamma, m.Frequencies.Omega0 = 0, 9
	sim := open(t, m, mobgpu.Options{})
	must(t, sim.Run(t.Context(), 300, nil))
	wantInvalid(t, sim.Velocities(make([]float64, 1), 0), "call RecordVelocities")
	must(t, errors.Join(sim.RecordVelocities(t.Context()), sim.Run(t.Context(), 7, nil)))
	q := math.Tanh(m.Epsilon / 2)
	for _, got := range readAll(t, sim, sim.Velocities) {
		near(t, "a velocity", got, 9+2*math.Atan2(-q*math.Sin(m.Alpha), 1+q*math.Cos(m.Alpha)), 1e-12)
	}
}

func TestFramesAreLocalMeansAtMultiples(t *testing.T) {
	sim := open(t, model.New(model.CosineRing, 80), mobgpu.Options{})
	var frames []mobgpu.Frame
	keep := func(f mobgpu.Frame) { frames = append(frames, f) }
	wantInvalid(t, sim.RecordFrames(0, keep), "every is 0")
	must(t, errors.Join(sim.Run(t.Context(), 5, nil), sim.RecordFrames(4, keep), sim.Run(t.Context(), 11, nil)))
	phases := readAll(t, sim, sim.Phases)
	must(t, errors.Join(sim.RecordFrames(0, nil), sim.Run(t.Context(), 9, nil)))
	if len(frames) != 3 || frames[0].Step != 8 || frames[2].Step != 16 || len(frames[2].Bins) != 10 {
		t.Fatalf("the frames are %v", frames)
	}
	var sines float64
	for _, phase := range phases[24:32] {
		sines += math.Sin(phase)
	}
	near(t, "a bin", imag(frames[2].Bins[3]), sines/8, 1e-14)
}

func TestSaveAndResumeKeepEveryBit(t *testing.T) {
	eachArithmetic(t, func(t *testing.T, o mobgpu.Options) {
		m, dir := model.New(model.SquareRing, 150), filepath.Join(t.TempDir(), "new")
		m.Noise, m.Frequencies.Values, m.Start = 0.01, wiggles(150, 9), model.Start{Kind: model.Given, Phases: wiggles(150, 1)}
		first := open(t, m, o)
		must(t, errors.Join(first.Run(t.Context(), 3, nil), first.RecordVelocities(t.Context()), first.Run(t.Context(), 4, nil), first.Save(dir)))
		second := resumed(t, dir)
		for _, change := range []func(*model.Model){nil, func(m *model.Model) { m.Period = 0.5 }} {
			for _, sim := range []*mobgpu.Simulation{first, second} {
				if m := sim.Model(); change != nil {
					change(&m)
					must(t, sim.Set(t.Context(), m))
				}
				must(t, sim.Run(t.Context(), 6, nil))
			}
			if first.Order() != second.Order() || !slices.Equal(readAll(t, first, first.Velocities), readAll(t, second, second.Velocities)) {
				t.Errorf("resumed, it reaches %v, want %v", second.Order(), first.Order())
			}
		}
		_, err := mobgpu.Resume(t.Context(), dir, mobgpu.Options{Precision: 96 - o.Precision})
		wantInvalid(t, err, "cannot change")
	})
}

func TestResumeOpensAReleasedFolderAndSaveSparesIt(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("cmd/mobgpu/testdata/format1/groups")))
	sim := resumed(t, dir)
	if o := sim.Observation(); o.Step != 10 || len(o.Groups) != 2 || o.Groups[1] != sim.Order().Z2 {
		t.Errorf("it stands at %+v", o)
	}
	near(t, "R₂", math.Hypot(real(sim.Order().Z2), imag(sim.Order().Z2)), 0.6556458686385469, 1e-15)
	wantInvalid(t, sim.Save(dir), "holds a run of the command")
	_, err := mobgpu.Resume(t.Context(), t.TempDir(), mobgpu.Options{})
	wantInvalid(t, err, "there is no checkpoint")
}
