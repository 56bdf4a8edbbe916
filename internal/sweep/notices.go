package sweep

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mobgpu/internal/folder"
)

// A batch job loses standard error, so the folder keeps the notices, one to a line.
// Those on results follow from the points, whichever process computed them.
const (
	noticesFile      = "sweep-notices.txt"
	inputNoticesFile = "notices.txt" // in each shard's folder
)

// writeNotices replaces a file of notices, or removes it if there are none.
func writeNotices(f *folder.Folder, name string, notices []string) error {
	if len(notices) == 0 {
		return folder.Remove(f.Path(name))
	}
	return f.Replace(name, func(w io.Writer) error {
		_, err := io.WriteString(w, strings.Join(notices, "\n")+"\n")
		return err
	})
}

// readInputNotices returns what the shards in some folders were told of their input, each line once.
func readInputNotices(dirs []string) (notices []string) {
	for _, dir := range dirs {
		for _, shard := range shardsIn(dir) {
			text, _ := os.ReadFile(filepath.Join(shard.path(dir), inputNoticesFile)) // most have none
			for line := range strings.Lines(string(text)) {
				if line = strings.TrimSpace(line); line != "" && !slices.Contains(notices, line) {
					notices = append(notices, line)
				}
			}
		}
	}
	return notices
}

// review says what there is to say of some results, and lists it after the notices on the input.
func (r *Report) review(d *definition, found results, inputNotices []string, say func(string)) {
	trapped, notices := d.trapNotices(found)
	for _, text := range notices {
		say(text)
	}
	r.Trapped, r.Notices = trapped, append(append([]string{}, inputNotices...), notices...)
}
