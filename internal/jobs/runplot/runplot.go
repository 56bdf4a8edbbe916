package runplot

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"mobgpu/internal/files/figure"
)

// Run is what the figures need to know beyond the folder's data files.
type Run struct {
	Title string // one line of parameters, in the markup of package figure

	Ring      bool // the oscillators have positions
	N         int64
	Groups    []int64 // the sizes of the groups, which are consecutive in the index; nil if there are none
	Harmonic  int     // above 1, order.csv has the column r_harmonic
	Transient int64   // steps left out of averages

	// The steps of the first and last rows of spacetime.npy, which are evenly spaced.
	FirstFrame, LastFrame int64

	Predictions []Prediction

	// An unfinished run's order.csv may end within a row. Its .npy files are not
	// read: it has stand-ins for some of them, by file name.
	Unfinished bool
	StandIns   map[string]Array
}

const orderFile = "order.csv"

// Each figure is drawn if its source exists.
var figures = []struct {
	name, source string
	panels       func(source string, run Run) ([][]figure.Panel, error)
}{
	{"order", orderFile, orderPanels},
	{"snapshot", "phases.npy", snapshotPanels},
	{"spacetime", "spacetime.npy", spacetimePanels},
	{"velocity", "velocity.npy", velocityPanels},
}

// Draw writes into out those of order, snapshot, spacetime and velocity for which
// dir holds data, as "png", "svg" or "pdf", and returns their paths. A damaged file
// costs only its own figure: the others are written, and returned with the error.
func Draw(dir, out string, run Run, format string) (files []string, err error) {
	if err := errors.Join(figure.CheckFormat(format), run.check()); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return nil, fmt.Errorf("cannot make the output folder: %w", err)
	}
	var failures []error
	for _, f := range figures {
		source, target := filepath.Join(dir, f.source), filepath.Join(out, f.name+"."+format)
		if run.lacks(source) {
			continue
		}
		rows, err := f.panels(source, run)
		if err == nil && rows == nil {
			continue
		}
		if err == nil {
			err = figure.SaveTitled(target, run.title(f.source), rows...)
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

func (r Run) title(source string) string {
	if !r.Unfinished {
		return r.Title
	}
	return strings.TrimSuffix(r.Title+", unfinished, "+r.StandIns[source].Caption, ", ")
}

// lacks reports whether the run has neither a given file nor a stand-in for it.
func (r Run) lacks(path string) bool {
	if name := filepath.Base(path); r.Unfinished && name != orderFile {
		return r.StandIns[name].ReadAt == nil
	}
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}

func (r Run) check() error {
	if r.N < 1 {
		return fmt.Errorf("the run has N = %d, but needs at least one oscillator", r.N)
	}
	return errors.Join(r.checkGroups(), r.checkPredictions())
}
