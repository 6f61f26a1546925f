package scenario

import (
	"os"
	"slices"
)

// A Watch notices when files are saved. It polls, since bind mounts often give
// no change events.
type Watch struct {
	paths          []string
	loaded, latest []os.FileInfo
}

// NewWatch takes the files' present state as known.
func NewWatch(paths []string) *Watch {
	w := &Watch{paths: paths}
	w.loaded = w.look()
	w.latest = w.loaded
	return w
}

// Changed reports whether the files differ from the known state and have stood
// still since the last call. The wait keeps a half-written file from loading.
func (w *Watch) Changed() bool {
	before := w.latest
	w.latest = w.look()
	return sameFiles(before, w.latest) && !sameFiles(w.loaded, w.latest)
}

// Follow takes the state that Changed last saw as known, and goes on with these
// paths. A save since then still counts as a change.
func (w *Watch) Follow(paths []string) {
	oldPaths, seen := w.paths, w.latest
	*w = *NewWatch(paths)
	w.loaded = slices.Clone(w.loaded)
	for i, path := range paths {
		if j := slices.Index(oldPaths, path); j >= 0 {
			w.loaded[i] = seen[j]
		}
	}
}

func (w *Watch) look() []os.FileInfo {
	infos := make([]os.FileInfo, len(w.paths))
	for i, path := range w.paths {
		infos[i], _ = os.Stat(path) // nil for a missing file, which is a state too
	}
	return infos
}

func sameFiles(a, b []os.FileInfo) bool {
	return slices.EqualFunc(a, b, func(a, b os.FileInfo) bool {
		if a == nil || b == nil {
			return a == b
		}
		return os.SameFile(a, b) && a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
	})
}
