package npy

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
)

// Stream is an array that is read once, from start to end, as a compressed one must be.
// It may hold strings, whose scalars are their characters.
type Stream struct {
	Descr string
	Shape []int64

	array *Array
	data  *bufio.Reader
}

var stringDtype = regexp.MustCompile(`^(\|S|[<>]U)([1-9]\d{0,5})$`)

func parseDtypeOrString(descr string) (dtype, error) {
	match := stringDtype.FindStringSubmatch(descr)
	if match == nil {
		return parseDtype(descr)
	}
	t := dtypes["u1"]
	if descr[1] == 'U' {
		t = dtypes["u4"]
	}
	t.parts, _ = strconv.Atoi(match[2])
	t.bigEndian = descr[0] == '>'
	return t, nil
}

// NewStream is [NewArray] for size bytes that come in order.
func NewStream(r io.Reader, size int64) (*Stream, error) {
	data := bufio.NewReaderSize(r, 2*scratchBytes)
	head, err := data.Peek(data.Size())
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	a, err := newArray(bytes.NewReader(head), size, parseDtypeOrString)
	if err != nil {
		return nil, err
	}
	_, err = data.Discard(int(a.dataStart))
	return &Stream{a.Descr, a.Shape, a, data}, err
}

// Len returns the number of scalars.
func (s *Stream) Len() int64 { return s.array.scalars }

// IsReal reports whether the array holds real numbers or booleans.
func (s *Stream) IsReal() bool { return !s.array.IsComplex() && !stringDtype.MatchString(s.Descr) }

// EachBlock passes all the data to use, as stored, in blocks of whole scalars. It then reads on
// to the end, where an archive tests its checksum.
func (s *Stream) EachBlock(use func(raw []byte) error) error {
	buffer := make([]byte, scratchBytes)
	for left := s.array.Size() - s.array.dataStart; left > 0; left -= scratchBytes {
		raw := buffer[:min(left, scratchBytes)]
		if _, err := io.ReadFull(s.data, raw); err != nil {
			return err
		}
		if err := use(raw); err != nil {
			return err
		}
	}
	_, err := io.Copy(io.Discard, s.data)
	return err
}

// Each passes all the scalars to use, in the order in which they are stored.
func (s *Stream) Each(use func(value float64) error) error {
	t := s.array.dtype
	buffer := make([]float64, min(s.Len(), scratchBytes))
	return s.EachBlock(func(raw []byte) error {
		values := buffer[:len(raw)/t.width]
		t.decode(values, raw)
		for _, v := range values {
			if err := use(v); err != nil {
				return err
			}
		}
		return nil
	})
}
