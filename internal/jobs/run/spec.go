// Package run carries a simulation from its start, or its checkpoint, to its
// summary, and keeps the run folder on the way.
package run

import (
	"cmp"
	"math/bits"
	"time"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/sim/engine"
	"mobgpu/model"
)

const (
	maxSteps = 1 << 53
	// maxSingleTravel steps of at most half a turn keep whole turns exact in float32.
	maxSingleTravel = 1 << 24
	// oscillatorsPerBin is the fewest whose mean says something about coherence.
	oscillatorsPerBin = 8
)

// Spec is everything that shapes a run's results. A checkpoint stores it.
type Spec struct {
	Model     model.Model `json:"model"`
	Precision int         `json:"precision"`
	Update    string      `json:"update"`
	Steps     int64       `json:"steps"`
	Transient int64       `json:"transient"` // averages take the steps after this one

	// Frames are spread evenly over FrameSpan steps, and keep that spacing if the
	// run is extended.
	Frames    int64 `json:"frames"`
	FrameSpan int64 `json:"frame_span"`
	Velocity  bool  `json:"velocity"`
	NoPlots   bool  `json:"no_plots"`

	Checkpoints Schedule `json:"checkpoints"`

	// The files that the phases and frequencies came from, for the record.
	InitFile  string `json:"init_file,omitempty"`
	OmegaFile string `json:"omega_file,omitempty"`
}

// Schedule is the interval between checkpoints, in time or in steps.
type Schedule struct {
	Interval time.Duration `json:"nanoseconds,omitempty"`
	Steps    int64         `json:"steps,omitempty"`
}

// Validate returns an error that names the first setting out of range.
func (s *Spec) Validate() error {
	arithmetic, err := engine.NewArithmetic(s.Precision, s.Update)
	if err = cmp.Or(s.Model.Validate(), err); err != nil {
		return err
	}
	switch {
	case s.Steps < 0 || s.Steps > maxSteps:
		return usage.Errorf("steps is %d: it must be from 0 to 2^53", s.Steps)
	case s.Transient < 0 || s.Transient >= max(s.Steps, 1):
		return usage.Errorf("transient is %d and steps is %d: the transient must be from 0 to steps − 1, to leave something to average", s.Transient, s.Steps)
	case s.Frames < 0 || s.Frames > s.FrameSpan:
		return usage.Errorf("frames is %d: it must be from 0 to the number of steps, %d", s.Frames, s.FrameSpan)
	case s.Velocity && s.Steps == 0:
		return usage.Errorf("velocity needs at least one step")
	case s.Velocity && arithmetic.Single && s.Steps-s.Transient > maxSingleTravel:
		return usage.Errorf("velocity in precision 32 can average at most %d steps: raise the transient or use precision 64", maxSingleTravel)
	}
	return nil
}

// frameStep returns the step of frame k, counted from 1: ⌊k·FrameSpan/Frames⌋.
func (s *Spec) frameStep(k int64) int64 {
	hi, lo := bits.Mul64(uint64(k), uint64(s.FrameSpan))
	step, _ := bits.Div64(hi, lo, uint64(s.Frames))
	return int64(step)
}

// bins returns how many stretches, up to a limit, the oscillators are cut into.
func (s *Spec) bins(limit int64) int64 { return min(max(s.Model.N/oscillatorsPerBin, 1), limit) }

func (s *Spec) frameBins() int64 { return s.bins(backend.MaxBins) }
