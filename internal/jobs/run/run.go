package run

import (
	"context"
	"fmt"
	"strings"
	"time"

	"mobgpu/internal/files/folder"
	"mobgpu/internal/jobs/predict"
	"mobgpu/internal/sim/cluster"
	"mobgpu/internal/sim/engine"
)

// Environment is what a run needs that does not shape its results.
type Environment struct {
	Hardware engine.Hardware
	Comm     cluster.Comm // nil for a single process

	Dir   string // the run folder; none if empty
	Force bool   // replace a run that is in it

	Notice func(string) // receives one-line remarks, unless it is nil
	// Said, unless it is nil, returns the remarks made before [Run.Execute], such as
	// those on input files. The summary lists them.
	Said func() []string
}

// Interrupted is the error of a run that stopped in good order when its context
// ended. All ranks return it together.
type Interrupted struct {
	Step int64
	Dir  string // holds a checkpoint of that step, unless it is empty
}

func (i Interrupted) Error() string {
	if i.Dir == "" {
		return fmt.Sprintf("interrupted after step %d", i.Step)
	}
	return fmt.Sprintf("interrupted after step %d: %s goes on from there", i.Step, resumeCommand(i.Dir))
}

// resumeCommand returns the command that resumes a folder, fit to paste into a shell.
func resumeCommand(dir string) string {
	if strings.ContainsAny(dir, " \t'\"$&;()<>|*?`") {
		dir = "'" + strings.ReplaceAll(dir, "'", `'\''`) + "'"
	}
	return "`mobgpu resume " + dir + "`"
}

// progress is how far a run has come, beyond the state of its oscillators.
type progress struct {
	Step     int64      `json:"step"`
	Seconds  float64    `json:"seconds"` // spent stepping
	StartR   float64    `json:"start_r"`
	Averages [3]average `json:"averages"` // of R, R₁ and R₂

	Order      folder.Mark `json:"order_csv"`
	Spacetime  folder.Mark `json:"spacetime_npy"`
	Frames     int64       `json:"frames"`      // taken so far
	LostFrames int64       `json:"lost_frames"` // of those, the first few that the file lacks

	Notices []string `json:"notices,omitempty"` // all but those on the final state
	// Theory is what follows from the start. It is nil until that has been seen.
	Theory *predict.Prediction `json:"theory,omitempty"`
}

// Run is a simulation with its averages and, if it has one, its folder.
type Run struct {
	spec     Spec
	env      Environment
	engine   *engine.Engine
	progress progress
	files    files
}

// Execute takes the run to its last step, writes its results and returns their
// summary, which is complete on the leading rank only. show, unless it is nil,
// is told the steps taken and wanted as they go.
func (r *Run) Execute(ctx context.Context, show func(step, steps int64)) (*Summary, error) {
	sayOnly := r.env.Notice // the summary leaves out remarks on hardware
	if err := r.keepNotices(); err != nil {
		return nil, err
	}
	if err := r.predictFromStart(); err != nil {
		return nil, err
	}
	if reason := r.engine.Choice().Reason; reason != "" {
		sayOnly("running on the CPU: " + reason)
	}
	saved, savedAt := r.progress.Step, time.Now()
	for r.progress.Step < r.spec.Steps {
		if show != nil {
			show(r.progress.Step, r.spec.Steps)
		}
		stop, due, err := r.agree(ctx.Err() != nil, time.Since(savedAt))
		if err != nil {
			return nil, err
		}
		if (stop || due) && r.progress.Step > saved {
			if err := r.checkpoint(); err != nil {
				return nil, err
			}
			saved, savedAt = r.progress.Step, time.Now()
		}
		if stop {
			if err := r.writeRecord(statusInterrupted, nil); err != nil {
				return nil, err
			}
			return nil, Interrupted{r.progress.Step, r.env.Dir}
		}
		if err := r.advance(); err != nil {
			return nil, err
		}
	}
	if err := r.checkpoint(); err != nil {
		return nil, err
	}
	return r.finish()
}

// agree decides, alike on all ranks, whether to stop and whether a checkpoint is due.
func (r *Run) agree(interrupted bool, sinceCheckpoint time.Duration) (stop, due bool, err error) {
	schedule := r.spec.Checkpoints
	var votes [2]int64
	if interrupted {
		votes[0] = 1
	}
	if schedule.Interval > 0 && sinceCheckpoint >= schedule.Interval || schedule.Steps > 0 && r.progress.Step%schedule.Steps == 0 {
		votes[1] = 1
	}
	err = r.env.Comm.Sum(votes[:])
	return votes[0] > 0, votes[1] > 0, err
}

// nextEvent returns the next step at which a batch must end.
func (r *Run) nextEvent() int64 {
	s, step := &r.spec, r.progress.Step
	next := s.Steps
	if step < s.Transient {
		next = s.Transient
	}
	if s.Frames > 0 {
		next = min(next, s.frameStep(r.progress.Frames+1))
	}
	if every := s.Checkpoints.Steps; every > 0 {
		next = min(next, step-step%every+every)
	}
	return next
}

func (r *Run) advance() error {
	began, p := time.Now(), &r.progress
	averaged := p.Step >= r.spec.Transient
	history, err := r.engine.Advance(r.nextEvent()-p.Step, averaged && r.spec.Velocity)
	if err != nil {
		return err
	}
	p.Seconds += time.Since(began).Seconds()
	for i := range history {
		p.Step++
		order := r.engine.OrderOf(p.Step, &history[i])
		if averaged {
			for k, z := range [...]complex128{order.Z, order.Z1, order.Z2} {
				p.Averages[k].add(engine.Modulus(z))
			}
		}
		if err := r.logOrder(order); err != nil {
			return err
		}
	}
	if r.spec.Frames > 0 && p.Step == r.spec.frameStep(p.Frames+1) {
		return r.logFrame()
	}
	return nil
}

// Engine gives access to the oscillators, until Close.
func (r *Run) Engine() *engine.Engine { return r.engine }

// Close frees the oscillators and releases the folder.
func (r *Run) Close() {
	if r.engine != nil {
		r.engine.Close()
	}
	r.files.close()
}

func (r *Run) closeOnError(err *error) {
	if *err != nil {
		r.Close()
	}
}
