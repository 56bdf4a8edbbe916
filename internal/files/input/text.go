package input

import (
	"errors"
	"strings"
)

// loadText finds the readings of a table.
func (f *File) loadText(text textOpener) error {
	t, err := f.surveyText(text)
	if err != nil {
		return err
	}
	chosen, err := f.selectCells(t)
	if err != nil {
		return err
	}
	e, plain, err := f.extract(text, t, chosen, f.firstLine(t, chosen))
	if err != nil {
		return err
	}
	if err := f.checkCommas(t, &e.commas); err != nil {
		return err
	}
	f.noteGaps(t)
	f.readings = []reading{plain}
	f.doubtStart(t, e)
	f.doubtEnd(t, e)
	if f.wants(t, lastColumn) && !chosen.onward && t.mayBeTrajectory() {
		_, row, err := f.extract(text, t, selection{onward: true}, t.lastLine)
		if errors.Is(err, ErrTempFile) {
			return err
		} else if err == nil {
			f.offerLastRow(row, t.isIndex(0) || len(t.headers) > 0 && !areNumbered(t.headers[0]))
		}
	}
	return nil
}

// surveyText finds the separator, the headers and the extent of the data.
func (f *File) surveyText(text textOpener) (*table, error) {
	column := f.options.Column
	t, err := f.readTable(text, column == "2")
	if err != nil || t.lead != nil || !t.startsWithLabels() {
		return t, err
	}
	// Several labels above no other whole number are a header. A lone 0 is left to doubtStart.
	if f.asksForLabel() || t.first.used > 1 && t.integers == 0 && !t.first.startsWithName() &&
		column != everyColumn && len(t.columnsNamed(column)) == 0 {
		return t.belowLabels(text)
	}
	return t, nil
}

func (f *File) asksForLabel() bool {
	return f.options.Column == "0" || strings.HasPrefix(f.options.Column, byName)
}

// firstLine includes a line that was set aside, if it could be one more value.
func (f *File) firstLine(t *table, chosen selection) int64 {
	switch labels := t.leadRole == pandasLabels; {
	case t.lead == nil, labels && f.asksForLabel():
	case labels && chosen.onward:
		f.note("skipping %s; %s %s reads it too", t.describeLead(), f.options.ColumnFlag, everyColumn)
	case labels, chosen.onward && len(t.preamble) == 0:
		return t.lead.line
	default:
		f.note("skipping %s", t.describeLead())
	}
	return t.first.line
}

// mayBeTrajectory reports whether the columns may be oscillators, as they are
// not if a header gives them unlike names.
func (t *table) mayBeTrajectory() bool {
	return t.width() > 2 && t.footer == 0 && (len(t.headers) == 0 || len(t.headers[0]) > 0 && areNumbered(t.headers[0][1:]))
}
