package run

import (
	"io"

	"mobgpu/internal/backend"
	"mobgpu/internal/checkpoint"
	"mobgpu/internal/engine"
	"mobgpu/internal/version"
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
