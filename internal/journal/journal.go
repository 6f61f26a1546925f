// Package journal records every exchange between two parties, and works out which belong together.
//
// A hop is one such exchange: an HTTP request with its reply, a mail, or a postMessage. A flow is the hops of one
// sign-in, of one booking, or of the webhooks about one record.
package journal

import (
	"hash/maphash"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/role"
)

// Limits on the journal. Past them the oldest entries go.
const (
	MostEntries = 10_000
	MostBytes   = 32 << 20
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
	cleared     int // entries up to this id began before the last Clear
	version     int
	flowByValue recent[uint64] // a value that passes from hop to hop → its flow
	merged      recent[int]    // a flow → the older one that it turned out to be part of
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
	e.Millis = float64(time.Since(e.Began).Microseconds()) / 1000
	e.noteWhatRulesSaw()
	e.URL, e.Path = mask.Text(e.URL), mask.Text(e.Path)
	for _, name := range []*string{&e.User, &e.Client} {
		// They may be slices of a large body, which they would keep alive.
		*name = strings.Clone((*name)[:min(len(*name), 320)])
	}
	if e.Path == "" && e.URL != "" {
		e.Path = "/" // which is what a URL with no path asks for
	}
	e.presumedKind = e.unhandledKind()
	if e.Endpoint == role.Webhook || e.Endpoint == role.WebhookToken {
		e.URL = mask.Query(e.URL)
		e.Request.maskOwnHeaders()
		// A redirect or an error page may repeat the URL.
		e.Response.headers, e.Response.Body = mask.Query(e.Response.headers), mask.Query(e.Response.Body)
	}
	if e.Endpoint == role.Webhook && e.Operation == "" {
		e.Operation = operationIn(e.Request.Body)
	}
	j.Tally.Add(e)
	if j.log != nil {
		line := e.Line()
		j.logMu.Lock()
		_, _ = io.WriteString(j.log, line) // a closed log must not fail requests
		j.logMu.Unlock()
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if e.ID <= j.cleared {
		return
	}
	j.entries, j.bytes, j.version = append(j.entries, e), j.bytes+e.size(), j.version+1
	for len(j.entries) > MostEntries || j.bytes > MostBytes {
		j.bytes, j.dropped = j.bytes-j.entries[0].size(), j.dropped+1
		j.entries[0], j.entries = nil, j.entries[1:]
	}
}

// Clear forgets everything, also the hops that are still under way. Ids go on counting.
func (j *Journal) Clear() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.entries, j.bytes, j.dropped, j.cleared, j.version = nil, 0, 0, j.lastID, j.version+1
	j.flowByValue, j.merged = recent[uint64]{}, recent[int]{}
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

// Select is Entries for those that are wanted. It calls wanted outside the lock, so that holds up no request.
func (j *Journal) Select(wanted func(Entry) bool) (entries []Entry, dropped int) {
	all, dropped := j.snapshot()
	all = slices.DeleteFunc(all, func(p entryInFlow) bool { return !wanted(p.copy()) })
	slices.SortFunc(all, func(a, b entryInFlow) int { return a.entry.ID - b.entry.ID })
	entries = make([]Entry, len(all))
	for i, p := range all {
		entries[i] = p.copy()
	}
	return entries, dropped
}

// Hops returns the id that a flow has by now, since it may have turned out to be
// part of another, and its entries without headers and bodies.
func (j *Journal) Hops(flow int) (id int, hops []Entry) {
	j.mu.Lock()
	defer j.mu.Unlock()
	id, hops = j.resolve(flow), []Entry{}
	for _, e := range j.entries {
		if j.resolve(e.FlowID) == id {
			hops = append(hops, entryInFlow{entry: e, flow: id}.copy())
		}
	}
	slices.SortFunc(hops, func(a, b Entry) int { return a.ID - b.ID })
	return id, Brief(hops)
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
	all = make([]entryInFlow, len(j.entries))
	for i, e := range j.entries {
		all[i] = entryInFlow{entry: e, flow: j.resolve(e.FlowID)}
	}
	return all, j.dropped
}

func (j *Journal) resolve(flow int) int {
	for older := flow; older != 0; older = j.merged.get(flow) {
		flow = older
	}
	return flow
}

// Share returns e's flow for another hop to continue.
func (e *Entry) Share() int {
	e.shared = true
	return e.FlowID
}

// Continue puts e into a flow that Share gave, as part of the hop parent.
func (e *Entry) Continue(flow, parent int) { e.FlowID, e.ParentID, e.shared = flow, parent, true }

// StartFlow takes e out of the flow of its token, and makes it the first hop of one of this kind.
// The steps of a booking do so, since one token serves many bookings. Those of a check stay in its flow.
func (e *Entry) StartFlow(kind string) {
	e.Kind = kind
	if byCheck := e.Fake && e.From == role.Client; !byCheck {
		e.FlowID, e.shared = e.ID, false
	}
}

// Offer lets a later hop that carries the same value join e's flow. A value
// is something that passes from hop to hop, like a code, a state or a token.
func (j *Journal) Offer(e *Entry, value string) {
	key := maphash.String(j.seed, value)
	j.mu.Lock()
	defer j.mu.Unlock()
	j.flowByValue.put(key, e.Share())
}

// Join puts e into the flow that offered value, and reports whether there is one.
func (j *Journal) Join(e *Entry, value string) bool { return j.join(e, value, false) }

// JoinOrStart puts an entry into the flow that value stands for. If there is none, it stands for the entry's own.
func (j *Journal) JoinOrStart(e *Entry, value string) {
	if !j.Join(e, value) {
		j.Offer(e, value)
	}
}

// Take is Join for a value that may be used again for another sign-in: it ends the offer.
func (j *Journal) Take(e *Entry, value string) { j.join(e, value, true) }

func (j *Journal) join(e *Entry, value string, take bool) bool {
	key := maphash.String(j.seed, value)
	j.mu.Lock()
	defer j.mu.Unlock()
	theirs := j.resolve(j.flowByValue.get(key))
	if theirs == 0 {
		return false
	}
	if take {
		j.flowByValue.remove(key)
	}
	if ours := j.resolve(e.FlowID); e.shared && ours != theirs {
		j.merged.put(max(ours, theirs), min(ours, theirs))
	}
	e.FlowID, e.shared = theirs, true
	return true
}

// recent maps keys to flows, and forgets the older half when it is full.
type recent[K comparable] struct{ young, old map[K]int }

func (r *recent[K]) get(key K) int {
	if flow, ok := r.young[key]; ok {
		return flow
	}
	return r.old[key]
}

func (r *recent[K]) put(key K, flow int) {
	if r.young == nil || len(r.young) >= 2*MostEntries {
		r.young, r.old = map[K]int{}, r.young
	}
	r.young[key] = flow
}

func (r *recent[K]) remove(key K) {
	delete(r.young, key)
	delete(r.old, key)
}
