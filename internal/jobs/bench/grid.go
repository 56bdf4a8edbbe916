package bench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mobgpu/gpu"
	"mobgpu/internal/base/usage"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/sim/engine"
	"mobgpu/model"
)

// Grid lists the settings whose every combination is timed.
type Grid struct {
	Models     []model.Coupling
	Updates    []string
	Precisions []int
	Noises     []float64
	Ns         []int64
	Backends   []string
	ISAs       []string // for rows on the CPU
	Threads    []int    // likewise; 0 is the engine's own choice
	Device     int
}

// DefaultGrid returns every model and arithmetic, with a million oscillators.
func DefaultGrid() Grid {
	return Grid{
		Models: model.Couplings(), Updates: []string{"atan2", "rational"}, Precisions: []int{64, 32},
		Noises: []float64{0}, Ns: []int64{1_000_000},
		Backends: []string{engine.Auto}, ISAs: []string{engine.Auto}, Threads: []int{0},
	}
}

// trial is one row of the table, before it is measured.
type trial struct {
	coupling   model.Coupling
	arithmetic backend.Arithmetic
	noise      float64
	n          int64
	target
}

// target is an [engine.Hardware] with no choice of back end left open.
type target struct {
	backend, isa    string
	threads, device int
}

func (t target) hardware() engine.Hardware {
	return engine.Hardware{Backend: t.backend, ISA: t.isa, Threads: t.threads, Device: &t.device}
}

func (t trial) config() engine.Config {
	m := model.New(t.coupling, t.n)
	m.Noise = t.noise
	if m.Start.Kind == model.Uniform {
		// A weak field takes a cheaper kick, and from uniform phases a large N
		// would be timed before its field had grown.
		m.Start = model.Start{Kind: model.Sync}
	}
	return engine.Config{Model: m, Arithmetic: t.arithmetic, Hardware: t.hardware()}
}

// trials returns the distinct rows, with the hardware varying fastest.
func (g Grid) trials(notice func(string)) ([]trial, error) {
	arithmetics, err := g.arithmetics()
	if err != nil {
		return nil, err
	}
	trials := []trial{{}}
	trials = cross(trials, g.Models, func(t *trial, c model.Coupling) { t.coupling = c })
	trials = cross(trials, arithmetics, func(t *trial, a backend.Arithmetic) { t.arithmetic = a })
	trials = cross(trials, g.Noises, func(t *trial, d float64) { t.noise = d })
	trials = cross(trials, g.Ns, func(t *trial, n int64) { t.n = n })
	trials = cross(trials, g.Backends, func(t *trial, b string) { t.backend, t.device = b, g.Device })
	trials = cross(trials, g.ISAs, func(t *trial, isa string) { t.isa = isa })
	trials = cross(trials, g.Threads, func(t *trial, threads int) { t.threads = threads })
	for _, t := range trials {
		if err := cmp.Or(t.config().Model.Validate(), t.hardware().Validate()); err != nil {
			return nil, err
		}
	}

	auto, err := g.resolveAuto(notice)
	if err != nil {
		return nil, err
	}
	var distinct []trial
	for _, t := range trials {
		if t.backend == engine.Auto {
			if t.backend = auto; t.n < engine.SmallestForGPU {
				t.backend = engine.CPU
			}
		}
		if t.backend == engine.CUDA {
			t.isa, t.threads = "", 0
		}
		if !slices.Contains(distinct, t) {
			distinct = append(distinct, t)
		}
	}
	return distinct, nil
}

// cross returns a copy of each trial for each value.
func cross[T any](trials []trial, values []T, set func(*trial, T)) (crossed []trial) {
	for _, t := range trials {
		for _, value := range values {
			set(&t, value)
			crossed = append(crossed, t)
		}
	}
	return crossed
}

func (g Grid) arithmetics() (all []backend.Arithmetic, err error) {
	for _, update := range g.Updates {
		for _, precision := range g.Precisions {
			a, err := engine.NewArithmetic(precision, update)
			if err != nil {
				return nil, err
			}
			all = append(all, a)
		}
	}
	return all, nil
}

// resolveAuto returns the back end that auto means for a large N. It fails if
// the grid names cuda and there is no real GPU.
func (g Grid) resolveAuto(notice func(string)) (string, error) {
	required := slices.Contains(g.Backends, engine.CUDA)
	if !required && !slices.Contains(g.Backends, engine.Auto) {
		return engine.CPU, nil
	}
	err := requireRealGPU(g.Device)
	if err == nil || required {
		return engine.CUDA, err
	}
	reason, _, _ := strings.Cut(err.Error(), "\n")
	notice("timing the CPU: " + reason)
	return engine.CPU, nil
}

func requireRealGPU(index int) error {
	driver, err := gpu.Probe()
	switch {
	case err != nil:
		return err
	case index >= len(driver.Devices):
		return fmt.Errorf("there is no GPU %d: choose a device from 0 to %d", index, len(driver.Devices)-1)
	case driver.Devices[index].Emulated:
		return usage.Errorf("GPU %d is the emulator, whose speed means nothing: use a real GPU, or --backend cpu", index)
	}
	return nil
}
