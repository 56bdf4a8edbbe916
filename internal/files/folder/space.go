package folder

import "path/filepath"

// FreeSpace returns the bytes that this user may still write to the disk of a folder, which need not exist.
func FreeSpace(dir string) (bytes int64, known bool) {
	for {
		bytes, err := freeSpace(dir)
		if err == nil || dir == filepath.Dir(dir) {
			return bytes, err == nil
		}
		dir = filepath.Dir(dir)
	}
}
