package sweep

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"mobgpu/internal/jobs/predict"
	"mobgpu/internal/jobs/run"
)

const tableFile = "sweep.csv"

// groupColumn names one of a group's columns, such as r2_mean. Groups count from 1.
func groupColumn(group int, what string) string { return fmt.Sprintf("r%d_%s", group+1, what) }

// resultColumns returns the names of the results, as a run's summary has them.
func (d *definition) resultColumns() []string {
	m, columns := d.First.Model, []string{"r_mean", "r_std", "r_theory"}
	for group := range m.Geometry().Groups {
		columns = append(columns, groupColumn(group, "mean"), groupColumn(group, "std"), groupColumn(group, "theory"))
	}
	if m.Geometry().Shape != nil {
		columns = append(columns, "field_min", "field_max")
		if predict.Subject(m) != "" {
			columns = append(columns, "field_min_theory", "field_max_theory")
		}
	}
	if d.hasHarmonic() {
		columns = append(columns, "r_harmonic_mean", "r_harmonic_std", "r_harmonic_theory")
	}
	return append(columns, d.instrumentColumns()...)
}

func (d *definition) hasHarmonic() bool { return d.First.Model.Harmonic > 1 || d.varies("harmonic") }

func (d *definition) newResult(index int, s *run.Summary) result {
	theory := s.Prediction
	values := map[string]float64{"r_mean": s.RMean, "r_std": s.RStd}
	predictions := map[string]*float64{"r_theory": theory.R, "field_min_theory": theory.FieldMin, "field_max_theory": theory.FieldMax}
	if g := s.Groups; g != nil {
		for group := range g.RGroups {
			values[groupColumn(group, "mean")], values[groupColumn(group, "std")] = g.RGroupsMean[group], g.RGroupsStd[group]
		}
	}
	for group := range theory.RGroups {
		predictions[groupColumn(group, "theory")] = &theory.RGroups[group]
	}
	if field := s.Field; field != nil {
		values["field_min"], values["field_max"] = field.FieldMin, field.FieldMax
	}
	if h := s.Harmonic; h != nil {
		values["r_harmonic_mean"], values["r_harmonic_std"], predictions["r_harmonic_theory"] = h.RHarmonicMean, h.RHarmonicStd, theory.RHarmonic
	} else if d.hasHarmonic() {
		values["r_harmonic_mean"], values["r_harmonic_std"], predictions["r_harmonic_theory"] = s.RMean, s.RStd, theory.R
	}
	for column, x := range predictions {
		if x != nil {
			values[column] = math.Round(*x*1e6) / 1e6 // the last bits vary between architectures
		}
	}
	d.addInstruments(values, s)
	// The sweep has one warning for all its trapped points.
	notices := slices.DeleteFunc(s.Notices, func(text string) bool { return s.Trapped != "" && strings.Contains(text, "trapped") })
	return result{index, values, s.StateSHA256, new(s.Trapped), notices}
}

// writeTable writes sweep.csv, in the order of the points.
func writeTable(w io.Writer, d *definition, found results) error {
	var header []string
	for _, axis := range d.Axes {
		header = append(header, axis.Name)
	}
	header = append(header, "seed")
	if d.Continue != "" {
		header = append(header, "direction")
	}
	header = slices.Concat(header, d.resultColumns(), []string{"state_sha256"})
	traps := d.traps(found)
	if len(traps) > 0 {
		header = append(header, "trapped")
	}
	if d.First.Model.Winds() { // last, so that the first release's columns keep their places
		header = append(header, windingColumn)
	}

	table := csv.NewWriter(w)
	_ = table.Write(header) // Error, below, reports any failure
	row := make([]string, len(header))
	for index := range d.size() {
		p, r := d.point(index), found[index]
		cells := d.settings(p)
		cells["seed"], cells["direction"], cells["state_sha256"] = strconv.FormatUint(d.seed(p), 10), string(p.direction), r.SHA256
		cells["trapped"], cells[neverStoppedColumn] = traps[index], "1"
		if r.holds(stoppedAtColumn) {
			cells[neverStoppedColumn] = "0"
		}
		for column, x := range r.Values {
			// A column of whole numbers would have numpy.genfromtxt read its gaps as −1.
			if cells[column] = shortest(x); x == math.Trunc(x) {
				cells[column] = strconv.FormatFloat(x, 'f', 1, 64)
			}
		}
		for i, column := range header {
			row[i] = cells[column]
		}
		_ = table.Write(row)
	}
	table.Flush()
	return table.Error()
}
