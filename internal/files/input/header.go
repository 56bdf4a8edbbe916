package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

var (
	hasLetter  = regexp.MustCompile(`[\pL\x{FFFD}]`)
	hasDecimal = regexp.MustCompile(`\d[.,]\d`)
)

// readHeaders sorts the lines above the data into headers and titles, and
// refuses any that may be data with a stray word in it.
func (s *source) readHeaders(t *table) error {
	var titles []*row
	for _, r := range t.preamble {
		names := t.namesIn(r)
		numbers := r.count(integer, decimal)
		switch {
		case names == nil && numbers > 0 && (r.fits(t.first) || numbers > r.count(name) || r.count(decimal) == r.count(name)):
			return fmt.Errorf("line %d: %s may be a title or values with a stray word; correct it or, if it is a title, start it with #", r.line, r)
		case names == nil, hasDecimal.MatchString(r.joined()), numbers == 0 && !hasLetter.MatchString(r.joined()), len(t.headers) > 0:
			titles = append(titles, r)
		}
		if names != nil {
			t.headers = append(t.headers, names)
		}
	}
	if len(titles) > 0 {
		s.note("skipping %s as titles, from line %d, %s", plural(int64(len(titles)), "line"), titles[0].line, titles[0])
	}
	// Blank lines above the data may be missing values under a header, or atop a bare column.
	if len(t.headers) > 0 || t.first.width == 1 && t.first.line == t.blanksAbove+1 {
		t.blankLines += t.blanksAbove
	}
	for _, separator := range []byte{t.separator, ',', blanks} {
		if r := splitLine(t.comment, separator); len(t.headers) == 0 && t.legend == nil && t.rows > 1 &&
			r.used == t.first.used && r.count(name) == len(r.filled()) {
			t.legend = r.texts()
		}
	}
	return nil
}

// namesIn returns the column names that r gives, or nil if it is no header.
// An index column with no name has the name "".
func (t *table) namesIn(r *row) []string {
	first := t.first
	// R's write.table leaves the row names out of its header.
	rowNames := first.used > 1 && first.cells[0].quoted && first.cells[0].kind != decimal && !first.cells[1].quoted
	switch {
	case r.fits(first) && isIndexedPandasHeader(r):
		return r.texts()
	case isShortPandasHeader(r, first) && t.isIndex(0):
		return append([]string{""}, r.texts()...)
	case r.count(integer, decimal) > 0:
		return nil
	case t.separator == blanks && first.width == 1:
		return []string{r.joined()}
	case r.fits(first) && r.used >= first.used:
		return r.texts()
	case r.width == first.width-1 && r.used == r.width && (rowNames || t.isIndex(0)):
		return append([]string{""}, r.texts()...)
	}
	return nil
}

// codePages are tried on a header that is not UTF-8. A wrong guess does no
// harm, as it fails to spell the name that the user asked for.
var codePages = []encoding.Encoding{
	charmap.Windows1252, charmap.Windows1250, charmap.Windows1251, charmap.Windows1253, charmap.Macintosh, charmap.CodePage850,
}

// sameName compares loosely: in any letter case, Unicode form or code page.
func sameName(header, wanted string) bool {
	if utf8.ValidString(header) {
		return strings.EqualFold(norm.NFKC.String(header), norm.NFKC.String(wanted))
	}
	return header == wanted || slices.ContainsFunc(codePages, func(page encoding.Encoding) bool {
		decoded, err := page.NewDecoder().String(header)
		return err == nil && sameName(decoded, wanted)
	})
}
