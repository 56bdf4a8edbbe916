package run

import (
	"cmp"
	"context"
	"encoding/json"
	"hash/crc32"
	"io"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/files/folder"
	"mobgpu/internal/sim/cluster"
	"mobgpu/internal/sim/engine"
	"mobgpu/model"
)

// Start sets up a run at step 0. One with a folder closes its input files, once read.
func Start(ctx context.Context, spec Spec, env Environment) (*Run, error) {
	return start(ctx, spec, env, nil)
}

// Continue sets up a run at step 0 whose oscillators start exactly where those of
// another stand. Both are single processes, with the same N and arithmetic.
func Continue(ctx context.Context, spec Spec, env Environment, from *Run) (*Run, error) {
	return start(ctx, spec, env, from.engine.State())
}

func start(ctx context.Context, spec Spec, env Environment, state map[backend.Column]model.Series) (_ *Run, err error) {
	r := newRun(spec, env)
	defer r.closeOnError(&err)
	if err := r.openEngine(); err != nil {
		return nil, err
	}
	if r.writes() {
		if r.files.folder, err = folder.Create(env.Dir, env.Force); err != nil {
			return nil, err
		}
	}
	if err := r.engine.Restore(ctx, 0, state); err != nil {
		return nil, err
	}
	r.progress.StartR, _ = engine.Polar(r.engine.Order().Z)
	if r.writes() {
		if err := r.clearFolder(); err != nil {
			return nil, err
		}
	}
	// The checkpoint comes first, so that the folder is either empty or can be resumed.
	if err := r.mustCheckpoint(); err != nil {
		return nil, err
	}
	return r, r.openLogs()
}

// clearFolder removes an older run's files, but none that this run has read.
func (r *Run) clearFolder() error {
	for _, series := range []model.Series{r.spec.Model.Start.Phases, r.spec.Model.Frequencies.Values} {
		if file, ok := series.(io.Closer); ok {
			file.Close() // Windows moves no open file
		}
	}
	if err := folder.KeepInputs(r.env.Dir, isRunFile, r.env.Notice, &r.spec.InitFile, &r.spec.OmegaFile); err != nil {
		return err
	}
	return r.files.folder.Remove(isRunFile)
}

func newRun(spec Spec, env Environment) *Run {
	if env.Comm == nil {
		env.Comm = cluster.Alone{}
	}
	if env.Notice == nil {
		env.Notice = func(string) {}
	}
	return &Run{spec: spec, env: env}
}

// writes reports whether this rank has a folder to keep.
func (r *Run) writes() bool { return r.env.Dir != "" && r.env.Comm.Place().Leads() }

func (r *Run) openEngine() (err error) {
	if err := r.spec.Validate(); err != nil {
		return err
	}
	if err := r.checkRanksAgree(); err != nil {
		return err
	}
	c := engine.Config{Model: r.spec.Model, Hardware: r.env.Hardware, Travel: r.spec.Velocity, Comm: r.env.Comm}
	c.Arithmetic, _ = engine.NewArithmetic(r.spec.Precision, r.spec.Update)
	r.engine, err = engine.Open(c)
	return err
}

// checkRanksAgree refuses ranks that were given different runs, which would hang or mix their sums.
func (r *Run) checkRanksAgree() error {
	spec := r.spec
	spec.InitFile, spec.OmegaFile = "", "" // each node may have its own copy
	text, err := json.Marshal([]any{spec, r.env.Dir == "", spec.Model.Frequencies.Values == nil})
	own := int64(crc32.ChecksumIEEE(text))
	sum := []int64{own}
	if err = cmp.Or(err, r.env.Comm.Sum(sum)); err == nil && sum[0] != own*int64(r.env.Comm.Place().Size) {
		return usage.Errorf("the ranks were given different flags: only those for hardware may differ")
	}
	return err
}
