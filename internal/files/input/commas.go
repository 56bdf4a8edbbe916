package input

import (
	"bytes"
	"fmt"
)

// commaEvidence follows the values of a file to learn what its commas mean.
type commaEvidence struct {
	values       int64
	integers     int64 // values with no decimal mark or exponent
	pointLine    int64 // the first line with a decimal point
	commaLine    int64 // the first line with a decimal comma
	example      string
	commas       int64 // values with a decimal comma; of those:
	thousands    int64 // like 12,345
	pairs        int64 // like 12,3 and unquoted, so perhaps two integers
	indexedPairs int64 // pairs whose first halves count up from firstIndex
	firstIndex   int64
}

func (e *commaEvidence) add(c cell, line int64) error {
	e.values++
	switch {
	case c.kind == integer:
		e.integers++
	case c.mark == '.' && e.pointLine == 0:
		e.pointLine = line
	case c.mark == ',':
		e.addComma(c, line)
	}
	if e.pointLine > 0 && e.commaLine > 0 {
		return fmt.Errorf("line %d: %s has a comma, but line %d has a decimal point; use one decimal mark and no thousands separators", e.commaLine, e.example, e.pointLine)
	}
	return nil
}

func (e *commaEvidence) addComma(c cell, line int64) {
	whole, fraction, _ := bytes.Cut(c.text, []byte(","))
	if e.commas++; e.commas == 1 {
		e.commaLine, e.example, e.firstIndex = line, c.String(), wholeNumber(whole)
	}
	if rest, _ := cutDigits(fraction); len(rest) > 0 {
		return
	}
	if digits, _ := cutSign(whole); len(fraction) == 3 && len(digits) <= 3 && digits[0] != '0' {
		e.thousands++
	}
	if !c.quoted {
		e.pairs++
		if (e.firstIndex == 0 || e.firstIndex == 1) && wholeNumber(whole) == e.firstIndex+e.values-1 {
			e.indexedPairs++
		}
	}
}

// thousandsError refuses values whose every comma could mark thousands.
func (e *commaEvidence) thousandsError() error {
	if e.commas == 0 || e.thousands < e.commas {
		return nil
	}
	return fmt.Errorf("line %d: the comma in %s may mark decimals or thousands; write decimal points and no thousands separators", e.commaLine, e.example)
}

// commasAreSettled reports whether the separator leaves commas one meaning.
func (d dialect) commasAreSettled() bool { return d.declaredOn > 0 || d.separator == ';' }

// checkCommas refuses a file whose commas have two likely meanings.
func (f *File) checkCommas(t *table, e *commaEvidence) error {
	if t.commasAreSettled() {
		return nil
	}
	const declare = `add the first line "sep=;" if commas are decimal marks, or "sep=," if they separate values`
	barePairs := t.first.width == 1 && e.pairs == e.values
	switch {
	case barePairs && (e.values == 1 || e.indexedPairs == e.values || f.options.Column == "1"):
		return fmt.Errorf("line %d: %s may be one number or two; %s", e.commaLine, e.example, declare)
	case e.thousandsError() != nil:
		return e.thousandsError()
	case barePairs:
		f.note("taking the commas as decimal marks, as in %s; if they separate two columns, %s 2 reads the second", e.example, f.options.ColumnFlag)
	case t.separator == ',' && t.first.used > 1 && e.integers == e.values && len(t.headers) == 0:
		if t.rows == 1 && looksLikeSplitDecimals(t.first) {
			f.unproven = fmt.Errorf(`line %d: %s may be decimal numbers split at their commas; write decimal points, or pass --n %d if they are whole numbers`, t.first.line, t.first, e.values)
		}
		f.note("taking the commas as separators between whole numbers")
	}
	return nil
}

// looksLikeSplitDecimals spots 0,917,4,658: short and long integers in turn.
func looksLikeSplitDecimals(r *row) bool {
	var digits [2]int
	for i, c := range r.filled() {
		unsigned, signed := cutSign(c.text)
		if signed && i%2 == 1 {
			return false
		}
		digits[i%2] += len(unsigned)
	}
	return r.used%2 == 0 && digits[1] >= 2*digits[0]
}
