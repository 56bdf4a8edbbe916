package simulation

import (
	"math"

	"mobgpu/internal/base/usage"
)

// Winding counts the turns that phases make round a ring, as it is given them in order.
// From each to the next it goes the shorter way.
type Winding struct {
	first, last float64
	turns       int64
	begun       bool
}

// Add takes the next phases, in [−π, π].
func (w *Winding) Add(phases []float64) {
	if !w.begun && len(phases) > 0 {
		w.first, w.last, w.begun = phases[0], phases[0], true
	}
	last, turns := w.last, w.turns
	for _, phase := range phases {
		var up, down int64 // so that nothing branches
		if phase-last < -math.Pi {
			up = 1
		}
		if phase-last > math.Pi {
			down = 1
		}
		last, turns = phase, turns+up-down
	}
	w.last, w.turns = last, turns
}

// Turns closes the ring, and returns the count.
func (w Winding) Turns() int64 {
	w.Add([]float64{w.first})
	return w.turns
}

// Winding returns the turns that the phase makes round a closed ring.
func (s *Simulation) Winding() (int64, error) {
	if !s.Spec.Model.Winds() {
		return 0, usage.Errorf("the %s model has no winding number: only a closed ring has", s.Spec.Model.Coupling.Title())
	}
	var w Winding
	err := s.Engine.Gather(s.Engine.Phases(), func(phases []float64) error {
		w.Add(phases)
		return nil
	})
	return w.Turns(), err
}
