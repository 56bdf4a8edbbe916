package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"mobgpu/internal/files/npy"
)

type format int

const (
	formatText format = iota
	formatList
	formatNpy
)

const (
	headBytes = 4096 // how much of a file identify needs
	utf8BOM   = "\xef\xbb\xbf"
)

var (
	errNoValues = errors.New("the file holds no values; write one number for each oscillator")
	errBinary   = errors.New("this is binary data of unknown type and byte order; save it with numpy.save, or as text")

	jsonObject = regexp.MustCompile(`^\{\s*["'\pL}]`)
)

// foreignFormats are files that people try, by the bytes they start with.
var foreignFormats = []struct{ magic, what, cure string }{
	{"PK\x03\x04", "a zip archive (.npz, .xlsx or .ods)", "save one array with numpy.save, or the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"},
	{"\x1f\x8b", "compressed with gzip", "unpack it first"},
	{"\x89HDF", "an HDF5 file", "save the data set with numpy.save"},
	{"MATLAB 5.0 MAT-file", "a MAT-file", "save the vector with writematrix"},
	{"MATLAB 7.3 MAT-file", "a MAT-file", "save the vector with writematrix"},
	{`{\rtf`, "rich text", "save it as plain text"},
}

// identify tells a file's format, and the encoding of text, from its start.
func identify(head []byte) (format, encoding.Encoding, error) {
	if bytes.HasPrefix(head, []byte(npy.Magic[:2])) {
		return formatNpy, nil, nil
	}
	for _, foreign := range foreignFormats {
		if bytes.HasPrefix(head, []byte(foreign.magic)) {
			return 0, nil, fmt.Errorf("this is %s; %s", foreign.what, foreign.cure)
		}
	}
	charset := detectCharset(head)
	text, err := io.ReadAll(newTextReader(bytes.NewReader(head), charset))
	if err != nil {
		return 0, nil, err
	}
	if slices.ContainsFunc(text, isControl) {
		return 0, nil, errBinary
	}
	switch text = bytes.TrimSpace(text); {
	case startsList(text):
		return formatList, charset, nil
	case jsonObject.Match(text):
		return 0, nil, errors.New("line 1: this is a JSON object; save the list alone, as in [0.1, 0.2]")
	}
	return formatText, charset, nil
}

// isControl reports whether text cannot hold b. DOS ends text with 0x1a.
func isControl(b byte) bool { return b < ' ' && (b < '\t' || b > '\r') && b != 0x1a }

// detectCharset returns nil for UTF-8 and the legacy code pages, which all
// spell numbers in ASCII and so need no decoding.
func detectCharset(head []byte) encoding.Encoding {
	var zeros [2]int // at even and at odd offsets
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	// With no byte-order mark, UTF-16 shows in the zero half of each digit.
	zeroHalf := func(i int) bool { return zeros[i] > len(head)/8 && zeros[i] > 8*zeros[1-i] }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), zeroHalf(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeroHalf(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// newTextReader decodes r, drops its byte-order mark and ends lines with \n.
func newTextReader(r io.Reader, charset encoding.Encoding) *bufio.Reader {
	if charset != nil {
		r = charset.NewDecoder().Reader(r)
	}
	text := bufio.NewReaderSize(&lineEndReader{r: r}, 64<<10)
	if start, _ := text.Peek(len(utf8BOM)); string(start) == utf8BOM {
		_, _ = text.Discard(len(utf8BOM))
	}
	return text
}

// lineEndReader turns CRLF and CR into LF.
type lineEndReader struct {
	r       io.Reader
	afterCR bool
}

func (l *lineEndReader) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	if !l.afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	kept := p[:0]
	for _, b := range p[:n] {
		if b == '\r' {
			kept = append(kept, '\n')
		} else if b != '\n' || !l.afterCR {
			kept = append(kept, b)
		}
		l.afterCR = b == '\r'
	}
	return len(kept), err
}
