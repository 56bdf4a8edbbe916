package mobgpu_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mobgpu"
	"mobgpu/gpu"
	"mobgpu/internal/gputest"
	"mobgpu/model"
)

const bigEnoughForGPU = 16384

func TestGPUEqualsCPU(t *testing.T) {
	gputest.Use(t)
	eachArithmetic(t, func(t *testing.T, o mobgpu.Options) {
		check := func(m model.Model, steps int64) {
			want := simulate(t, m, o, steps)
			onGPU := o
			onGPU.Backend = mobgpu.CUDA
			if got := simulate(t, m, onGPU, steps); got.backend != mobgpu.CUDA || !got.equal(want) {
				t.Errorf("%s at N = %d: %s differs from the CPU", m.Coupling, m.N, got.backend)
			}
		}
		for _, m := range goldenModels() {
			check(m, 200)
		}
		for _, coupling := range model.Couplings() {
			for _, n := range []int64{2, 31, 33, 127, 129, 1023, 1024, 1025, 8193} {
				check(model.New(coupling, n), 3)
			}
			if o == arithmetics[0] && !testing.Short() {
				check(model.New(coupling, 1_000_000), 2)
			}
		}
	})
}

func TestAutoTakesAWorkingGPUWhenItPays(t *testing.T) {
	gputest.Use(t)
	for n, want := range map[int64]mobgpu.Backend{bigEnoughForGPU - 1: mobgpu.CPU, bigEnoughForGPU: mobgpu.CUDA} {
		got := simulate(t, model.New(model.Global, n), mobgpu.Options{}, 1)
		if got.backend != want || (got.reason == "") != (want == mobgpu.CUDA) {
			t.Errorf("at N = %d auto took %s, saying %q", n, got.backend, got.reason)
		}
	}
}

func TestAutoFallsBackAndCUDADoesNot(t *testing.T) {
	m := model.New(model.CosineRing, 200_000)
	want := simulate(t, m, mobgpu.Options{Backend: mobgpu.CPU}, 3)
	for _, c := range []struct{ name, variable, value, cause, cure string }{
		{"no driver", "MOBGPU_CUDA_DRIVER", filepath.Join(t.TempDir(), "libcuda.so.1"), "no NVIDIA driver", "unset"},
		{"no device", "MOBGPU_EMULATOR_DEVICES", "0", "no GPU", "nvidia-smi"},
		{"old driver", "MOBGPU_EMULATOR_VERSION", "10020", "10.2", "install driver"},
		{"little memory", "MOBGPU_EMULATOR_MEMORY", "1000000", "memory", "lower n"},
	} {
		t.Run(c.name, func(t *testing.T) {
			gputest.Emulate(t)
			if driver, _ := gpu.Probe(); c.name == "no driver" && driver.Binding == "gorgonia" {
				t.Skip("this binding links its driver")
			}
			t.Setenv(c.variable, c.value)
			checkFallback(t, m, want, c.cause)
			_, err := mobgpu.New(t.Context(), m, mobgpu.Options{Backend: mobgpu.CUDA})
			if err == nil || errors.Is(err, mobgpu.ErrInvalid) || !strings.Contains(err.Error(), c.cause) || !strings.Contains(err.Error(), c.cure) {
				t.Errorf("cuda gave %v, want a failure that says %q and %q", err, c.cause, c.cure)
			}
		})
	}
}

func checkFallback(t *testing.T, m model.Model, want outcome, cause string) {
	t.Helper()
	got := simulate(t, m, mobgpu.Options{}, 3)
	if got.backend != mobgpu.CPU || !got.equal(want) || !strings.Contains(got.reason, cause) || strings.Contains(got.reason, "\n") {
		t.Errorf("auto took %s, saying %q; want the CPU's result and one line with %q", got.backend, got.reason, cause)
	}
}

func TestAWrongGPUIsNotUsed(t *testing.T) {
	gputest.Emulate(t, "CORRUPT", "1")
	m := model.New(model.SquareRing, bigEnoughForGPU)
	checkFallback(t, m, simulate(t, m, mobgpu.Options{Backend: mobgpu.CPU}, 3), "self-check")
	if _, err := mobgpu.New(t.Context(), m, mobgpu.Options{Backend: mobgpu.CUDA}); err == nil || !strings.Contains(err.Error(), "mobgpu verify") {
		t.Errorf("cuda gave %v, want a failed self-check", err)
	}
}

func TestFailureMidRunIsAnErrorAndLeaksNothing(t *testing.T) {
	report := filepath.Join(t.TempDir(), "report")
	gputest.Emulate(t, "REPORT", report)
	sim, err := mobgpu.New(t.Context(), model.New(model.Global, bigEnoughForGPU), mobgpu.Options{})
	must(t, err)
	t.Setenv("MOBGPU_EMULATOR_FAIL", "cuLaunchKernel:5")
	if err := sim.Run(t.Context(), 10, nil); err == nil || !strings.Contains(err.Error(), "cuLaunchKernel") {
		t.Errorf("got %v, want the launch's failure", err)
	}
	if err := sim.Phases(make([]float64, 1), 0); err == nil {
		t.Error("the half-stepped state can be read")
	}
	sim.Close()
	left, err := os.ReadFile(report)
	must(t, err)
	if !strings.Contains(string(left), "allocations=0 ") {
		t.Errorf("left on the device: %s", left)
	}
}
