package input

import (
	"bufio"
	"cmp"
	"fmt"
)

// loadText reads a table. Each call of text starts the file afresh.
func (f *File) loadText(text func() *bufio.Reader) error {
	t, err := f.surveyText(text)
	if err != nil {
		return err
	}
	chosen, err := f.selectCells(t)
	if err != nil {
		return err
	}
	e := extractor{chosen: chosen, values: valueSpool{spool: f.newSpool()}}
	if err := e.run(newLexer(text(), t.separator), t.first.line); err != nil {
		return err
	}
	if e.values.count == 0 {
		return errNoValues
	}
	if err := cmp.Or(f.checkCommas(t, &e.commas), t.checkLeadingCount()); err != nil {
		return err
	}
	// A spreadsheet writes a missing value in these ways too.
	if t.blankLines > 0 {
		f.note("skipped %s among the values", plural(t.blankLines, "blank line"))
	}
	if t.emptyLine > 0 {
		f.note("skipped the empty cells from line %d on", t.emptyLine)
	}
	f.count, f.largest = e.values.count, e.values.largest
	f.values, err = e.values.finish()
	return err
}

// surveyText finds the separator, the headers and the extent of the data.
func (f *File) surveyText(text func() *bufio.Reader) (*table, error) {
	d, err := sniffDialect(text(), f.options.Column)
	if err != nil {
		return nil, err
	}
	t, err := survey(text(), d, d.declaredOn)
	if err != nil {
		return nil, err
	}
	if err := f.readHeaders(t); err != nil {
		return nil, err
	}
	isHeader, err := f.settleNumericHeader(t)
	if !isHeader {
		return t, err
	}
	header := t.first
	if t, err = survey(text(), d, header.line); err != nil {
		return nil, err
	}
	if len(t.preamble) > 0 || !header.fits(t.first) {
		return nil, fmt.Errorf("line %d: the row below %s does not match it; correct it, or start the line with # to skip it", header.line, header)
	}
	t.preamble, t.headers = []*row{header}, [][]string{header.texts()}
	return t, nil
}

// extractor parses the selected cells.
type extractor struct {
	chosen selection
	values valueSpool
	commas commaEvidence
}

func (e *extractor) run(l *lexer, firstLine int64) error {
	for {
		if _, ok := l.nextRow(); !ok {
			return l.err
		}
		if l.line >= firstLine {
			if err := e.row(l); err != nil {
				return cmp.Or(l.err, err)
			}
		}
	}
}

func (e *extractor) row(l *lexer) error {
	var taken, filled bool
	gap := int64(-1) // the first selected cell that is empty
	for column := int64(0); l.inRow; column++ {
		c := l.nextCell()
		blank := c.kind == empty && (!c.quoted || column > 0 || l.inRow)
		filled = filled || !blank
		switch {
		case column < e.chosen.column, column > e.chosen.column && !e.chosen.onward:
		case blank:
			if gap < 0 {
				gap = column
			}
		case gap >= 0:
			return cellError(l, gap, cell{}.whyNotNumber())
		default:
			value, err := c.value()
			if err != nil {
				return cellError(l, column, err)
			}
			if err := cmp.Or(e.commas.add(c, l.line), e.values.add(value)); err != nil {
				return err
			}
			taken = true
		}
	}
	if filled && !taken {
		return cellError(l, e.chosen.column, cell{}.whyNotNumber())
	}
	return nil
}

func cellError(l *lexer, column int64, err error) error {
	if column == 0 && !l.inRow {
		return fmt.Errorf("line %d: %w", l.line, err)
	}
	return fmt.Errorf("line %d, column %d: %w", l.line, column+1, err)
}
