package runplot

import (
	"math"

	"mobgpu/internal/files/figure"
)

// groupOrderRaster shows each group's own R, from order.csv, as the mean over the
// steps that each row of frames stands for.
//
// Within a group the index is no position, and local order says only how the
// oscillators were listed: if by start phase or by frequency, neighbours keep close
// however scattered the group is.
func groupOrderRaster(path string, run Run, frames int64, rows int) (*figure.Raster, error) {
	names, label := []string{"r"}, "order parameter R"
	if run.hasTwoGroups() {
		names, label = []string{"r1", "r2"}, "order of each group, R₁ and R₂"
	}
	interval := max(frameInterval(run, frames), 1)
	start, rowsPerStep := float64(run.FirstFrame)-interval/2, float64(rows)/(interval*float64(frames))
	means := make([][2]spread, rows)
	err := scanOrderFile(path, run, names, func(values []float64) {
		if row := math.Floor((values[0] - start) * rowsPerStep); row >= 0 && row < float64(rows) {
			for group, r := range values[1:] {
				means[int(row)][group].add(r)
			}
		}
	})
	raster := &figure.Raster{
		X: run.centres(int(min(run.N, profileColumns))), Y: rowSteps(run, frames, rows),
		Scale: figure.Axis{Label: label, Min: 0, Max: 1},
	}
	for _, row := range means {
		for _, j := range raster.X {
			group := 0
			if run.hasTwoGroups() && j > float64(run.N1)-0.5 {
				group = 1
			}
			raster.Z = append(raster.Z, row[group].mean()) // NaN, and so grey, where there is no history
		}
	}
	return raster, err
}
