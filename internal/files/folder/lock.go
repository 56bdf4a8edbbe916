package folder

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

const lockPoll = 50 * time.Millisecond

// ErrLocked says that another process holds a lock.
var ErrLocked = errors.New("another process holds the lock")

// FileLock is an exclusive lock on a file. On a file system that has no locks it
// is granted to all who ask.
type FileLock struct{ lock *flock.Flock }

// TryLockFile locks a file, which it makes if need be, or returns [ErrLocked].
func TryLockFile(path string) (*FileLock, error) {
	for {
		lock := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		locked, err := lock.TryLock()
		switch {
		case errors.Is(err, syscall.EINTR):
		case lacksLocks(err), locked && isCurrent(lock):
			return &FileLock{lock}, nil
		case err != nil:
			return nil, err
		case !locked:
			return nil, ErrLocked
		}
		lock.Close()
	}
}

// LockFile is like [TryLockFile], but waits for its turn or for the context's end.
func LockFile(ctx context.Context, path string) (*FileLock, error) {
	for ctx.Err() == nil {
		if lock, err := TryLockFile(path); !errors.Is(err, ErrLocked) {
			return lock, err
		}
		time.Sleep(lockPoll)
	}
	return nil, ctx.Err()
}

// Close releases the lock, and leaves the file.
func (l *FileLock) Close() { l.lock.Close() }

// lacksLocks reports whether the file opened, and only locking it failed. No list
// of causes would be whole: Lustre gives ENOSYS, NFS ENOLCK, and Cray's DVS 524.
func lacksLocks(err error) bool {
	var failure *fs.PathError
	return err != nil && (!errors.As(err, &failure) || failure.Op != "open")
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
