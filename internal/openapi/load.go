// Package openapi reads a partner's copy of Spotnana's OpenAPI files. Loading decodes them, and checks
// their references. An operation is compiled to shapes when it is first needed.
package openapi

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// Limits on what is loaded.
const (
	maxSize   = 16 << 20 // of one file, also once its aliases are expanded
	maxTotal  = 64 << 20
	maxFiles  = 200
	maxDepth  = 128
	maxValues = 500_000 // of one file
	maxFaults = 50
)

// Files are the loaded OpenAPI files. A nil *Files has no operations.
type Files struct {
	warnings   []scenario.Fault
	byPath     map[string]*file // by absolute path; also the files that only a $ref may lead to
	operations []*Operation
	byRoute    map[string]*Operation

	mu     sync.Mutex
	shapes map[target]*schema.Shape
}

// Load reads a file, or those in a folder, or several of either joined as in PATH.
// With an empty path it returns nil. Its error is a *scenario.Faults.
func Load(path string) (*Files, error) {
	if path == "" {
		return nil, nil
	}
	paths := []string{path}
	if _, err := os.Stat(path); err != nil {
		paths = filepath.SplitList(path)
	}
	var found []*file
	for _, each := range paths {
		listed, err := list(each)
		if err != nil {
			return nil, &scenario.Faults{List: []scenario.Fault{{File: each, Message: err.Error()}}}
		}
		found = append(found, listed...)
	}
	if err := withinLimits(found); err != nil {
		return nil, &scenario.Faults{List: []scenario.Fault{{File: path, Message: err.Error()}}}
	}
	readAll(found)
	return gather(path, found)
}

// list returns the file at path, or those in the folder that may be OpenAPI files.
func list(path string) ([]*file, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("--openapi names this, but there is no such file or folder. %s", howToGet)
	case err != nil:
		return nil, fmt.Errorf("cannot read it: %w", err)
	case !info.IsDir():
		return []*file{{name: path, named: true, size: info.Size()}}, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the folder: %w", err)
	}
	var files []*file
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		f := &file{name: filepath.Join(path, entry.Name())}
		// If Stat fails, reading the file reports why.
		info, err := os.Stat(f.name)
		switch extension := strings.ToLower(filepath.Ext(f.name)); {
		case err == nil && !info.Mode().IsRegular():
			continue
		case slices.Contains([]string{".json", ".yaml", ".yml"}, extension):
			if err == nil {
				f.size = info.Size()
			}
		case looksLikeOpenAPI(f.name):
			f.fault = &scenario.Fault{File: f.name, Message: "its name does not end in .json, .yaml or .yml. " +
				"It looks like an OpenAPI file: rename it."}
		default:
			continue
		}
		files = append(files, f)
	}
	return files, nil
}

const howToGet = "Download the OpenAPI files from Spotnana's developer portal, as JSON or YAML, and name their folder."

func withinLimits(files []*file) error {
	var total int64
	for _, f := range files {
		if f.size <= maxSize {
			total += f.size
		}
	}
	if len(files) > maxFiles || total > maxTotal {
		return fmt.Errorf("this has more than %d JSON and YAML files, or %d MiB of them. "+
			"Give Spotnana's a folder of their own", maxFiles, maxTotal>>20)
	}
	return nil
}

// readAll reads the files side by side, the largest first.
func readAll(files []*file) {
	bySize := slices.SortedFunc(slices.Values(files), func(a, b *file) int { return cmp.Compare(b.size, a.size) })
	var readers errgroup.Group
	readers.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	for _, f := range bySize {
		readers.Go(func() error {
			f.read()
			return nil
		})
	}
	_ = readers.Wait() // each file keeps its own fault
}

// gather makes one set of the files that have been read.
func gather(path string, found []*file) (*Files, error) {
	all := &Files{byPath: map[string]*file{}, byRoute: map[string]*Operation{}, shapes: map[target]*schema.Shape{}}
	var faults []scenario.Fault
	var documents []*file
	for _, f := range found {
		f.all = all
		switch {
		case f.fault == nil && f.isOpenAPI:
			documents = append(documents, f)
			all.byPath[absolute(f.name)] = f
		case f.fault == nil:
			all.byPath[absolute(f.name)] = f
		case f.named || f.isOpenAPI:
			faults = append(faults, *f.fault)
		default:
			f.fault.Message = "this is passed over, since " + f.fault.Message
			all.warnings = append(all.warnings, *f.fault)
		}
	}
	if faults == nil {
		// A file that was passed over may be where a $ref leads.
		passedOver := slices.Clone(all.warnings)
		faults = all.checkRefs(documents)
		if faults != nil {
			faults = append(faults, passedOver...)
		}
	}
	if faults != nil {
		return nil, &scenario.Faults{List: sliceutil.Take(faults, maxFaults)}
	}
	for _, f := range documents {
		all.addOperations(f)
	}
	if len(all.operations) == 0 {
		message := "there is no OpenAPI file with an operation here. " + howToGet
		if len(found) == 0 {
			message += " Docker makes an empty folder when the one to mount does not exist."
		}
		return nil, &scenario.Faults{List: append(all.warnings, scenario.Fault{File: path, Message: message})}
	}
	return all, nil
}

func absolute(name string) string {
	path, _ := filepath.Abs(name) // without a working directory, no file could be read
	return path
}

// Warnings names the files, paths and keywords that loading passed over.
func (all *Files) Warnings() []scenario.Fault {
	if all == nil {
		return nil
	}
	return all.warnings
}
