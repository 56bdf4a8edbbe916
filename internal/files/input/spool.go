package input

import (
	"bytes"
	"errors"
	"fmt"
	"os"

	"mobgpu/internal/files/npy"
)

// ErrTempFile marks a failure to use the temporary folder, such as a full
// disk, which is no fault of the input.
var ErrTempFile = errors.New("cannot keep the input in a temporary file")

const (
	spoolMemory = 8 << 20 // about a million values
	batchValues = 8 << 10
)

// spool keeps bytes in memory, and in a temporary file once they are many.
// It is written first and read afterwards.
type spool struct {
	memory []byte
	file   *os.File
	linked bool // the file still has a name
}

func (s *source) newSpool() *spool {
	fresh := new(spool)
	s.closers = append(s.closers, fresh)
	return fresh
}

func (s *spool) Write(p []byte) (int, error) {
	if s.file == nil {
		if len(s.memory)+len(p) <= spoolMemory {
			s.memory = append(s.memory, p...)
			return len(p), nil
		}
		if err := s.moveToDisk(); err != nil {
			return 0, tempFileError(err)
		}
	}
	n, err := s.file.Write(p)
	if err != nil {
		return n, tempFileError(err)
	}
	return n, nil
}

func (s *spool) moveToDisk() (err error) {
	if s.file, err = os.CreateTemp("", "mobgpu-input-*"); err != nil {
		return err
	}
	// A file with no name cannot outlive a killed process. Windows will not
	// remove an open file, so there Close does it.
	s.linked = os.Remove(s.file.Name()) != nil
	_, err = s.file.Write(s.memory)
	s.memory = nil
	return err
}

func tempFileError(err error) error {
	return fmt.Errorf("%w: %w; set TMPDIR (TMP on Windows) to a folder with room, or give a .npy file, which is read in place", ErrTempFile, err)
}

func (s *spool) ReadAt(p []byte, offset int64) (int, error) {
	if s.file != nil {
		return s.file.ReadAt(p, offset)
	}
	return bytes.NewReader(s.memory).ReadAt(p, offset)
}

func (s *spool) Close() error {
	if s.file == nil {
		return nil
	}
	err := s.file.Close()
	if s.linked {
		err = errors.Join(err, os.Remove(s.file.Name()))
	}
	return err
}

// valueSpool collects parsed values.
type valueSpool struct {
	spool *spool
	batch []float64
	raw   []byte
	count int64
}

func (v *valueSpool) add(value float64) error {
	v.count++
	if v.batch = append(v.batch, value); len(v.batch) < batchValues {
		return nil
	}
	return v.flush()
}

func (v *valueSpool) flush() error {
	v.raw = npy.AppendFloat64s(v.raw[:0], v.batch)
	v.batch = v.batch[:0]
	_, err := v.spool.Write(v.raw)
	return err
}

// finish returns the values for reading.
func (v *valueSpool) finish() (valueReader, error) {
	return npy.Float64s(v.spool, v.count), v.flush()
}
