package runplot

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"mobgpu/internal/figure"
)

// Run is what the figures need to know beyond the folder's data files.
type Run struct {
	Model string // "global", "twogroup" or "ring"
	Title string // one line of parameters, in the markup of package figure

	N, N1     int64 // N1 is the size of group 1, for twogroup only
	Transient int64 // steps left out of averages

	// The steps of the first and last rows of spacetime.npy, which are evenly spaced.
	FirstFrame, LastFrame int64

	Predictions []Prediction
}

// A Prediction is a value of R from theory, drawn dashed over the R plot.
type Prediction struct {
	Label string
	R     float64
}

const (
	global   = "global"
	twoGroup = "twogroup"
	ring     = "ring"
)

// Each figure is drawn if its source exists.
var figures = []struct {
	name, source string
	panels       func(source string, run Run) ([][]figure.Panel, error)
}{
	{"order", "order.csv", orderPanels},
	{"snapshot", "phases.npy", snapshotPanels},
	{"spacetime", "spacetime.npy", spacetimePanels},
	{"velocity", "velocity.npy", velocityPanels},
}

// Draw writes into dir those of order, snapshot, spacetime and velocity for which
// it holds data, as "png", "svg" or "pdf", and returns their paths. A damaged file
// costs only its own figure: the others are written, and returned with the error.
func Draw(dir string, run Run, format string) (files []string, err error) {
	if err := errors.Join(figure.CheckFormat(format), run.check()); err != nil {
		return nil, err
	}
	var failures []error
	for _, f := range figures {
		source, target := filepath.Join(dir, f.source), filepath.Join(dir, f.name+"."+format)
		if missing(source) {
			continue
		}
		rows, err := f.panels(source, run)
		if err == nil && rows == nil {
			continue
		}
		if err == nil {
			err = figure.SaveTitled(target, run.Title, rows...)
		}
		if err != nil {
			failures = append(failures, err)
			continue
		}
		files = append(files, target)
	}
	if len(files)+len(failures) == 0 {
		return nil, fmt.Errorf("%s holds no order.csv or phases.npy: give a run folder", dir)
	}
	return files, errors.Join(failures...)
}

func missing(path string) bool {
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}

func (r Run) check() error {
	switch {
	case r.Model != global && r.Model != twoGroup && r.Model != ring:
		return fmt.Errorf("unknown model %q: use global, twogroup or ring", r.Model)
	case r.N < 1:
		return fmt.Errorf("the run has N = %d, but needs at least one oscillator", r.N)
	case r.Model == twoGroup && (r.N1 < 1 || r.N1 >= r.N):
		return fmt.Errorf("group 1 has %d of the %d oscillators, but each group needs at least one", r.N1, r.N)
	}
	return nil
}
