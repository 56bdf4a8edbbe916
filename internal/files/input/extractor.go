package input

import (
	"cmp"
	"fmt"
)

// A selection is one cell of each row, or every cell from that one on.
type selection struct {
	column int64 // counted from 0
	onward bool
	cells  int64 // how many each row must give, or 0 for any number
}

// extractor parses the selected cells.
type extractor struct {
	chosen    selection
	from      int64 // the first line
	values    valueSpool
	commas    commaEvidence
	sum, last float64
}

// extract parses the chosen cells of a table, from a line on, into a spool.
func (s *source) extract(text textOpener, t *table, chosen selection, from int64) (*extractor, reading, error) {
	e := &extractor{chosen: chosen, from: from, values: valueSpool{spool: s.newSpool()}}
	if err := e.run(newLexer(text(), t.separator)); err != nil {
		return nil, reading{}, err
	}
	if e.values.count == 0 {
		return nil, reading{}, errNoValues
	}
	data, err := e.values.finish()
	return e, reading{strided: strided{data, 0, 1}, count: e.values.count}, err
}

func (e *extractor) run(l *lexer) error {
	for {
		if _, ok := l.nextRow(); !ok {
			return l.err
		}
		if l.line >= e.from {
			if err := e.row(l); err != nil {
				return cmp.Or(l.err, err)
			}
		}
	}
}

func (e *extractor) row(l *lexer) error {
	var taken int64
	var filled bool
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
			taken, e.sum, e.last = taken+1, e.sum+value, value
		}
	}
	if filled && taken < max(1, e.chosen.cells) {
		return cellError(l, e.chosen.column+taken, cell{}.whyNotNumber())
	}
	return nil
}

func cellError(l *lexer, column int64, err error) error {
	if column == 0 && !l.inRow {
		return fmt.Errorf("line %d: %w", l.line, err)
	}
	return fmt.Errorf("line %d, column %d: %w", l.line, column+1, err)
}
