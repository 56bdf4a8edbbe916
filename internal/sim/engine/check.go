package engine

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"

	"mobgpu/internal/core/backend"
	"mobgpu/model"
)

// Exercise returns a configuration that has every option: frequencies, noise and travel.
func Exercise(coupling model.Coupling, a backend.Arithmetic, n int64) Config {
	m := model.New(coupling, n)
	m.Epsilon, m.Noise, m.Frequencies.Gamma = -3, 0.01, 0.05
	return Config{Model: m, Arithmetic: a, Travel: true}
}

// Trials returns the configurations that put a back end to the test: the model as
// it comes, with every option, and with kicks so strong that tanh saturates.
func Trials(coupling model.Coupling, a backend.Arithmetic, n int64) []Config {
	strong := Exercise(coupling, a, n)
	strong.Model.Epsilon, strong.Travel = -300, false
	return []Config{{Model: model.New(coupling, n), Arithmetic: a}, Exercise(coupling, a, n), strong}
}

// Fingerprint runs some configurations on the given hardware, and returns a digest
// of all that the back end computed: the sums after every step, every column, and some bins.
func Fingerprint(ctx context.Context, h Hardware, steps int64, configs ...Config) (string, error) {
	digest := sha256.New()
	for _, c := range configs {
		c.Hardware, c.Hardware.onTrial = h, true
		if err := record(ctx, digest, c, steps); err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%x", digest.Sum(nil)), nil
}

func record(ctx context.Context, digest hash.Hash, c Config, steps int64) error {
	e, err := Open(c)
	if err != nil {
		return err
	}
	defer e.Close()
	if err := e.Start(ctx); err != nil {
		return err
	}
	write := func(data any) error { return binary.Write(digest, binary.LittleEndian, data) }
	for e.Step() < steps {
		history, err := e.Advance(steps-e.Step(), c.Travel)
		for _, sums := range history {
			const least = 3 // so that the digests on record stand
			err = cmp.Or(err, write(sums), write(make(backend.Sums, max(least-len(sums), 0))))
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	bins := make([]complex128, min(7, e.plan.N))
	if err := cmp.Or(e.LocalOrder(bins), write(bins)); err != nil {
		return err
	}
	for _, column := range e.Columns() {
		if err := e.Gather(e.Column(column), func(values []float64) error { return write(values) }); err != nil {
			return err
		}
	}
	return e.Close()
}

// selfCheck returns an error unless a GPU gives the CPU's bits on a tiny run.
func selfCheck(device int, coupling model.Coupling, a backend.Arithmetic) error {
	const n, steps = 2500, 3 // a few blocks, the last one ragged
	configs := Trials(coupling, a, n)
	got, err := Fingerprint(context.Background(), Hardware{Backend: CUDA, Device: &device}, steps, configs...)
	if err != nil {
		return err
	}
	want, err := Fingerprint(context.Background(), Hardware{Backend: CPU}, steps, configs...)
	if err != nil {
		return err
	}
	if got != want {
		return fmt.Errorf("GPU %d failed its self-check, as its result differs from the CPU's: please report the output of `mobgpu verify`", device)
	}
	return nil
}
