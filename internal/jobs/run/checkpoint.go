package run

import (
	"errors"
	"io"

	"mobgpu/internal/base/version"
	"mobgpu/internal/core/backend"
	"mobgpu/internal/files/checkpoint"
	"mobgpu/internal/files/folder"
	"mobgpu/internal/sim/engine"
)

// manifest is the part of a checkpoint that is not an array.
type manifest struct {
	Format   int      `json:"format"`
	Version  string   `json:"mobgpu"`
	Spec     Spec     `json:"spec"`
	Progress progress `json:"progress"`
}

const omegaArray = "omega"

func arrayName(column backend.Column, rational bool) string {
	if column == backend.State && rational {
		return "re"
	}
	return map[backend.Column]string{
		backend.State: "turns", backend.StateIm: "im", backend.Spin: "spin",
		backend.WholeTurns: "whole_turns", backend.PartTurn: "part_turn",
	}[column]
}

// savedColumns names the columns that cannot be drawn from the model again.
func (r *Run) savedColumns() (columns []backend.Column, names []string) {
	for _, column := range r.engine.Columns() {
		if column != backend.Spin || r.spec.OmegaFile != "" {
			columns, names = append(columns, column), append(names, arrayName(column, r.engine.Plan().Rational))
		}
	}
	return columns, names
}

// savesOmega reports whether the frequencies are needed whole, and not just modulo a turn.
func (r *Run) savesOmega() bool { return r.spec.OmegaFile != "" && r.spec.Velocity }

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
	write := func(w io.Writer) error {
		return checkpoint.Write(w, manifest{checkpoint.Format, version.String(), r.spec, r.progress}, arrays)
	}
	if !r.writes() {
		return write(io.Discard)
	}
	err := r.files.folder.ReplaceOrSpare(checkpointFile, spareCheckpointFile, write)
	wasSpare := r.files.inSpare
	if r.files.inSpare = errors.Is(err, folder.ErrInSpare); !r.files.inSpare {
		return err
	}
	if !wasSpare {
		r.env.Notice(err.Error() + ", where resume will find it")
	}
	return nil
}
