package sweep

import (
	"context"
	"io"
	"strings"

	"mobgpu/internal/folder"
)

// publish writes the table and the figure of a finished sweep, and returns their paths.
func publish(ctx context.Context, d *definition, found results, o Options) (files []string, err error) {
	err = exclusively(ctx, o.Dir, func() error {
		root, err := folder.Lock(o.Dir)
		if err != nil {
			return err
		}
		defer root.Close()
		removeStates(o.Dir)
		if err := root.Replace(tableFile, func(w io.Writer) error { return writeTable(w, d, found) }); err != nil {
			return err
		}
		files = append(files, root.Path(tableFile))
		if o.Figure == "" {
			return nil
		}
		files = append(files, root.Path(figureFile(o.Figure)))
		return draw(files[1], d, found)
	})
	return files, err
}

func figureFile(format string) string { return "sweep." + strings.ToLower(format) }

// Plot draws the figure of a finished sweep's folder again, as "png", "svg" or
// "pdf", and returns its path, in a list as run.Plot does.
func Plot(dir, format string) ([]string, error) {
	d, found, err := gather([]string{dir}, nil)
	if err != nil {
		return nil, err
	}
	root, err := folder.Lock(dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	path := root.Path(figureFile(format))
	if err := draw(path, d, found); err != nil {
		return nil, err
	}
	return []string{path}, nil
}
