package input

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"mobgpu/internal/files/npy"
)

// A source is an open file or pipe, whatever is to be read from it.
type source struct {
	path    string
	notes   []string // each goes on from "read 3 values, "
	closers []io.Closer
}

// An array is the content of a .npy file or of a list in brackets.
type array struct {
	data         valueReader
	shape        []int64
	fortranOrder bool
}

type valueReader interface {
	ReadAt(dst []float64, first int64) error
}

// A textOpener starts a file's decoded text afresh at each call.
type textOpener func() *bufio.Reader

// Close releases the file and any temporary copy of it.
func (s *source) Close() error {
	var err error
	for _, c := range s.closers {
		err = errors.Join(err, c.Close())
	}
	s.closers = nil
	return err
}

func (s *source) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

// notices words the notes for the user, given how much was read.
func (s *source) notices(amount string) []string {
	var lines []string
	for _, note := range s.notes {
		lines = append(lines, fmt.Sprintf("%s: read %s, %s", s.path, amount, note))
	}
	return lines
}

// decode hands the content to the function for its format.
func (s *source) decode(onArray func(array) error, onText func(textOpener) error) error {
	content, err := s.openContent()
	if err != nil {
		return err
	}
	head, err := io.ReadAll(io.NewSectionReader(content, 0, headBytes))
	if err != nil {
		return err
	}
	format, charset, err := identify(head)
	if err != nil {
		return err
	}
	text := func() *bufio.Reader { return newTextReader(io.NewSectionReader(content, 0, content.Size()), charset) }
	var a array
	switch format {
	case formatText:
		return onText(text)
	case formatNpy:
		a, err = readNpy(content)
	case formatList:
		a, err = s.readList(text())
	}
	if err != nil {
		return err
	}
	if slices.Contains(a.shape, 0) {
		return errNoValues
	}
	return onArray(a)
}

// openContent gives random access to the file's bytes, copying a pipe's.
func (s *source) openContent() (*io.SectionReader, error) {
	file, err := os.Open(s.path)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err // the caller adds the path
		}
		return nil, fmt.Errorf("%w; check the path", err)
	}
	s.closers = append(s.closers, file)
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder; name a file in it, such as phases.npy")
	case info.Mode().IsRegular() && info.Size() > 0:
		return io.NewSectionReader(file, 0, info.Size()), nil
	}
	// Look before copying, or an endless binary stream would fill the disk.
	stream := bufio.NewReaderSize(file, headBytes)
	head, err := stream.Peek(headBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if _, _, err := identify(head); err != nil {
		return nil, err
	}
	copied := s.newSpool()
	size, err := io.Copy(copied, stream)
	return io.NewSectionReader(copied, 0, size), err
}

func readNpy(content *io.SectionReader) (array, error) {
	a, err := npy.NewArray(content, content.Size())
	switch {
	case err != nil:
		return array{}, err
	case a.IsComplex():
		return array{}, errors.New("the array is complex; save real numbers, such as numpy.angle(z)")
	case a.Size() < content.Size():
		return array{}, fmt.Errorf("%d bytes follow the array; save one array to a file", content.Size()-a.Size())
	}
	return array{a, a.Shape, a.FortranOrder}, nil
}
