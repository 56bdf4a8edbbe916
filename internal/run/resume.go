package run

import (
	"context"
	"errors"
	"io"
	"path/filepath"

	"mobgpu/internal/backend"
	"mobgpu/internal/checkpoint"
	"mobgpu/internal/cluster"
	"mobgpu/internal/engine"
	"mobgpu/internal/folder"
	"mobgpu/internal/usage"
	"mobgpu/internal/version"
	"mobgpu/model"
)

// manifest is the part of a checkpoint that is not an array.
type manifest struct {
	Format   int      `json:"format"`
	Version  string   `json:"mobgpu"`
	Spec     Spec     `json:"spec"`
	Progress progress `json:"progress"`
}

const omegaArray = "omega"

// savedColumns names the columns that cannot be drawn from the model again.
func (r *Run) savedColumns() (columns []backend.Column, names []string) {
	for _, column := range r.engine.Columns() {
		name := map[backend.Column]string{
			backend.State: "turns", backend.StateIm: "im", backend.Spin: "spin",
			backend.WholeTurns: "whole_turns", backend.PartTurn: "part_turn",
		}[column]
		if column == backend.State && r.engine.Plan().Rational {
			name = "re"
		}
		if column != backend.Spin || r.spec.OmegaFile != "" {
			columns, names = append(columns, column), append(names, name)
		}
	}
	return columns, names
}

// savesOmega reports whether the frequencies are needed whole, and not just modulo a turn.
func (r *Run) savesOmega() bool { return r.spec.OmegaFile != "" && r.spec.Velocity }

func (r *Run) checkpoint() error {
	if r.env.Dir == "" {
		return nil
	}
	if err := r.commitLogs(); err != nil {
		return err
	}
	var arrays []checkpoint.Array
	add := func(name string, single bool, q engine.Quantity) {
		stream := func(emit func([]float64) error) error { return r.engine.Gather(q, emit) }
		arrays = append(arrays, checkpoint.Array{Name: name, Length: r.spec.Model.N, Single: single, Stream: stream})
	}
	columns, names := r.savedColumns()
	for i, column := range columns {
		add(names[i], r.engine.Plan().Single, r.engine.Column(column))
	}
	if r.savesOmega() {
		add(omegaArray, false, r.engine.Frequencies())
	}
	return r.replace(checkpointFile, func(w io.Writer) error {
		return checkpoint.Write(w, manifest{checkpoint.Format, version.String(), r.spec, r.progress}, arrays)
	})
}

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
	amended := r.spec != m.Spec
	if r.spec.Steps < r.progress.Step {
		return nil, usage.Errorf("steps is %d, but the checkpoint is already at step %d: steps is the total, so raise it", r.spec.Steps, r.progress.Step)
	}
	if err := r.restore(ctx, saved); err != nil {
		return nil, err
	}
	saved.Close() // Windows cannot replace an open file
	if err := r.openLogs(); err != nil || !amended {
		return r, err
	}
	return r, r.checkpoint()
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
