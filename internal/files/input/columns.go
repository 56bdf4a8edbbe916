package input

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Special forms of Options.Column.
const (
	everyColumn = "all"
	lastColumn  = "last"
	byName      = "name="
	byNumber    = "number="
)

// wants reports whether the user gave a keyword that is not also a column's name.
func (f *File) wants(t *table, keyword string) bool {
	return f.options.Column == keyword && len(t.columnsNamed(keyword)) == 0
}

func (f *File) selectCells(t *table) (selection, error) {
	column, flag := f.options.Column, f.options.ColumnFlag
	anyList := column == "" || f.wants(t, lastColumn)
	switch {
	case f.wants(t, everyColumn):
		if t.width() > 1 && t.isIndex(0) {
			f.note("including column 1, which only counts the rows; to leave it out, give %s one column", flag)
		}
		return selection{onward: true}, nil
	case column == "" && t.rows > 1 && t.cells > t.rows && t.stated() == t.cells && t.mayBeOneList():
		return f.selectOneList(t), nil
	case t.misfit != nil:
		return f.selectWrapped(t)
	case t.rows == 1 && t.first.used > 1 && len(t.headers) == 0:
		if !anyList {
			return selection{}, fmt.Errorf("line %d: the values are in a single row, with no columns to choose from; leave out %s", t.first.line, flag)
		}
		if t.first.width > t.first.used {
			f.note("ignoring the separator at the end of line %d", t.first.line)
		}
		if label := t.first.cells[0]; label.kind == name {
			f.unproven = fmt.Errorf("line %d, column 1: %s is not a number; correct it, or pass --n %d if it is a label", t.first.line, label, t.cells-1)
			f.note("skipping %s as a label", label)
			return selection{column: 1, onward: true}, nil
		}
		return selection{onward: true}, nil
	case anyList && t.rows == 1 && len(t.headers) > 0:
		// A row under a header such as V1, V2, V3, perhaps after an index.
		names, skip := t.headers[0], 0
		if names[0] == "" {
			skip = 1
		}
		if areNumbered(names[skip:]) {
			if t.first.width > t.first.used && t.preamble[0].used > t.first.used {
				return selection{}, fmt.Errorf("line %d: the last cell is empty; fill it in or remove it", t.first.line)
			}
			return selection{column: int64(skip), onward: true}, nil
		}
	}
	switch {
	case column == "":
		return f.selectOnlyColumn(t)
	case anyList:
		return selection{column: t.width() - 1}, nil
	}
	return f.selectRequested(t)
}

// selectWrapped accepts rows of unequal length only in the way that R's write
// and Fortran wrap a list: full lines, and then a short one.
func (f *File) selectWrapped(t *table) (selection, error) {
	m, width := t.misfit, t.first.used
	ragged := t.raggedError()
	if f.options.Column == "" && t.misfitLast && m.used < width && width > 2 && len(t.headers) == 0 && !t.countsFullRows() {
		if m.unterminated {
			f.unproven = fmt.Errorf("%w, or pass --n %d if the lines are one list and the file is not cut off", ragged, t.cells)
		}
		return f.selectOneList(t), nil
	}
	// A stray word is the likelier cause, unless the table has a column of words.
	switch badCell := t.first.firstBadCell(); {
	case badCell == nil && m.badCell != nil:
		return selection{}, m.badCell
	case badCell != nil && f.options.Column == "" && len(t.headers) == 0:
		return selection{}, badCell
	}
	return selection{}, fmt.Errorf("%w%s", ragged, f.adviseAll(t))
}

func (f *File) selectOneList(t *table) selection {
	f.note("taking the lines as one list, wrapped at %d to a line; if they are a table, fill any short row and choose a column with %s", t.first.used, f.options.ColumnFlag)
	return selection{onward: true}
}

func (t *table) raggedError() error {
	m := t.misfit
	return fmt.Errorf("line %d: %s has %s, but line %d has %d; correct one of them", m.line, m.text, plural(m.used, "cell"), t.first.line, t.first.used)
}

// countsFullRows spots an index column, even if the last row is cut off.
func (t *table) countsFullRows() bool { return t.columns[0].counted >= max(2, t.rows-1) }

// mayBeOneList reports whether every cell could be a value: there is no sign
// of a header, an index, labels, or sizes on the first line.
func (t *table) mayBeOneList() bool {
	sizes := t.first.count(integer) == len(t.first.filled()) && t.integers < t.cells-t.first.used
	var numbers int64
	for _, column := range t.columns {
		numbers += column.numbers
	}
	return numbers == t.cells && len(t.headers) == 0 && !t.countsFullRows() && !sizes
}

func (f *File) adviseAll(t *table) string {
	if t.legend != nil || !t.mayBeOneList() || t.lead != nil && t.stated() != t.cells {
		return ""
	}
	return fmt.Sprintf("; if all %d numbers are one list, pass %s %s", t.cells, f.options.ColumnFlag, everyColumn)
}

