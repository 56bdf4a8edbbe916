package input

import (
	"bufio"
	"bytes"
	"slices"
	"strings"
)

// maxColumns bounds the cells of a row that are kept to work out the layout.
// The cells after them are still counted, checked and read.
const maxColumns = 1024

// A row is one line of text, split into cells.
type row struct {
	line         int64
	cells        []cell // the first maxColumns
	width        int64
	used         int64 // the width without the empty cells at the end
	blanksBefore int64 // blank lines since the last row
	unterminated bool  // the file ends with no line end
	storage      []byte
}

// readRow overwrites r, and reports whether there was another row.
func (l *lexer) readRow(r *row) bool {
	blankLines, ok := l.nextRow()
	if !ok {
		return false
	}
	*r = row{line: l.line, cells: r.cells[:0], storage: r.storage[:0], blanksBefore: blankLines}
	for l.inRow {
		c := l.nextCell()
		if r.width++; c.kind != empty {
			r.used = r.width
		}
		if r.width <= maxColumns {
			r.storage = append(r.storage, c.text...)
			c.text = r.storage[len(r.storage)-len(c.text):]
			r.cells = append(r.cells, c)
		}
	}
	if r.width == 1 && r.cells[0].quoted {
		r.used = 1 // "" is how pandas writes NaN in a single column
	}
	r.unterminated = l.current == endOfFile
	return true
}

func splitLine(line string, separator byte) *row {
	r := new(row)
	newLexer(bufio.NewReaderSize(strings.NewReader(line), 32), separator).readRow(r)
	return r
}

// filled returns the cells without the empty ones at the end.
func (r *row) filled() []cell { return r.cells[:min(r.used, maxColumns)] }

// fits reports whether two rows can belong to one table.
func (r *row) fits(other *row) bool { return r.width == other.width || r.used == other.used }

func (r *row) count(kinds ...cellKind) int {
	n := 0
	for _, c := range r.cells {
		if slices.Contains(kinds, c.kind) {
			n++
		}
	}
	return n
}

func (r *row) hasFirstCell() bool { return r.cells[0].kind != empty }

func (r *row) startsWithName() bool {
	i := slices.IndexFunc(r.cells, func(c cell) bool { return c.kind != empty })
	return i >= 0 && r.cells[i].kind == name
}

func (r *row) texts() []string {
	texts := make([]string, len(r.filled()))
	for i, c := range r.filled() {
		texts[i] = string(c.text)
	}
	return texts
}

func (r *row) joined() string { return strings.TrimSpace(strings.Join(r.texts(), " ")) }

// String quotes the start of the row for a message.
func (r *row) String() string { return quote(r.joined()) }

// wholeNumber returns the value of a cell made of a few digits, or -1.
func wholeNumber(text []byte) int64 {
	if rest, digits := cutDigits(text); len(rest) > 0 || digits == 0 || digits > 18 {
		return -1
	}
	var n int64
	for _, b := range text {
		n = 10*n + int64(b-'0')
	}
	return n
}

// areNumbered reports whether names differ only by a count, like V1, V2, V3.
func areNumbered(names []string) bool {
	if len(names) < 2 {
		return false
	}
	stem := strings.TrimRight(names[0], "0123456789")
	start := wholeNumber([]byte(names[0][len(stem):]))
	for i, text := range names {
		count, ok := bytes.CutPrefix([]byte(text), []byte(stem))
		if !ok || start < 0 || wholeNumber(count) != start+int64(i) {
			return false
		}
	}
	return true
}
