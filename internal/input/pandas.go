package input

import (
	"fmt"
	"strconv"
	"strings"
)

// pandas names unnamed columns 0, 1, 2…, so its headers look like data.

// arePandasLabels reports whether cells read 0, 1, 2….
func arePandasLabels(cells []cell) bool {
	for i, c := range cells {
		if wholeNumber(c.text) != int64(i) {
			return false
		}
	}
	return len(cells) > 0
}

// isIndexedPandasHeader matches ",0" and "oscillator,0,1".
func isIndexedPandasHeader(r *row) bool { return r.used > 1 && arePandasLabels(r.filled()[1:]) }

// isShortPandasHeader matches " 0" above "0 0.5": with spaces for separators,
// the index's empty name is lost.
func isShortPandasHeader(r, next *row) bool {
	return r.width == next.width-1 && arePandasLabels(r.cells) && arePandasLabels(next.cells[:1])
}

// spelledByPython reports whether a column has the marks of Python's repr:
// no value has a digit to spare, and one ends in ".0" or needs 17 digits.
// R, MATLAB and spreadsheets stop at 15, and %.17g pads most values.
func spelledByPython(rows []*row) bool {
	digits := func(number string) int {
		mantissa, _, _ := strings.Cut(number, "e")
		return len(strings.TrimLeft(strings.Replace(mantissa, ".", "", 1), "-0"))
	}
	telling := false
	for _, r := range rows {
		text := string(r.cells[0].text)
		value, err := r.cells[0].value()
		switch {
		case strings.HasSuffix(text, ".0"):
			telling = true
		case err != nil || digits(text) != digits(strconv.FormatFloat(value, 'e', -1, 64)):
			return false
		case digits(text) == 17:
			telling = true
		}
	}
	return telling
}

// settleNumericHeader decides whether a first row of 0, or of 0, 1, 2…, is
// data or pandas' names for the columns. pandas writes a whole float as 1.0,
// so bare integers further down speak for data.
func (f *File) settleNumericHeader(t *table) (isHeader bool, err error) {
	first, column, flag := t.first, f.options.Column, f.options.ColumnFlag
	labels := first.filled()
	if len(t.headers) > 0 && len(t.preamble) > 0 || t.rows < 2 || t.octave.variables > 0 {
		return false, nil
	}
	labelled := first.startsWithName() && isIndexedPandasHeader(first)
	switch {
	case !labelled && !arePandasLabels(labels):
		return false, nil
	case column == "0" || strings.HasPrefix(column, byName):
		return true, nil
	case t.integers > 0 || labelled || column == everyColumn || len(labels) == 1 && column != "":
		f.note("read line %d, %s, as data; if it is a pandas header, save the file with header=False", first.line, first)
		return false, nil
	case len(labels) > 1 || spelledByPython(t.head[1:]):
		f.note("skipped line %d, %s, as a pandas header", first.line, first)
		return true, nil
	}
	return false, fmt.Errorf(`line %d: "0" may be a value or the header that pandas writes; pass %s 0 if it is the header, or write it as 0.0 if it is a value`, first.line, flag)
}