func (r *row) firstBadCell() error {
	for _, c := range r.filled() {
		if c.kind == junk || c.kind == name {
			return fmt.Errorf("line %d: %w", r.line, c.whyNotNumber())
		}
	}
	return nil
}

// selectRequested finds the column that the user asked for.
func (f *File) selectRequested(t *table) (selection, error) {
	column, flag := f.options.Column, f.options.ColumnFlag
	var matches []int64
	if !strings.HasPrefix(column, byNumber) {
		matches = t.columnsNamed(strings.TrimPrefix(column, byName))
	}
	named := len(matches)
	n, err := strconv.ParseInt(strings.TrimPrefix(column, byNumber), 10, 64)
	if err == nil && 1 <= n && n <= t.width() && !slices.Contains(matches, n-1) {
		matches = append(matches, n-1)
	}
	switch {
	case len(matches) == 0:
		return selection{}, fmt.Errorf("line %d: there is no column %q; give %s one of %s", t.first.line, column, flag, t.describeColumns())
	case named > 1:
		return selection{}, fmt.Errorf("line %d: columns %d and %d are both named %q; pass %s %s%d, or the other's number", t.first.line, matches[0]+1, matches[1]+1, column, flag, byNumber, matches[0]+1)
	case len(matches) > 1:
		return selection{}, fmt.Errorf("line %d: %q is the name of column %d and the number of another; pass %s %s%s or %s%s", t.first.line, column, matches[0]+1, flag, byName, column, byNumber, column)
	}
	if named == 0 {
		f.noteIfWide(t.rows, t.width())
		if t.width() > 1 && t.isIndex(int(matches[0])) {
			f.note("from column %d, which only counts the rows; columns are numbered from 1, the index included", n)
		}
	}
	return selection{column: matches[0]}, nil
}

// selectOnlyColumn takes the one column that is named as the quantity wanted,
// or else the one that is not empty, an index or, under a header, words.
func (f *File) selectOnlyColumn(t *table) (selection, error) {
	var candidates, named []int
	var skipped, advice string
	flag := f.options.ColumnFlag
	for i := range int(min(t.width(), maxColumns)) {
		var s columnSurvey
		if i < len(t.columns) {
			s = t.columns[i]
		}
		if f.options.Quantity != nil && s.numbers > 0 && f.options.Quantity.MatchString(t.name(i)) {
			named = append(named, i)
		}
		unnamed := len(t.headers) > 0 && t.name(i) == ""
		switch {
		case t.width() == 1:
			return selection{}, nil
		case s.numbers+s.names+s.junk == 0 && (unnamed || len(t.headers) == 0):
		case advice == "" && (i == 0 && unnamed || t.isIndex(i)):
			skipped += fmt.Sprintf(", skipping column %s as an index", t.describe(i))
			advice = fmt.Sprintf("; if column %d is no index but the values, pass %s %s%d", i+1, flag, byNumber, i+1)
		case len(t.headers) > 0 && s.numbers == 0 && s.names > 0:
			skipped += fmt.Sprintf(", skipping column %s as text", t.describe(i))
		default:
			candidates = append(candidates, i)
		}
	}
	// A comment of as many words as there are columns may be prose, as in "phase data".
	inProse := len(t.headers) == 0 && (len(candidates) != 1 || !isQuantity(t.name(candidates[0])))
	if len(named) == 1 && !slices.Equal(named, candidates) && !inProse {
		f.note("from column %s, for its name; %s chooses another", t.describe(named[0]), flag)
		return selection{column: int64(named[0])}, nil
	}
	if len(candidates) != 1 || t.width() > maxColumns {
		return f.selectAmongSeveral(t)
	}
	if skipped != "" {
		if len(t.headers) > 0 && (t.name(0) == "" || len(named) == 1) {
			advice = "" // the header leaves no doubt
		}
		f.note("from column %s%s%s", t.describe(candidates[0]), skipped, advice)
	}
	return selection{column: int64(candidates[0])}, nil
}

// selectAmongSeveral asks for a column, unless the table is as narrow as a
// wrapped list and the number of oscillators turns out to be that of its cells.
func (f *File) selectAmongSeveral(t *table) (selection, error) {
	const widestWrap = 20
	flag, choices, advice := f.options.ColumnFlag, t.describeColumns(), f.adviseAll(t)
	if err := t.first.firstBadCell(); err != nil && len(t.headers) == 0 {
		return selection{}, fmt.Errorf("%w, or choose a column with %s", err, flag)
	}
	if t.mayBeTrajectory() {
		choices += ", or " + lastColumn + " for the end of a trajectory"
	}
	f.unproven = fmt.Errorf("line %d: the table has %s and %d columns; give %s one of %s%s", t.first.line, plural(t.rows, "row"), t.width(), flag, choices, advice)
	if advice == "" || t.width() < 3 || t.width() > widestWrap {
		return selection{}, f.unproven
	}
	return f.selectOneList(t), nil
}

func plural(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
