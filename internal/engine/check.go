package engine

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"mobgpu/internal/backend"
	"mobgpu/internal/npy"
	"mobgpu/model"
)

// Exercise returns a configuration that takes every optional path of a step:
// frequencies, noise and travel.
func Exercise(coupling model.Coupling, a backend.Arithmetic, n int64) Config {
	m := model.New(coupling, n)
	m.Epsilon, m.Noise, m.Frequencies.Gamma = -3, 0.01, 0.05
	return Config{Model: m, Arithmetic: a, Travel: true}
}

// Fingerprint runs a configuration, and returns a digest of all that its back
// end computed: the sums after every step, every column, and some bins.
func Fingerprint(c Config, steps int64) (string, error) {
	e, err := Open(c)
	if err != nil {
		return "", err
	}
	defer e.Close()
	if err := e.Start(context.Background()); err != nil {
		return "", err
	}
	digest := sha256.New()
	for e.Step() < steps {
		history, err := e.Advance(steps-e.Step(), c.Travel)
		if err != nil {
			return "", err
		}
		_ = binary.Write(digest, binary.LittleEndian, history) // a hash takes anything
	}
	bins := make([]complex128, min(7, e.plan.N))
	if err := e.LocalOrder(bins); err != nil {
		return "", err
	}
	_ = binary.Write(digest, binary.LittleEndian, bins)
	var encoded []byte
	for _, column := range e.Columns() {
		err := e.Gather(e.Column(column), func(values []float64) error {
			encoded = npy.AppendFloat64s(encoded[:0], values)
			digest.Write(encoded)
			return nil
		})
		if err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%x", digest.Sum(nil)), e.Close()
}

// SelfCheck returns an error unless a GPU gives the CPU's bits on a tiny run.
func SelfCheck(device int, coupling model.Coupling, a backend.Arithmetic) error {
	const n, steps = 2500, 3 // a few blocks, the last one ragged
	c := Exercise(coupling, a, n)
	c.Hardware = Hardware{Backend: CUDA, Device: &device}
	got, err := Fingerprint(c, steps)
	if err != nil {
		return err
	}
	c.Hardware = Hardware{Backend: CPU}
	want, err := Fingerprint(c, steps)
	if err == nil && got != want {
		err = fmt.Errorf("GPU %d failed its self-check, as its result differs from the CPU's: please report the output of `mobgpu verify`", device)
	}
	return err
}
