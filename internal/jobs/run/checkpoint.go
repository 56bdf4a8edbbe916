package run

import (
	"errors"
	"io"

	"mobgpu/internal/files/folder"
)

// checkpoint saves the run. If the file cannot be put in place, the run goes on:
// logs only grow, so they still agree with the older checkpoint. That failure comes
// after the gathering, so the other ranks need not hear of it.
func (r *Run) checkpoint() error {
	err, before := r.mustCheckpoint(), r.files.unsaved
	if r.files.unsaved = nil; !errors.Is(err, folder.ErrNotReplaced) {
		return err
	}
	if r.files.unsaved = err; before == nil {
		r.env.Notice(err.Error() + "; the run goes on, and the older checkpoint stands")
	}
	return nil
}

// mustCheckpoint saves the run, if need be under the spare name, or fails.
func (r *Run) mustCheckpoint() error {
	if r.env.Dir == "" {
		return nil
	}
	if err := r.commitLogs(); err != nil {
		return err
	}
	write := func(w io.Writer) error { return r.sim.Save(w, r.progress) }
	if !r.writes() {
		return write(io.Discard)
	}
	err := r.files.graph.Keep(r.files.folder, r.sim.Spec.Model, write)
	wasSpare := r.files.inSpare
	if r.files.inSpare = errors.Is(err, folder.ErrInSpare); !r.files.inSpare {
		return err
	}
	if !wasSpare {
		r.env.Notice(err.Error() + ", where resume will find it")
	}
	return nil
}
