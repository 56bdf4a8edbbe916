package simulation

import (
	"context"
	"io"
	"os"
	"path/filepath"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/files/checkpoint"
	"mobgpu/internal/files/folder"
	"mobgpu/internal/sim/setup"
)

// SaveIn writes a checkpoint and no more into a folder, which it makes if need be.
func (s *Simulation) SaveIn(dir string, graph *GraphFile) error {
	if _, err := os.Stat(filepath.Join(dir, checkpoint.RecordName)); err == nil {
		return usage.Errorf("%s holds a run of the command, whose files would not fit another checkpoint: choose another folder", dir)
	}
	f, err := folder.Create(dir, true)
	if err != nil {
		return err
	}
	defer f.Close()
	saved := *s
	saved.Spec.Steps = saved.Step
	return graph.Keep(f, saved.Spec.Model, func(w io.Writer) error { return saved.Save(w, saved.Progress) })
}

// ResumeFrom goes on from the checkpoint in a folder, unless check refuses its spec.
func ResumeFrom(ctx context.Context, dir string, graph *GraphFile, place Place, check func(setup.Spec) error) (*Simulation, error) {
	dir = checkpoint.FolderOf(dir)
	var m Manifest[Progress]
	saved, err := checkpoint.OpenWhole(filepath.Join(dir, checkpoint.Newest(dir)), &m)
	if err != nil {
		return nil, err
	}
	defer saved.Close()
	if err := check(m.Spec); err != nil {
		return nil, err
	}
	if err := graph.Load(dir, &m.Spec.Model); err != nil {
		return nil, err
	}
	return Resume(ctx, saved, m.Spec, m.Progress, place, false)
}
