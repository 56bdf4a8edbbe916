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
	byName      = "name="
	byNumber    = "number="
)

// A selection is one cell of each row, or every cell from that one on.
type selection struct {
	column int64 // counted from 0
	onward bool
}

func (f *File) selectCells(t *table) (selection, error) {
	column, flag := f.options.Column, f.options.ColumnFlag
	switch {
	case column == everyColumn && len(t.columnsNamed(column)) == 0:
		return selection{onward: true}, nil
	case t.misfit != nil:
		return f.selectWrapped(t)
	case t.rows == 1 && t.first.used > 1 && len(t.headers) == 0:
		if column != "" {
			return selection{}, fmt.Errorf("line %d: the values are in a single row, with no columns to choose from; leave out %s", t.first.line, flag)
		}
		if t.first.width > t.first.used {
			f.note("ignored the separator at the end of line %d", t.first.line)
		}
		return selection{onward: true}, nil
	case column != "":
		return f.selectRequested(t)
	}
	if t.rows == 1 && len(t.headers) > 0 {
		// A row under a header such as V1, V2, V3, perhaps after an index.
		names, skip := t.headers[0], 0
		if names[0] == "" {
			skip = 1
		}
		if areNumbered(names[skip:]) {
			if t.first.width > t.first.used && t.preamble[0].used > t.first.used {
				return selection{}, fmt.Errorf("line %d: the last cell is empty; fill it in or remove it", t.first.line)
			}
			return selection{int64(skip), true}, nil
		}
	}
	return f.selectOnlyColumn(t)
}

// selectWrapped accepts rows of unequal length only in the way that R's write
// and Fortran wrap a list: full lines, and then a short one.
func (f *File) selectWrapped(t *table) (selection, error) {
	m, width := t.misfit, t.first.used
	if f.options.Column == "" && t.separator == blanks && t.misfitLast && m.used < width && width > 2 &&
		!m.unterminated && len(t.headers) == 0 && !t.countsFullRows() {
		f.note("read the lines as one list, wrapped at %d values to a line", width)
		return selection{onward: true}, nil
	}
	// A stray word is the likelier cause, unless the table has a column of words.
	switch badCell := t.first.firstBadCell(); {
	case badCell == nil && m.badCell != nil:
		return selection{}, m.badCell
	case badCell != nil && f.options.Column == "" && len(t.headers) == 0:
		return selection{}, badCell
	}
	return selection{}, fmt.Errorf("line %d: %s has %s, but line %d has %d; correct it, or pass %s %s to read every value line by line",
		m.line, m.text, plural(m.used, "cell"), t.first.line, width, f.options.ColumnFlag, everyColumn)
}

// countsFullRows spots the index column of a table whose last row is cut off.
func (t *table) countsFullRows() bool { return t.columns[0].counted >= max(2, t.rows-1) }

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
			f.note("column %d only counts the rows; columns are numbered from 1, the index included", n)
		}
	}
	return selection{column: matches[0]}, nil
}

// selectOnlyColumn takes the one column that is not empty, an index or, under
// a header, words.
func (f *File) selectOnlyColumn(t *table) (selection, error) {
	var candidates []int
	var skipped []string
	indexed := false
	for i := range int(min(t.width(), maxColumns)) {
		var s columnSurvey
		if i < len(t.columns) {
			s = t.columns[i]
		}
		unnamed := len(t.headers) > 0 && t.name(i) == ""
		switch {
		case s.numbers+s.names+s.junk == 0 && t.name(i) == "" && t.width() > 1:
		case t.width() > 1 && !indexed && (i == 0 && unnamed || t.isIndex(i)):
			indexed = true
			skipped = append(skipped, fmt.Sprintf("column %d as an index", i+1))
		case t.width() > 1 && len(t.headers) > 0 && s.numbers == 0 && s.names > 0:
			skipped = append(skipped, fmt.Sprintf("column %d as text", i+1))
		default:
			candidates = append(candidates, i)
		}
	}
	flag := f.options.ColumnFlag
	if len(candidates) != 1 || t.width() > maxColumns {
		if err := t.first.firstBadCell(); err != nil && len(t.headers) == 0 {
			return selection{}, fmt.Errorf("%w, or choose a column with %s", err, flag)
		}
		return selection{}, fmt.Errorf("line %d: the table has %s and %d columns; give %s one of %s, or %s to read every value line by line",
			t.first.line, plural(t.rows, "row"), t.width(), flag, t.describeColumns(), everyColumn)
	}
	if len(skipped) > 0 {
		f.note("read column %d, and skipped %s", candidates[0]+1, strings.Join(skipped, " and "))
	}
	return selection{column: int64(candidates[0])}, nil
}

// width counts the columns up to the last that has a name or a value.
func (t *table) width() int64 {
	width := max(t.first.used, int64(len(t.columns)))
	for _, names := range t.headers {
		width = max(width, int64(len(names)))
	}
	return width
}

func (t *table) name(column int) string {
	if len(t.headers) == 0 || column >= len(t.headers[0]) {
		return ""
	}
	return t.headers[0][column]
}

// columnsNamed prefers exact matches to loose ones.
func (t *table) columnsNamed(wanted string) []int64 {
	var exact, loose []int64
	for _, names := range t.headers {
		for i, header := range names {
			if header == wanted && !slices.Contains(exact, int64(i)) {
				exact = append(exact, int64(i))
			}
			if sameName(header, wanted) && !slices.Contains(loose, int64(i)) {
				loose = append(loose, int64(i))
			}
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return loose
}

func (t *table) describeColumns() string {
	const listed = 8
	var choices []string
	for i := range int(min(t.width(), listed)) {
		choice := strconv.Itoa(i + 1)
		if t.name(i) != "" {
			choice += " (" + quote(t.name(i)) + ")"
		}
		choices = append(choices, choice)
	}
	if t.width() > listed {
		choices = append(choices, fmt.Sprintf("… %d", t.width()))
	}
	return strings.Join(choices, ", ")
}

func plural(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
