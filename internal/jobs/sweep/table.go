package sweep

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"mobgpu/internal/jobs/run"
	"mobgpu/model"
)

const tableFile = "sweep.csv"

// resultColumns returns the names of a model's results, as a run's summary has them.
func resultColumns(m model.Model) []string {
	columns := []string{"r_mean", "r_std", "r_theory"}
	if hasGroups(m) {
		columns = append(columns, "r1_mean", "r1_std", "r1_theory", "r2_mean", "r2_std", "r2_theory")
	}
	if isRing(m) {
		columns = append(columns, "field_min", "field_max")
		if theoryName(m) != "" {
			columns = append(columns, "field_min_theory", "field_max_theory")
		}
	}
	return columns
}

func newResult(index int, s *run.Summary) result {
	theory := s.Prediction
	values := map[string]float64{"r_mean": s.RMean, "r_std": s.RStd}
	if g := s.Groups; g != nil {
		values["r1_mean"], values["r1_std"], values["r2_mean"], values["r2_std"] = g.R1Mean, g.R1Std, g.R2Mean, g.R2Std
	}
	if ring := s.Ring; ring != nil {
		values["field_min"], values["field_max"] = ring.FieldMin, ring.FieldMax
	}
	for column, x := range map[string]*float64{
		"r_theory": theory.R, "r1_theory": theory.R1, "r2_theory": theory.R2,
		"field_min_theory": theory.FieldMin, "field_max_theory": theory.FieldMax,
	} {
		if x != nil {
			values[column] = math.Round(*x*1e6) / 1e6 // the last bits vary between architectures
		}
	}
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
	header = slices.Concat(header, resultColumns(d.First.Model), []string{"state_sha256"})
	traps := d.traps(found)
	if len(traps) > 0 {
		header = append(header, "trapped")
	}

	table := csv.NewWriter(w)
	_ = table.Write(header) // Error, below, reports any failure
	row := make([]string, len(header))
	for index := range d.size() {
		p, r := d.point(index), found[index]
		cells := d.settings(p)
		cells["seed"], cells["direction"], cells["state_sha256"] = strconv.FormatUint(d.seed(p), 10), string(p.direction), r.SHA256
		cells["trapped"] = traps[index]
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
