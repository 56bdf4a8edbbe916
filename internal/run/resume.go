package run

import (
	"context"
	"errors"
	"path/filepath"

	"mobgpu/internal/backend"
	"mobgpu/internal/checkpoint"
	"mobgpu/internal/cluster"
	"mobgpu/internal/folder"
	"mobgpu/internal/usage"
	"mobgpu/model"
)

// Resume sets up the run in env.Dir from its checkpoint. amend may change the
// number of steps, the checkpoint schedule and whether there are plots.
func Resume(ctx context.Context, env Environment, amend func(*Spec)) (_ *Run, err error) {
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
	if r.spec.Steps <= r.spec.Transient { // cut short before any averaging began
		r.spec.Transient = max(r.progress.Step, r.spec.Steps/2)
	}
	amended := r.spec != m.Spec
	if r.spec.Steps < r.progress.Step {
		return nil, usage.Errorf("steps is %d, but the checkpoint is already at step %d: steps is the total, so raise it", r.spec.Steps, r.progress.Step)
	}
	if err := r.restore(ctx, saved); err != nil {
		return nil, err
	}
	saved.Close() // Windows cannot replace an open file

	// What has changed is saved before any file depends on it.
	lost := []int64{r.forgetMissingLogs()}
	if err := r.env.Comm.Sum(lost); err != nil {
		return nil, err
	}
	if amended || lost[0] > 0 {
		if err := r.checkpoint(); err != nil {
			return nil, err
		}
	}
	if err := r.openLogs(); err != nil || !r.writes() || r.progress.Step == r.spec.Steps {
		return r, err
	}
	return r, r.files.folder.Remove(isResultFile) // of an earlier, shorter run
}

// openCheckpoint has the leader lock the folder and verify the file before the other ranks open it.
func (r *Run) openCheckpoint() (*checkpoint.File, error) {
	path := filepath.Join(r.env.Dir, checkpointFile)
	if r.writes() {
		if err := r.lockAndVerify(path); err != nil {
			return nil, err
		}
	}
	if err := cluster.Barrier(r.env.Comm); err != nil {
		return nil, err
	}
	return checkpoint.Open(path)
}

func (r *Run) lockAndVerify(path string) error {
	var lockErr error
	r.files.folder, lockErr = folder.Lock(r.env.Dir)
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

func (r *Run) restore(ctx context.Context, saved *checkpoint.File) (err error) {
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
