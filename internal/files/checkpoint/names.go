package checkpoint

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

const (
	// Name is that of the checkpoint in a run folder.
	Name = "checkpoint.npz"
	// RecordName is that of the record which the command keeps beside it.
	RecordName = "run.json"
	// SpareName holds the newest checkpoint while the file Name cannot be replaced.
	SpareName = "checkpoint.new.npz"
	// GraphName is that of a given graph, which the checkpoint needs beside it.
	GraphName = "graph.npz"
)

// SpareGraphName holds the graph with a digest until its checkpoint is in place.
func SpareGraphName(digest string) string { return fmt.Sprintf("graph.new-%.16s.npz", digest) }

// IsSpareGraph matches what [SpareGraphName] returns.
var IsSpareGraph = regexp.MustCompile(`^graph\.new-[0-9a-f]{16}\.npz$`).MatchString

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
