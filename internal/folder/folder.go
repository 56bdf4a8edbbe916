// Package folder writes an output folder so that a killed job or a full disk
// leaves it usable: one writer at a time, files replaced atomically, and logs
// that can be cut back to a known point.
package folder

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/gofrs/flock"

	"mobgpu/internal/usage"
)

const (
	lockName      = ".mobgpu.lock"
	partialSuffix = ".mobgpu-partial"
)

// Folder is a directory that this process alone may write.
type Folder struct {
	dir  string
	lock *flock.Flock
}

// Create makes a directory if need be, and locks it. Unless forced, it refuses
// one that holds anything.
func Create(dir string, force bool) (*Folder, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, usage.Errorf("cannot make the output folder: %w", err)
	}
	f, err := Lock(dir)
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err == nil && len(entries) > 1 && !force {
		err = usage.Errorf("the folder %s is not empty: choose another, or add --force to replace the results in it", dir)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Lock takes an existing directory, and clears away what a killed writer left half done.
func Lock(dir string) (*Folder, error) {
	f := &Folder{dir: dir}
	for f.lock == nil {
		lock := flock.New(f.Path(lockName), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		locked, err := lock.TryLock()
		switch {
		case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK): // some cluster file systems have no locks
			f.lock = lock
		case err != nil:
			return nil, usage.Errorf("cannot write to the folder %s: %w", dir, err)
		case !locked:
			return nil, usage.Errorf("another mobgpu process is writing to %s: wait for it, or choose another folder", dir)
		case isCurrent(lock):
			f.lock = lock
		default:
			lock.Close()
		}
	}
	if err := f.Remove(func(name string) bool { return strings.HasSuffix(name, partialSuffix) }); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// isCurrent reports false if the last holder removed the lock file as it was taken.
func isCurrent(lock *flock.Flock) bool {
	held, err := lock.Stat()
	if err != nil {
		return true
	}
	named, err := os.Stat(lock.Path())
	return !errors.Is(err, fs.ErrNotExist) && (err != nil || os.SameFile(held, named))
}

// Close releases the folder.
func (f *Folder) Close() {
	stillThere := os.Remove(f.lock.Path()) != nil
	f.lock.Close()
	if stillThere { // Windows removes no open file
		os.Remove(f.lock.Path())
	}
}

// Path returns the path of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.dir, name) }

// Remove deletes the files whose names match.
func (f *Folder) Remove(match func(name string) bool) error {
	entries, err := os.ReadDir(f.dir)
	for _, entry := range entries {
		if match(entry.Name()) {
			err = errors.Join(err, os.Remove(f.Path(entry.Name())))
		}
	}
	return err
}

// Replace writes a file whole or not at all. Any older one stays until the new
// one is on the disk.
func (f *Folder) Replace(name string, write func(io.Writer) error) error {
	path := f.Path(name)
	file, err := os.Create(path + partialSuffix)
	if err != nil {
		return writeError(path, err)
	}
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err = write(buffer); err == nil {
		err = cmp.Or(buffer.Flush(), file.Sync())
	}
	if err = cmp.Or(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		os.Remove(file.Name())
		return writeError(path, err)
	}
	if dir, err := os.Open(f.dir); err == nil {
		_ = dir.Sync() // makes the rename durable, where directories can be synced
		dir.Close()
	}
	return nil
}

func writeError(path string, err error) error {
	var failure *fs.PathError
	if errors.As(err, &failure) && strings.HasPrefix(failure.Path, path) {
		return fmt.Errorf("cannot write %s: %w: check the folder's free space and permissions", path, failure.Err)
	}
	return err
}
