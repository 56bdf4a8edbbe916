package input

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var statedLength = regexp.MustCompile(`\b[nN] *[=:] *(\d+)\b`)

// stated returns the number of values that a line above them gives, or -1.
func (t *table) stated() int64 {
	if t.leadRole == aCount {
		return wholeNumber(t.lead.cells[0].text)
	}
	above := t.comment
	for _, r := range t.preamble {
		above += " " + r.joined()
	}
	if match := statedLength.FindStringSubmatch(above); match != nil {
		return wholeNumber([]byte(match[1]))
	}
	return -1
}

// doubtStart offers to skip a whole number at the start, which may be a count,
// a label or the header that pandas writes. Python writes a whole float as 1.0,
// and Fortran never leaves the point out, so more whole numbers speak for data.
func (f *File) doubtStart(t *table, e *extractor) {
	rest, first := e.values.count-1, t.first.cells[0]
	number, alone := wholeNumber(first.text), e.commas.integers == 1
	inColumn, stated := t.cells == t.rows, t.stated()
	skip := func(likely bool, role string) {
		f.doubt(1, 0, likely || stated == rest, fmt.Sprintf("%s on line %d as %s", first, t.first.line, role))
	}
	switch {
	case t.lead != nil && e.from == t.lead.line:
		f.doubt(1, 0, true, t.describeLead())
	case stated == rest+1, t.lead != nil, t.octave.variables > 0:
	case !inColumn && t.startsWithLabels():
		labels := int64(1)
		if e.chosen.onward {
			labels = t.first.used
		}
		f.doubt(labels, 0, false, fmt.Sprintf("line %d, %s, as a pandas header", t.first.line, t.first))
	case number < 0, !inColumn && !e.chosen.onward, e.chosen.column > 0:
	case number == 0 && inColumn && (len(t.headers) == 0 || !isColumnName(t.name(0))):
		// People write comments above what pandas writes, so only a header rules it out.
		asked := f.options.Column != "" && f.options.Column != lastColumn
		skip(alone && !asked && t.comment == "" && len(t.headers) == 0 && spelledByPython(t.head[1:]), pandasLabels)
	case !inColumn && len(t.headers) > 0, inColumn && isColumnName(t.name(0)):
		// A word above a count may be a title, unless it is quoted as R quotes a header.
		if number == rest && (len(t.headers) == 0 || !t.preamble[len(t.preamble)-1].cells[0].quoted) {
			skip(false, aCount)
		}
	case number == rest:
		skip(inColumn && alone && rest > 2 && len(t.headers) == 0, aCount)
	case alone:
		skip(false, "a label")
	}
}

// isColumnName tells the name of a lone column from a sentence about the file.
func isColumnName(text string) bool {
	return text != "" && !strings.ContainsAny(text, " =:") || isQuantity(text)
}

// doubtEnd offers to skip rows that may sum up the others.
func (f *File) doubtEnd(t *table, e *extractor) {
	const chanceSums = 4 // in a list this short, 0, 0.5, 1, 1.5 would pass for a total
	above := e.sum - e.last
	switch {
	case e.values.count == t.stated():
	case t.footer > 0 && !e.chosen.onward:
		f.doubt(0, t.footer, t.summed || t.stated() == e.values.count-t.footer, fmt.Sprintf("%s at the end, up to line %d, as totals", plural(t.footer, "row"), t.lastLine))
	case e.values.count > chanceSums && e.commas.integers < e.values.count && math.Abs(e.last-above) < 1e-9*math.Abs(above):
		f.doubt(0, 1, false, fmt.Sprintf("the last, on line %d, as the total of the others", t.lastLine))
	}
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
