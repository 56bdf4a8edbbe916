package folder

import (
	"errors"
	"io/fs"
	"os"
	"runtime"
	"syscall"
	"time"
)

// longestPause ends the pauses between tries, which double from 1 ms: 2 s in all.
const longestPause = 1024 * time.Millisecond

// Rename is [os.Rename], tried again for two seconds while a file is in use.
func Rename(from, to string) error { return retry(func() error { return os.Rename(from, to) }) }

// Remove is [os.Remove], tried again likewise. A file that is already gone is no error.
func Remove(path string) error {
	if err := retry(func() error { return os.Remove(path) }); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// RemoveAll is [os.RemoveAll], tried again likewise.
func RemoveAll(path string) error { return retry(func() error { return os.RemoveAll(path) }) }

func retry(try func() error) error {
	err := try()
	for pause := time.Millisecond; mayBeInUse(err) && pause <= longestPause; pause *= 2 {
		time.Sleep(pause)
		err = try()
	}
	return err
}

// mayBeInUse matches how Windows, and its shares mounted elsewhere, refuse to rename
// or remove a file that any program has open, be it a virus scanner.
func mayBeInUse(err error) bool {
	const sharingViolation, lockViolation = syscall.Errno(32), syscall.Errno(33)
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EBUSY) || errors.Is(err, syscall.ETXTBSY) ||
		runtime.GOOS == "windows" && (errors.Is(err, sharingViolation) || errors.Is(err, lockViolation))
}
