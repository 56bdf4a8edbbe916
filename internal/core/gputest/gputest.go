package gputest

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"mobgpu/gpu"
)

const (
	driverVariable = "MOBGPU_CUDA_DRIVER"
	libraryName    = "libcuda.so.1"
)

var choosing sync.Mutex

// Use makes package gpu work for the rest of the process: on a real GPU if there
// is one, and otherwise on the emulator. Parallel tests may call it.
func Use(t testing.TB) {
	t.Helper()
	choosing.Lock()
	defer choosing.Unlock()
	if os.Getenv(driverVariable) != "" {
		return
	}
	// An emulator that an earlier test loaded is found here too, but not by a child process.
	if _, err := gpu.Probe(); err == nil && !emulated() {
		return
	}
	if err := os.Setenv(driverVariable, filepath.Join(Library(t), libraryName)); err != nil {
		t.Fatal(err)
	}
	if _, err := gpu.Probe(); err != nil {
		t.Fatalf("the emulator does not work: %v", err)
	}
}

// Emulate makes package gpu use the emulator until the test ends, even beside a
// real GPU. Settings are pairs such as "FAIL", "cuLaunchKernel:3", each of which
// sets a MOBGPU_EMULATOR_ variable. The test must not be parallel.
func Emulate(t testing.TB, settings ...string) {
	t.Helper()
	if os.Getenv(driverVariable) == "" || !emulated() {
		t.Setenv(driverVariable, filepath.Join(Library(t), libraryName))
		if !emulated() {
			t.Skip("SKIPPED: this test needs the emulator, and the build is linked to a real driver")
		}
	}
	for k := 0; k < len(settings); k += 2 {
		t.Setenv("MOBGPU_EMULATOR_"+settings[k], settings[k+1])
	}
}

// EmulateAfresh is [Emulate] on a copy of the emulator that no other test has used or
// will use. A test needs it to cause a fault, which lasts as long as the library is loaded.
func EmulateAfresh(t testing.TB, settings ...string) {
	t.Helper()
	Emulate(t) // the bare name libcuda.so.1 finds the first copy loaded, which must stay sound
	EmulateWith(t, filepath.Join(Library(t), libraryName), settings...)
}

// EmulateWith is [Emulate] on a new copy of some build of the emulator, such as the one that interprets PTX.
func EmulateWith(t testing.TB, build string, settings ...string) {
	t.Helper()
	if driver, _ := gpu.Probe(); driver.Binding != "purego" {
		t.Skip("SKIPPED: this binding cannot load a second driver")
	}
	library, err := os.ReadFile(build)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), libraryName)
	if err := os.WriteFile(path, library, 0o644); err != nil {
		t.Fatal(err)
	}
	t.Setenv(driverVariable, path)
	if _, err := gpu.Probe(); err != nil {
		t.Fatalf("the emulator does not work: %v", err)
	}
	Emulate(t, settings...)
}

func emulated() bool {
	driver, err := gpu.Probe()
	return err == nil && driver.Devices[0].Emulated
}
