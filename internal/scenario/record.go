package scenario

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// A Record says what the other keys of a world cannot say of one stored record. Exports write them.
type Record struct {
	ID      string `json:"id" doc:"The record's id. Required."`
	Set     JSON   `json:"set,omitempty" is:"object" doc:"Stored fields to merge into the record that an entry of the world makes. null removes a field."`
	Whole   JSON   `json:"record,omitempty" is:"object" doc:"All the stored fields of a record that no entry makes."`
	Deleted bool   `json:"deleted,omitempty" doc:"Leave out a record that an entry would make."`
}

// record is Record without its methods.
type record Record

func (r *Record) decode(d *decoder, n *node) error {
	if n.raw == nil {
		d.decode(n, (*record)(r))
		return nil
	}
	decoder := json.NewDecoder(bytes.NewReader(n.raw))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode((*record)(r)); err != nil {
		return fmt.Errorf("this is no record (%w). It has an id, and set, record or deleted", err)
	}
	return nil
}

func (v *validator) checkRecords(at place) {
	for kind, records := range v.s.World.Records {
		ids := map[string]bool{}
		for i, r := range records {
			at := at.in(kind).item(i)
			v.notePlace(r, at)
			switch {
			case at.faulty:
			case r.ID == "":
				v.fault(at, "id is missing here. Add it")
			case ids[r.ID]:
				v.fault(at, "the %s %s is listed twice. Keep one", kind, r.ID)
			case r.Whole != nil && r.Set != nil, r.Deleted && (r.Whole != nil || r.Set != nil):
				v.fault(at, "a record has at most one of set, record and deleted. Keep one")
			}
			ids[r.ID] = true
		}
	}
}

// notePlace notes where a part of the world stands, for the faults that show only when it is seeded.
func (v *validator) notePlace(part any, at place) {
	if at.given() {
		v.s.places[part] = at.position
	}
}

// FaultAt returns a fault at the place of a part of the world. The part is a pointer to a booking, an action, a
// PNR, a record, a trip (for its end) or an entry with a profile. isUsers is false if a built-in scenario has it.
func (s *Scenario) FaultAt(part any, message string) (fault Fault, isUsers bool) {
	at, known := s.places[part]
	if !known {
		return Fault{File: s.Name, Message: message}, false
	}
	return at.fault(message), !at.source.builtIn
}
