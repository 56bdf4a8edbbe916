// Package gputest gives any package's tests a GPU: a real one if the machine has
// it, and otherwise the emulator in cuda/emulator.
//
// The emulator is chosen through MOBGPU_CUDA_DRIVER, which child processes
// inherit. Under the build tag "gorgonia" the loader has chosen the driver
// before any test starts; "make test-gorgonia" sets that up.
package gputest
