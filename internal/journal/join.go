package journal

import (
	"hash/maphash"

	"spotnana-sandbox/internal/role"
)

// Share returns e's flow for another hop to continue.
func (e *Entry) Share() int {
	e.shared = true
	return e.FlowID
}

// Continue puts e into a flow that Share gave, as part of the hop parent.
func (e *Entry) Continue(flow, parent int) { e.FlowID, e.ParentID, e.shared = flow, parent, true }

// StartFlow takes e out of the flow of its token, and makes it the first hop of one of this kind.
// The steps of a booking do so, since one token serves many bookings. A check's steps stay in the check's flow.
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
func (j *Journal) Join(e *Entry, value string) bool {
	key := maphash.String(j.seed, value)
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.join(e, j.flowByValue.get(key))
}

// JoinOrStart puts an entry into the flow that value stands for. If there is none, it offers the value.
func (j *Journal) JoinOrStart(e *Entry, value string) {
	if !j.Join(e, value) {
		j.Offer(e, value)
	}
}

// JoinOnce is Join for a value that may be used again for another sign-in: it ends the offer.
func (j *Journal) JoinOnce(e *Entry, value string) {
	key := maphash.String(j.seed, value)
	j.mu.Lock()
	defer j.mu.Unlock()
	j.join(e, j.flowByValue.get(key))
	j.flowByValue.remove(key)
}

// join puts e into a flow, unless that is 0. If other hops know the flow that e was in, the two flows become one.
func (j *Journal) join(e *Entry, flow int) bool {
	if flow == 0 {
		return false
	}
	ours, theirs := j.currentFlow(e.FlowID), j.currentFlow(flow)
	if e.shared && ours != theirs {
		j.merged.put(max(ours, theirs), min(ours, theirs))
	}
	e.FlowID, e.shared = theirs, true
	return true
}

// currentFlow returns the id that a flow has after all merges.
func (j *Journal) currentFlow(flow int) int {
	for older := flow; older != 0; older = j.merged.get(flow) {
		flow = older
	}
	return flow
}

// A flowIndex maps keys to flows, and forgets the older half when it is full.
type flowIndex[K comparable] struct{ young, old map[K]int }

func (x *flowIndex[K]) get(key K) int {
	if flow, ok := x.young[key]; ok {
		return flow
	}
	return x.old[key]
}

func (x *flowIndex[K]) put(key K, flow int) {
	if x.young == nil || len(x.young) >= 2*MaxEntries {
		x.young, x.old = map[K]int{}, x.young
	}
	x.young[key] = flow
}

func (x *flowIndex[K]) remove(key K) {
	delete(x.young, key)
	delete(x.old, key)
}
