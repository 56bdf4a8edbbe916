package run

import (
	"context"
	"errors"
	"path/filepath"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/files/checkpoint"
	"mobgpu/internal/files/folder"
	"mobgpu/model"
)

// Resume sets up the run in env.Dir from its checkpoint. amend may change the
// number of steps, the checkpoint schedule and whether there are plots.
// Averages start anew after the given transient, unless that is nil.
func Resume(ctx context.Context, env Environment, amend func(*Spec), transient *int64) (_ *Run, err error) {
	r := newRun(Spec{}, env)
	defer r.closeOnError(&err)
	saved, err := r.openCheckpoint()
	if err != nil {
		return nil, err
	}
	defer saved.Close()

	var m manifest
	if err := saved.Manifest(&m); err != nil {
		return nil, err
	}
	r.spec, r.progress = m.Spec, m.Progress
	amend(&r.spec)
	if r.spec.Steps < r.progress.Step {
		return nil, usage.Errorf("steps is %d, but the checkpoint is already at step %d: steps is the total, so raise it", r.spec.Steps, r.progress.Step)
	}
	if err := r.chooseTransient(transient); err != nil {
		return nil, err
	}
	anew := r.spec.Transient != m.Spec.Transient
	if err := r.restore(ctx, saved, anew); err != nil {
		return nil, err
	}
	saved.Close() // Windows cannot replace an open file

	// What has changed is saved before any file depends on it.
	lost := []int64{r.forgetMissingLogs()}
	if err := r.env.Comm.Sum(lost); err != nil {
		return nil, err
	}
	if anew {
		if err := r.restartAverages(transient == nil); err != nil {
			return nil, err
		}
	}
	if r.spec != m.Spec || lost[0] > 0 {
		if err := r.mustCheckpoint(); err != nil {
			return nil, err
		}
	}
	if err := r.openLogs(); err != nil || !r.writes() || r.progress.Step == r.spec.Steps && !anew {
		return r, err
	}
	return r, r.files.folder.Remove(isResultFile) // of a shorter run, or of another transient
}

// openCheckpoint has the leader lock the folder, and choose and verify the file,
// before the other ranks open it.
func (r *Run) openCheckpoint() (*checkpoint.File, error) {
	names, chosen := []string{checkpointFile, spareCheckpointFile}, []int64{0}
	if r.writes() {
		var lockErr error
		r.files.folder, lockErr = folder.Lock(r.env.Dir)
		if exists(filepath.Join(r.env.Dir, spareCheckpointFile)) {
			chosen[0] = 1 // the next checkpoint tries the proper name again
		}
		if err := verify(filepath.Join(r.env.Dir, names[chosen[0]]), lockErr); err != nil {
			return nil, err
		}
	}
	if err := r.env.Comm.Sum(chosen); err != nil {
		return nil, err
	}
	return checkpoint.Open(filepath.Join(r.env.Dir, names[chosen[0]]))
}

// verify checks a checkpoint. Its absence explains more than a failure to lock its folder.
func verify(path string, lockErr error) error {
	saved, err := checkpoint.Open(path)
	if err != nil {
		return err
	}
	defer saved.Close()
	if lockErr != nil {
		return lockErr
	}
	return saved.Verify()
}

// restore loads the oscillators. If averages start anew, so does their travel.
func (r *Run) restore(ctx context.Context, saved *checkpoint.File, anew bool) (err error) {
	m := &r.spec.Model
	if m.Start.Kind == model.Given {
		m.Start.Phases = spent(m.N)
	}
	if r.spec.OmegaFile != "" {
		m.Frequencies.Values = spent(m.N)
	}
	if r.savesOmega() {
		if m.Frequencies.Values, err = saved.Array(omegaArray, m.N); err != nil {
			return err
		}
	}
	if err := r.openEngine(); err != nil {
		return err
	}
	series := map[backend.Column]model.Series{}
	columns, names := r.savedColumns()
	for i, column := range columns {
		if anew && (column == backend.WholeTurns || column == backend.PartTurn) {
			continue
		}
		if series[column], err = saved.Array(names[i], m.N); err != nil {
			return err
		}
	}
	return r.engine.Restore(ctx, r.progress.Step, series)
}

// spent stands for an input file whose effect is already in the checkpoint's columns.
type spent int64

func (s spent) Len() int64 { return int64(s) }

func (spent) ReadAt([]float64, int64) error { return errors.New("the checkpoint does not hold them") }
