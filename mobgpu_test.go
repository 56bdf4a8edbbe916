package mobgpu_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"mobgpu"
	"mobgpu/model"
)

var arithmetics = []mobgpu.Options{
	{Precision: 64, Update: mobgpu.Atan2, Backend: mobgpu.CPU}, {Precision: 32, Update: mobgpu.Atan2, Backend: mobgpu.CPU},
	{Precision: 64, Update: mobgpu.Rational, Backend: mobgpu.CPU}, {Precision: 32, Update: mobgpu.Rational, Backend: mobgpu.CPU},
}

func eachArithmetic(t *testing.T, test func(*testing.T, mobgpu.Options)) {
	for _, o := range arithmetics {
		t.Run(fmt.Sprint(o.Update, o.Precision), func(t *testing.T) { test(t, o) })
	}
}

// outcome is all that the API shows of a run.
type outcome struct {
	history []mobgpu.Order // from step 0
	phases  []float64
	field   []complex128
	backend mobgpu.Backend
	reason  string
}

type failer interface {
	Helper()
	Fatal(...any)
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func simulate(t failer, m model.Model, o mobgpu.Options, steps int64) outcome {
	t.Helper()
	sim, err := mobgpu.New(context.Background(), m, o)
	must(t, err)
	out := outcome{history: []mobgpu.Order{sim.Order()}, phases: make([]float64, m.N), field: make([]complex128, m.N)}
	out.backend, out.reason = sim.Backend()
	must(t, sim.Run(context.Background(), steps, func(o mobgpu.Order) { out.history = append(out.history, o) }))
	half := m.N / 2
	must(t, errors.Join(
		sim.Phases(out.phases[half:], half), sim.Phases(out.phases[:half], 0),
		sim.Field(out.field[half:], half), sim.Field(out.field[:half], 0), sim.Close()))
	return out
}

// equal is false for NaN too.
func (a outcome) equal(b outcome) bool {
	return slices.Equal(a.history, b.history) && slices.Equal(a.phases, b.phases) && slices.Equal(a.field, b.field)
}

func TestCancelledRunCanGoOn(t *testing.T) {
	const steps = 5000
	m := model.New(model.CosineRing, 100)
	m.Noise = 0.01
	sim, err := mobgpu.New(t.Context(), m, mobgpu.Options{})
	must(t, err)
	defer sim.Close()

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err = sim.Run(ctx, steps, func(mobgpu.Order) { cancel() })
	stopped := sim.Order().Step
	if !errors.Is(err, context.Canceled) || stopped == 0 || stopped == steps {
		t.Fatalf("stopped at step %d with %v", stopped, err)
	}
	must(t, sim.Run(t.Context(), steps-stopped, nil))
	if want := simulate(t, m, mobgpu.Options{}, steps).history[steps]; sim.Order() != want {
		t.Errorf("ended at %v, want %v", sim.Order(), want)
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	for want, change := range map[string]func(*model.Model, *mobgpu.Options){
		"n is 0":               func(m *model.Model, _ *mobgpu.Options) { m.N = 0 },
		"of memory":            func(m *model.Model, _ *mobgpu.Options) { m.N = 1 << 40 },
		"alpha is NaN":         func(m *model.Model, _ *mobgpu.Options) { m.Alpha = math.NaN() },
		"unknown coupling":     func(m *model.Model, _ *mobgpu.Options) { *m = model.Model{N: 5} },
		"3 frequencies":        func(m *model.Model, _ *mobgpu.Options) { m.Frequencies.Values = model.Values{1, 2, 3} },
		"frequency 1 is +Inf":  func(m *model.Model, _ *mobgpu.Options) { m.Frequencies.Values = model.Values{1, math.Inf(1)} },
		"phases are missing":   func(m *model.Model, _ *mobgpu.Options) { m.Start.Kind = model.Given },
		"set Kind to Given":    func(m *model.Model, _ *mobgpu.Options) { m.Start.Phases = model.Values{1, 2} },
		"precision is 16":      func(_ *model.Model, o *mobgpu.Options) { o.Precision = 16 },
		"unknown update \"x\"": func(_ *model.Model, o *mobgpu.Options) { o.Update = "x" },
	} {
		m, o := model.New(model.Global, 2), mobgpu.Options{Backend: mobgpu.CPU}
		change(&m, &o)
		if _, err := mobgpu.New(t.Context(), m, o); !errors.Is(err, mobgpu.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want bad usage that says %q", err, want)
		}
	}
}

func TestMisuseIsAnError(t *testing.T) {
	sim, err := mobgpu.New(t.Context(), model.New(model.SquareRing, 1<<20), mobgpu.Options{Backend: mobgpu.CPU})
	must(t, err)
	phases, field := make([]float64, 2), make([]complex128, 2)
	errs := []error{sim.Phases(phases, -1), sim.Field(field, 1<<20-1), sim.Run(t.Context(), -1, nil)}
	must(t, errors.Join(sim.Close(), sim.Close()))
	errs = append(errs, sim.Phases(phases, 0), sim.Field(field, 0), sim.Run(t.Context(), 1, nil))
	if i := slices.Index(errs, nil); i >= 0 {
		t.Errorf("misuse number %d gave no error", i)
	}
}
