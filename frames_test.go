package mobgpu_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"mobgpu"
	"mobgpu/model"
)

func TestFramesOfASmallLatticeAreItsSites(t *testing.T) {
	sim := open(t, model.New(model.Lattice, 12*15), mobgpu.Options{})
	var frame mobgpu.Frame
	must(t, errors.Join(sim.RecordFrames(3, func(f mobgpu.Frame) { frame = f }), sim.Run(t.Context(), 3, nil)))
	if !slices.Equal(frame.Shape, []int64{12, 15}) {
		t.Fatalf("the frame's shape is %v", frame.Shape)
	}
	for j, phase := range readAll(t, sim, sim.Phases) {
		near(t, "a site", imag(frame.Bins[j]), math.Sin(phase), 1e-14)
	}
}
