// Package journal records every exchange between two parties, and works out which belong together.
//
// A hop is one such exchange: an HTTP request with its reply, a mail, or a postMessage. A flow is the hops of one
// sign-in, of one booking, or of the webhooks about one record.
package journal

import (
	"hash/maphash"
	"io"
	"slices"
	"sync"
	"time"

	"spotnana-sandbox/internal/sliceutil"
)

// Limits on the journal. Past them the oldest entries go.
const (
	MaxEntries = 10_000
	maxBytes   = 32 << 20
)

// A Journal is a bounded list of entries.
type Journal struct {
	// Tally, unless nil, counts every entry, also those that are later dropped or cleared. Set it before the first.
	Tally *Tally

	seed maphash.Seed

	logMu sync.Mutex
	log   io.Writer

	mu          sync.Mutex
	entries     []*Entry // in the order in which they ended
	bytes       int
	dropped     int
	lastID      int
	clearedUpTo int // entries up to this id began before the last Clear
	version     int
	flowByValue flowIndex[uint64] // a value that passes from hop to hop → its flow
	merged      flowIndex[int]    // a flow → the older one that it turned out to be part of
}

// New returns a journal that also writes a line per entry to log, if that is not nil.
func New(log io.Writer) *Journal { return &Journal{log: log, seed: maphash.MakeSeed()} }

// Begin returns a new entry, in a flow of its own.
func (j *Journal) Begin(now time.Time) *Entry {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.lastID++
	return &Entry{ID: j.lastID, FlowID: j.lastID, Time: now, Began: time.Now()}
}

// BeginUnrecorded is Begin for work that is no hop itself, and only gives the hops that it makes a flow to share.
// The entry has no id, so it is nobody's parent.
func (j *Journal) BeginUnrecorded(now time.Time) *Entry {
	e := j.Begin(now)
	e.ID = 0
	return e
}

// Add records a finished entry.
func (j *Journal) Add(e *Entry) {
	e.finish()
	j.Tally.Add(e)
	if j.log != nil {
		line := e.logLine()
		j.logMu.Lock()
		_, _ = io.WriteString(j.log, line) // a closed log must not fail requests
		j.logMu.Unlock()
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if e.ID <= j.clearedUpTo {
		return
	}
	j.entries = append(j.entries, e)
	j.bytes += e.size()
	j.version++
	for len(j.entries) > MaxEntries || j.bytes > maxBytes {
		j.bytes -= j.entries[0].size()
		j.dropped++
		j.entries[0], j.entries = nil, j.entries[1:]
	}
}

// Clear forgets everything, also the hops that are still under way. Ids go on counting.
func (j *Journal) Clear() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.entries, j.bytes, j.dropped = nil, 0, 0
	j.clearedUpTo = j.lastID
	j.version++
	j.flowByValue, j.merged = flowIndex[uint64]{}, flowIndex[int]{}
}

// Version changes whenever the journal does.
func (j *Journal) Version() int {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.version
}

// Entries returns copies of the entries in the order in which they began, and
// how many were dropped.
func (j *Journal) Entries() (entries []Entry, dropped int) {
	return j.Select(func(Entry) bool { return true })
}

// Select is Entries for those that are wanted. It calls wanted outside the lock, so as to hold up no request.
func (j *Journal) Select(wanted func(Entry) bool) (entries []Entry, dropped int) {
	all, dropped := j.snapshot()
	all = slices.DeleteFunc(all, func(p entryInFlow) bool { return !wanted(p.copy()) })
	slices.SortFunc(all, func(a, b entryInFlow) int { return a.entry.ID - b.entry.ID })
	return sliceutil.Map(all, entryInFlow.copy), dropped
}

// Hops returns the id that a flow has by now, since it may have turned out to be
// part of another, and its entries without headers and bodies.
func (j *Journal) Hops(flow int) (id int, hops []Entry) {
	j.mu.Lock()
	defer j.mu.Unlock()
	id, hops = j.currentFlow(flow), []Entry{}
	for _, e := range j.entries {
		if j.currentFlow(e.FlowID) == id {
			hops = append(hops, entryInFlow{entry: e, flow: id}.copy())
		}
	}
	slices.SortFunc(hops, func(a, b Entry) int { return a.ID - b.ID })
	DropMessages(hops)
	return id, hops
}

// entryInFlow is an entry with the flow that it is part of by now.
type entryInFlow struct {
	entry *Entry
	flow  int
}

func (p entryInFlow) copy() Entry {
	e := *p.entry
	e.FlowID = p.flow
	return e
}

func (j *Journal) snapshot() (all []entryInFlow, dropped int) {
	j.mu.Lock()
	defer j.mu.Unlock()
	all = sliceutil.Map(j.entries, func(e *Entry) entryInFlow { return entryInFlow{e, j.currentFlow(e.FlowID)} })
	return all, j.dropped
}
