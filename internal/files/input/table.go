package input

import (
	"bufio"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A table is what a survey of a text file found out about its layout.
type table struct {
	dialect
	preamble []*row     // the titles and headers above the data
	comment  string     // the last comment above the data
	headers  [][]string // the column names, from each line that gives them
	legend   []string   // the column names that the comment gives, as numpy.savetxt writes them
	lead     *row       // a line of whole numbers above the data, set aside
	leadRole string     // as what: aCount or pandasLabels
	octave   octaveHeader

	head     []*row // the first few rows of data
	first    *row
	lastLine int64
	rows     int64
	cells    int64
	integers int64 // cells like 12, below the first row
	columns  []columnSurvey
	footer   int64 // rows at the end that are labelled unlike the rest
	summed   bool  // one of them has a label such as Total

	misfit      *misfit // the first row that is not as wide as first
	misfitLast  bool
	blanksAbove int64 // blank or empty lines just above the data
	blankLines  int64 // between rows of data
	gap         int64 // blank lines since the last data
	emptyLine   int64 // the first line of bare separators since the last data
}

type misfit struct {
	line, used   int64
	text         string
	unterminated bool
	badCell      error
}

// columnSurvey counts a column's cells.
type columnSurvey struct {
	numbers, names, junk int64
	counted              int64 // leading cells that go up in ones from start
	start                float64
}

// readTable surveys a text file and reads its headers.
func (s *source) readTable(text textOpener, wantsTwoColumns bool) (*table, error) {
	d, err := sniffDialect(text(), wantsTwoColumns)
	if err != nil {
		return nil, err
	}
	t, err := survey(text(), d, d.declaredOn)
	if err != nil {
		return nil, err
	}
	t = t.belowCount(text)
	return t, s.readHeaders(t)
}

// noteGaps reports what may be missing values, as a spreadsheet writes them.
func (s *source) noteGaps(t *table) {
	if t.blankLines > 0 {
		s.note("skipping %s among the values; fill in any that stands for a missing value", plural(t.blankLines, "blank line"))
	}
	if t.emptyLine > 0 {
		s.note("skipping the empty cells from line %d on", t.emptyLine)
	}
}

// survey reads the lines below line after.
func survey(text *bufio.Reader, d dialect, after int64) (*table, error) {
	t := &table{dialect: d}
	l := newLexer(text, d.separator)
	var comment string
	l.onComment = func(line int64, text string) {
		t.octave.comment(line, text)
		comment = text
	}
	var head []*row
	var comments []string
	for r := new(row); len(head) < sampleLines && l.readRow(r); r = new(row) {
		if r.line > after && (r.used > 0 || len(head) > 0) {
			head, comments = append(head, r), append(comments, comment)
		}
	}
	start, err := findData(head)
	if err != nil {
		return nil, cmp.Or(l.err, t.octave.err, err)
	}
	t.preamble = slices.DeleteFunc(slices.Clone(head[:start]), func(r *row) bool { return r.count(empty) == len(r.cells) })
	t.head = head[start:]
	t.first, t.comment = head[start], strings.TrimLeft(comments[start], "#%!/ \t")
	t.blanksAbove = t.first.blanksBefore
	for i := start - 1; i >= 0 && head[i].used == 0; i-- {
		t.blanksAbove += 1 + head[i].blanksBefore
	}
	for _, r := range t.head {
		err = cmp.Or(err, t.add(r))
	}
	for r := new(row); err == nil && l.readRow(r); {
		err = t.add(r)
	}
	return t, cmp.Or(l.err, err, t.octave.check(t))
}

// findData returns the index of the first row of data.
func findData(head []*row) (int, error) {
	if len(head) == 0 {
		return 0, errNoValues
	}
	for i, r := range head {
		next := head[min(i+1, len(head)-1)]
		switch {
		case r.used == 0, r.startsWithName():
		case r.cells[0].kind == empty && isIndexedPandasHeader(r) && slices.ContainsFunc(head[i:], (*row).hasFirstCell), isShortPandasHeader(r, next):
		case r.width == 1 && r.cells[0].kind == empty && next.startsWithName(): // "" above a header
		default:
			return i, nil
		}
	}
	// Every row has a label, so the data are the like rows at the end.
	start := -1
	var last *row
	for i, r := range slices.Backward(head) {
		if r.used == 0 {
			continue
		}
		last = cmp.Or(last, r)
		if !r.fits(last) || r.count(integer, decimal, junk) == 0 || r.cells[0].kind == empty && isIndexedPandasHeader(r) {
			break
		}
		start = i
	}
	if start < 0 {
		return 0, fmt.Errorf("line %d: no values follow %s; write one plain number for each oscillator", last.line, last)
	}
	return start, nil
}

func (t *table) add(r *row) error {
	if t.rows > 0 {
		t.gap += r.blanksBefore
	}
	if r.used == 0 {
		if r.width == 1 {
			t.gap++ // nothing but padding
		} else {
			t.emptyLine = cmp.Or(t.emptyLine, r.line)
		}
		return nil
	}
	t.blankLines, t.gap = t.blankLines+t.gap, 0
	if t.emptyLine > 0 {
		return fmt.Errorf("line %d: every cell is empty; fill them in or remove the line", t.emptyLine)
	}
	t.misfitLast = t.misfit == nil && !r.fits(t.first)
	if t.misfitLast {
		t.misfit = &misfit{r.line, r.used, r.String(), r.unterminated, r.firstBadCell()}
	}
	t.followFooter(r)
	for i, c := range r.filled() {
		if i == len(t.columns) {
			t.columns = append(t.columns, columnSurvey{})
		}
		t.columns[i].add(c, t.rows)
		if c.kind == integer && t.rows > 0 {
			t.integers++
		}
	}
	t.rows, t.lastLine = t.rows+1, r.line
	t.cells += r.used
	return nil
}

var summaryLabel = regexp.MustCompile(`^(?i:(grand |sub)?total|sum|summe|somme|suma|gesamt|mean|average|avg|median|std|stdev|sd)s?:?$`)

// followFooter counts the rows at the end that may sum up the others: those
// with a word that says so, or with no number where all above start with one.
func (t *table) followFooter(r *row) {
	summed := slices.ContainsFunc(r.cells, func(c cell) bool { return c.kind == name && len(c.text) < 16 && summaryLabel.Match(c.text) })
	if body := t.rows - t.footer; body > 0 && (summed || !r.cells[0].isNumber() && t.columns[0].numbers == body) {
		t.footer, t.summed = t.footer+1, t.summed || summed
	} else {
		t.footer, t.summed = 0, false
	}
}

func (s *columnSurvey) add(c cell, row int64) {
	switch c.kind {
	case empty:
	case name:
		s.names++
	case junk:
		s.junk++
	default:
		if s.numbers++; s.counted < row {
			return
		}
		value, err := c.value()
		if row == 0 {
			s.start = value
		}
		if err == nil && (s.start == 0 || s.start == 1) && value == s.start+float64(row) {
			s.counted++
		}
	}
}

// isIndex reports whether a column counts the rows above any footer, from 0 or from 1.
func (t *table) isIndex(column int) bool {
	return t.rows > 1 && column < len(t.columns) && t.columns[column].counted >= max(2, t.rows-t.footer)
}
