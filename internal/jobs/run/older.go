package run

import (
	"context"
	"path/filepath"

	"mobgpu/internal/files/checkpoint"
	"mobgpu/internal/jobs/predict"
	"mobgpu/internal/sim/engine"
	"mobgpu/internal/sim/simulation"
)

// reviseTheory replaces the theory in a summary of the first release, which did not
// check that it applies, with what resuming the run in dir would give. That takes the
// checkpoint: without one, no theory is left. Nothing is written.
func (s *Summary) reviseTheory(dir string) {
	if s.Notices != nil { // every later summary has the list
		return
	}
	s.Prediction = predict.Prediction{}
	m := simulation.Manifest[progress]{Progress: progress{Progress: new(simulation.Progress)}}
	saved, err := checkpoint.OpenWhole(filepath.Join(dir, checkpoint.Newest(dir)), &m)
	if err != nil {
		return
	}
	defer saved.Close()
	r := newRun(Environment{Hardware: engine.Hardware{Backend: engine.CPU}})
	defer r.Close()
	if r.sim, err = simulation.Resume(context.Background(), saved, m.Spec, *m.Progress.Progress, r.place(), false); err == nil {
		r.progress = m.Progress
		_ = r.judgeEnd(s) // a failure leaves no theory
	}
}
