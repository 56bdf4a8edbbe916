package figure

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Save writes rows of panels to a file, with their frames aligned in a grid. The
// extension chooses the format: .png (300 dots per inch), .svg or .pdf.
func Save(path string, rows ...[]Panel) error { return SaveTitled(path, "", rows...) }

// SaveTitled is [Save] with a title across the whole figure.
func SaveTitled(path, title string, rows ...[]Panel) error {
	content, err := render(strings.TrimPrefix(filepath.Ext(path), "."), title, rows)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return os.WriteFile(path, content, 0o666)
}

// CheckFormat returns an error unless format is png, svg or pdf, in either case.
func CheckFormat(format string) error {
	if encoders[strings.ToLower(format)] == nil {
		return fmt.Errorf("unknown figure format %q: use png, svg or pdf", format)
	}
	return nil
}

func render(format, title string, rows [][]Panel) ([]byte, error) {
	if err := CheckFormat(format); err != nil {
		return nil, err
	}
	for i, row := range rows {
		for j, p := range row {
			if err := p.check(); err != nil {
				return nil, fmt.Errorf("row %d, panel %d: %w", i+1, j+1, err)
			}
		}
	}
	rows = slices.DeleteFunc(slices.Clone(rows), func(row []Panel) bool { return len(row) == 0 })
	if len(rows) == 0 {
		rows = [][]Panel{{{}}}
	}
	pg := newPage(title, rows)
	return encoders[strings.ToLower(format)](&pg)
}
