package run

import (
	"math"
	"slices"

	"mobgpu/internal/core/backend"
	"mobgpu/internal/core/exact"
	"mobgpu/internal/jobs/predict"
)

// predictFromStart notes what follows from the state at step 0, while that is at hand.
func (r *Run) predictFromStart() error {
	if r.sim.Step > 0 {
		return nil
	}
	start, err := r.observe(predict.Probes(r.sim.Spec.Model))
	if err == nil && r.env.Comm.Place().Leads() {
		r.progress.Theory = new(predict.From(r.sim.Spec.Model, start))
	}
	return err
}

// judgeEnd gives a summary its prediction, and warns if the run ended trapped.
func (r *Run) judgeEnd(s *Summary) error {
	m := r.sim.Spec.Model
	var probes []int64
	if predict.CanTrap(m) {
		probes = predict.Probes(m)
	}
	end, err := r.observe(probes)
	if err != nil || !r.env.Comm.Place().Leads() {
		return err
	}
	if s.Field != nil {
		end.FieldMin, end.FieldMax = s.Field.FieldMin, s.Field.FieldMax
	}
	trap := predict.Judge(m, end)
	if s.Trapped = string(trap.Verdict); s.Trapped != "" {
		r.env.Notice(trap.Notice(m.Jitter))
	}
	theory := r.progress.Theory
	if theory == nil { // from a checkpoint of an earlier release
		theory = new(predict.For(m, r.sim.StartR))
	}
	s.Prediction = theory.After(end, trap)
	return nil
}

// observe returns the present state, with a sample of the oscillators at some rising indices.
func (r *Run) observe(indices []int64) (predict.State, error) {
	order, plan := r.sim.Engine.Order(), r.sim.Engine.Plan()
	state := predict.State{
		Z: order.Z, Harmonic: order.Harmonic, Groups: order.Groups, Step: order.Step,
		Single: plan.Single, Sample: map[int64]predict.Oscillator{},
	}
	if len(indices) == 0 {
		return state, nil
	}
	phases, spins := make([]float64, len(indices)), make([]float64, len(indices))
	err := r.sim.Engine.Probe(r.sim.Engine.Phases(), indices, phases)
	if err == nil && slices.Contains(r.sim.Engine.Columns(), backend.Spin) { // it outlasts a file of frequencies
		err = r.sim.Engine.Probe(r.sim.Engine.Column(backend.Spin), indices, spins)
	}
	if err != nil {
		return state, err
	}
	for i, j := range indices {
		turn := exact.Tau * spins[i]
		if plan.Rational {
			turn = 2 * math.Atan(spins[i])
		}
		state.Sample[j] = predict.Oscillator{Phase: phases[i], Turn: turn}
	}
	return state, nil
}
