package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"mobgpu/internal/files/npy"
)

// headBytes is how much of a file shows its format and encoding.
const headBytes = 4096

var (
	errNoValues = errors.New("the file holds no values; write the numbers into it, or name another")
	errBinary   = errors.New("this is binary data of unknown type and byte order; save it with numpy.save, or as text")

	jsonObject = regexp.MustCompile(`^\s*\{\s*["'\pL}]`)
	lineEnd    = regexp.MustCompile(`\r\n?`)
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

func isNpy(head []byte) bool { return bytes.HasPrefix(head, []byte(npy.Magic[:2])) }

// refuseForeign names what a file is, if it is neither .npy nor text of use.
func refuseForeign(head []byte) error {
	for _, foreign := range foreignFormats {
		if bytes.HasPrefix(head, []byte(foreign.magic)) {
			return fmt.Errorf("this is %s; %s", foreign.what, foreign.cure)
		}
	}
	switch text := textOf(head); {
	case isNpy(head):
	case slices.ContainsFunc(text, isControl):
		return errBinary
	case jsonObject.Match(text) && findList(text) < 0:
		return errors.New("line 1: this is a JSON object; save the list alone, as in [0.1, 0.2]")
	}
	return nil
}

// isControl reports whether text cannot hold b. DOS ends text with 0x1a.
func isControl(b byte) bool { return b < ' ' && (b < '\t' || b > '\r') && b != 0x1a }

// decodeText turns r into UTF-8 with no byte-order mark, in the way that head
// calls for. Legacy code pages spell numbers in ASCII, and pass unchanged.
func decodeText(r io.Reader, head []byte) *bufio.Reader {
	var zeros [2]int // at even and at odd offsets
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	// With no byte-order mark, UTF-16 shows in the zero half of each digit.
	zeroHalf := func(i int) bool { return zeros[i] > len(head)/8 && zeros[i] > 8*zeros[1-i] }
	decoder := unicode.BOMOverride(transform.Nop)
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		decoder = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder()
	case zeroHalf(1):
		decoder = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case zeroHalf(0):
		decoder = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	}
	return bufio.NewReader(transform.NewReader(r, decoder))
}

// textOf returns the start of a file as the lexer will see it.
func textOf(head []byte) []byte {
	text, _ := io.ReadAll(decodeText(bytes.NewReader(head), head)) // the decoders replace what they cannot read
	return lineEnd.ReplaceAll(text, []byte("\n"))
}
