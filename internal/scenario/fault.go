package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"spotnana-sandbox/internal/sliceutil"
)

// A Fault is something wrong at a place in a file.
type Fault struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
}

func (f Fault) String() string {
	if f.Line == 0 {
		return f.File + ": " + f.Message
	}
	return fmt.Sprintf("%s:%d:%d: %s", f.File, f.Line, f.Column, f.Message)
}

// Faults is the error of a scenario that does not load.
type Faults struct {
	List  []Fault
	Files []string // the files on disk that were read or missed; mending one may cure it
}

func (f *Faults) Error() string { return strings.Join(sliceutil.Map(f.List, Fault.String), "\n") }

// maxFaults bounds the report, and with it the search for suggestions.
const maxFaults = 200

// A report collects faults and warnings.
type report struct {
	faults, warnings []Fault
	reported         map[position]bool // the places of the faults within entries that have a count
}

// warn notes what is odd, but may be meant.
func (r *report) warn(at position, format string, args ...any) {
	if len(r.warnings) < maxFaults {
		r.warnings = append(r.warnings, at.fault(fmt.Sprintf(format, args...)))
	}
}

// wouldList reports whether a fault here would be listed. Of the copies that a count makes, only the first is.
func (r *report) wouldList(at position) bool { return !r.full() && !r.reported[at] }

func (r *report) full() bool { return len(r.faults) >= maxFaults }

// addFault notes a fault, and ends its message with a full stop.
func (r *report) addFault(at position, format string, args ...any) {
	if !r.wouldList(at) {
		return
	}
	if at.source.counted {
		r.reported[at] = true
	}
	message := fmt.Sprintf(format, args...)
	if !strings.HasSuffix(message, ".") && !strings.HasSuffix(message, "?") {
		message += "."
	}
	r.faults = append(r.faults, at.fault(message))
}

// err returns the faults in reading order, each once, or nil.
func (r *report) err(files []string) error {
	if len(r.faults) == 0 {
		return nil
	}
	full := r.full()
	slices.SortFunc(r.faults, func(a, b Fault) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, a.Column-b.Column, cmp.Compare(a.Message, b.Message))
	})
	faults := slices.Compact(r.faults)
	if full {
		faults = append(faults, Fault{File: faults[0].File, Message: "there may be more faults. Mend these first."})
	}
	return &Faults{List: faults, Files: files}
}
