package input

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"strings"

	"mobgpu/internal/npy"
)

// Options says which values to take from a file with several columns.
type Options struct {
	// Column is a header name, a number counted from 1, "all" for every value
	// line by line, or "" to choose automatically.
	Column string
	// ColumnFlag is the flag that sets Column, for messages.
	ColumnFlag string
}

// File is a list of at least one value, all of them finite.
type File struct {
	path    string
	options Options
	values  valueReader
	count   int64
	largest float64 // the greatest magnitude
	notes   []string
	closers []io.Closer
}

type valueReader interface {
	ReadAt(dst []float64, first int64) error
}

// Open checks the whole of a file or pipe and counts its values. Every error
// names the file, and is the input's fault unless it wraps ErrTempFile.
func Open(path string, o Options) (*File, error) {
	f := newFile(path, o)
	content, err := f.openContent()
	if err == nil {
		err = f.load(content)
	}
	if err != nil {
		f.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

func newFile(path string, o Options) *File {
	o.Column = strings.TrimSpace(o.Column)
	o.ColumnFlag = cmp.Or(o.ColumnFlag, "the column option")
	return &File{path: path, options: o}
}

// Len returns the number of values.
func (f *File) Len() int64 { return f.count }

// ReadAt fills dst with the values from index first on. It is safe for
// concurrent use, and costs the same wherever the range lies.
func (f *File) ReadAt(dst []float64, first int64) error {
	if first < 0 || first > f.count-int64(len(dst)) {
		return fmt.Errorf("%s: cannot read %d values from index %d of %d", f.path, len(dst), first, f.count)
	}
	if err := f.values.ReadAt(dst, first); err != nil {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	return nil
}

// LooksLikeDegrees reports whether the values reach beyond two turns in
// radians and yet stay within one turn in degrees.
func (f *File) LooksLikeDegrees() bool { return f.largest > 4*math.Pi && f.largest <= 360 }

// Notes returns a line, naming the file, for each choice that the user might
// not expect, such as a skipped index column. Show them to the user.
func (f *File) Notes() []string { return f.notes }

// Close releases the file and any temporary copy of it.
func (f *File) Close() error {
	var err error
	for _, c := range f.closers {
		err = errors.Join(err, c.Close())
	}
	f.closers = nil
	return err
}

func (f *File) note(format string, args ...any) {
	f.notes = append(f.notes, f.path+": "+fmt.Sprintf(format, args...))
}

// openContent gives random access to the file's bytes, copying a pipe's.
func (f *File) openContent() (*io.SectionReader, error) {
	file, err := os.Open(f.path)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err // Open adds the path
		}
		return nil, fmt.Errorf("%w; check the path", err)
	}
	f.closers = append(f.closers, file)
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
	copied := f.newSpool()
	size, err := io.Copy(copied, stream)
	return io.NewSectionReader(copied, 0, size), err
}

func (f *File) load(content *io.SectionReader) error {
	head, err := io.ReadAll(io.NewSectionReader(content, 0, headBytes))
	if err != nil {
		return err
	}
	format, charset, err := identify(head)
	if err != nil {
		return err
	}
	text := func() *bufio.Reader { return newTextReader(io.NewSectionReader(content, 0, content.Size()), charset) }
	switch format {
	case formatNpy:
		return f.loadNpy(content)
	case formatJSON:
		return f.loadJSON(text())
	}
	return f.loadText(text)
}

func (f *File) loadNpy(content *io.SectionReader) error {
	array, err := npy.NewArray(content, content.Size())
	switch {
	case err != nil:
		return err
	case array.IsComplex():
		return errors.New("the array is complex; save real numbers, such as numpy.angle(z)")
	case array.Size() < content.Size():
		return fmt.Errorf("%d bytes follow the array; save one array to a file", content.Size()-array.Size())
	}
	return f.loadArray(array, array.Shape, array.FortranOrder)
}
