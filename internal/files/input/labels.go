package input

import "fmt"

// What a line of whole numbers above the data may be.
const (
	aCount       = "a count"
	pandasLabels = "a pandas header"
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

// startsWithLabels reports whether the first row of data reads 0, 1, 2…, or
// so after a name, with nothing above it to say that it is data.
func (t *table) startsWithLabels() bool {
	return len(t.headers) == 0 && t.rows > 1 && t.octave.variables == 0 &&
		(arePandasLabels(t.first.filled()) || t.first.startsWithName() && isIndexedPandasHeader(t.first))
}

func (t *table) describeLead() string {
	return fmt.Sprintf("line %d, %s, as %s", t.lead.line, t.lead, t.leadRole)
}

// belowLabels surveys the table again, with its first row as the header.
func (t *table) belowLabels(text textOpener) (*table, error) {
	below, err := survey(text(), t.dialect, t.first.line)
	if err != nil {
		return nil, err
	}
	if len(below.preamble) > 0 || !t.first.fits(below.first) {
		return nil, fmt.Errorf("line %d: the row below %s does not match it; correct it", t.first.line, t.first)
	}
	below.lead, below.leadRole = t.first, pandasLabels
	below.preamble, below.headers = []*row{t.first}, [][]string{t.first.texts()}
	below.blankLines += below.blanksAbove
	return below, nil
}

// belowCount sets aside a number that stands alone above wider rows, if it
// counts them or their cells.
func (t *table) belowCount(text textOpener) *table {
	count := wholeNumber(t.first.cells[0].text)
	if t.first.width > 1 || count < 2 || t.misfit == nil {
		return t
	}
	below, err := survey(text(), t.dialect, t.first.line)
	if err != nil || below.first.used < 2 || count != below.rows && count != below.cells {
		return t
	}
	below.lead, below.leadRole, below.preamble = t.first, aCount, append(t.preamble, below.preamble...)
	return below
}
