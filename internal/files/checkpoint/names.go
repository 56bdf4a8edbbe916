package checkpoint

import (
	"cmp"
	"os"
	"path/filepath"
)

const (
	// Name is that of the checkpoint in a run folder.
	Name = "checkpoint.npz"
	// RecordName is that of the record which the command keeps beside it.
	RecordName = "run.json"
	// SpareName holds the newest checkpoint while the file Name cannot be replaced.
	SpareName = "checkpoint.new.npz"
)

// Newest returns the name of a folder's newest checkpoint, whether or not there is one.
func Newest(dir string) string {
	if _, err := os.Stat(filepath.Join(dir, SpareName)); err == nil {
		return SpareName
	}
	return Name
}

// FolderOf returns the folder that a path names, itself or by its checkpoint.
func FolderOf(path string) string {
	if name := filepath.Base(path); name == Name || name == SpareName {
		return filepath.Dir(path)
	}
	return cmp.Or(path, ".")
}
