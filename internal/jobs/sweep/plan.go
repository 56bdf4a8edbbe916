package sweep

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"math"

	"mobgpu/internal/base/usage"
	"mobgpu/internal/base/version"
	"mobgpu/internal/files/checkpoint"
	"mobgpu/internal/files/npy"
	"mobgpu/internal/sim/setup"
	"mobgpu/model"
)

// Builder returns the valid run that has the given settings of the varied flags,
// and the first seed. It may be called concurrently.
type Builder func(settings map[string]string) (setup.Spec, error)

// Plan is a sweep whose points are all valid.
type Plan struct {
	definition
	build Builder
}

// NewPlan checks a grid and every point of it. The command is kept as a record.
func NewPlan(grid Grid, command string, build Builder) (*Plan, error) {
	if err := grid.validate(); err != nil {
		return nil, err
	}
	p := &Plan{definition{Version: version.String(), Command: command, Grid: grid}, build}
	digest := sha256.New()
	digest.Write(grid.text())
	for index := 0; index < grid.size(); index += grid.Seeds {
		spec, err := p.spec(index)
		if err != nil {
			return nil, err
		}
		if p.Format = max(p.Format, checkpoint.FormatFor(spec.Model)); index == 0 {
			p.First = spec
		}
		if err := json.NewEncoder(digest).Encode([]any{spec.Model, spec.Precision, spec.Update, spec.Steps, spec.Transient}); err != nil {
			return nil, err
		}
	}
	m := p.First.Model
	if m.Seed > math.MaxUint64-uint64(grid.Seeds-1) {
		return nil, usage.Errorf("%d seeds from %d on pass 2^64 − 1: lower --seed", grid.Seeds, m.Seed)
	}
	for _, series := range []model.Series{m.Start.Phases, m.Frequencies.Values} {
		if err := writeSeries(digest, series); err != nil {
			return nil, err
		}
	}
	p.ID = hex.EncodeToString(digest.Sum(nil))
	p.Checksum = p.checksum()
	return p, nil
}

func (p *Plan) spec(index int) (setup.Spec, error) {
	at := p.point(index)
	spec, err := p.build(p.settings(at))
	if err != nil {
		return spec, fmt.Errorf("at %s: %w", p.describe(at), err)
	}
	spec.Model.Seed += uint64(at.seed)
	if p.Continue == "" && p.Jitter != 0 {
		spec.Model.Jitter = p.Jitter
	}
	return spec, nil
}

// writeSeries writes the values of an input file, if there is one.
func writeSeries(w io.Writer, series model.Series) error {
	if series == nil {
		return nil
	}
	const block = 1 << 14
	values, data := make([]float64, block), []byte(nil)
	for first := int64(0); first < series.Len(); first += block {
		values = values[:min(block, series.Len()-first)]
		if err := series.ReadAt(values, first); err != nil {
			return err
		}
		data = npy.AppendFloat64s(data[:0], values)
		if _, err := w.Write(data); err != nil {
			return err
		}
	}
	return nil
}
