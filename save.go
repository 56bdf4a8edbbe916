package mobgpu

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/files/checkpoint"
	"mobgpu/internal/files/folder"
	"mobgpu/internal/sim/simulation"
)

// Save writes checkpoint.npz into a folder, which it makes if need be. An older one stays
// until the new one is whole. [Resume] opens it, and so does `mobgpu resume`.
// A given graph goes beside it as graph.npz, which later calls do not write again.
func (s *Simulation) Save(dir string) error {
	if _, err := os.Stat(filepath.Join(dir, checkpoint.RecordName)); err == nil {
		return usage.Errorf("%s holds a run of the command, whose files would not fit another checkpoint: choose another folder", dir)
	}
	f, err := folder.Create(dir, true)
	if err != nil {
		return err
	}
	defer f.Close()
	saved := *s.sim
	saved.Spec.Steps = saved.Step
	return s.graph.Keep(f, saved.Spec.Model, func(w io.Writer) error { return saved.Save(w, saved.Progress) })
}

// Resume goes on, bit for bit, from the checkpoint in a folder that [Simulation.Save] or the
// command wrote. The options' precision and update must be zero, or those of the checkpoint.
func Resume(ctx context.Context, dir string, o Options) (*Simulation, error) {
	dir = checkpoint.FolderOf(dir)
	var m simulation.Manifest[simulation.Progress]
	saved, err := checkpoint.OpenWhole(filepath.Join(dir, checkpoint.Newest(dir)), &m)
	if err != nil {
		return nil, err
	}
	defer saved.Close()
	if s := m.Spec; cmp.Or(o.Precision, s.Precision) != s.Precision || cmp.Or(string(o.Update), s.Update) != s.Update {
		return nil, usage.Errorf("the checkpoint in %s has the %s update in precision %d, which cannot change: leave those options zero", dir, s.Update, s.Precision)
	}
	var graph simulation.GraphFile
	if err := graph.Load(dir, &m.Spec.Model); err != nil {
		return nil, err
	}
	sim, err := simulation.Resume(ctx, saved, m.Spec, m.Progress, o.place(), false)
	if err != nil {
		return nil, err
	}
	return &Simulation{sim: sim, graph: graph}, nil
}
