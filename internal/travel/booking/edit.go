package booking

import (
	"fmt"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// This file has the changes through Spotnana's API that move no money.

// A Remark is an item of Spotnana's request to add remarks.
type Remark struct {
	Sabre struct {
		Type   string `json:"type,omitzero"`
		Text   string `json:"text,omitzero"`
		Leg    *int   `json:"legIndex,omitzero"`
		Flight *int   `json:"flightIndex,omitzero"`
	} `json:"sabre,omitzero"`
}

// AddRemarks keeps the texts of an air PNR's new remarks. Other kinds have no place for them.
// One for a flight that the PNR lacks is ignored too, and warn is told why.
func AddRemarks(
	stored Record, env Env, remarks []Remark, warn func(*refusal.Refusal),
) (steps []Step, added, ignored []Remark) {
	p := parse(stored, env)
	added, ignored = []Remark{}, []Remark{}
	known := map[string]bool{"": true}
	if p.Air != nil {
		for _, remark := range p.Air.Remarks {
			known[remark.Text] = true
		}
	}
	for i, remark := range remarks {
		text := remark.Sabre.Text
		name, problem := remark.flightProblem(p.legs())
		if problem != "" {
			field := fmt.Sprintf("remarks[%d].sabre.%s", i, name)
			warn(refusal.InvalidRequest.AboutField(field, "%s, so the remark is ignored.", problem))
		}
		if p.Air == nil || known[text] || problem != "" {
			ignored = append(ignored, remark)
			continue
		}
		p.Air.Remarks = append(p.Air.Remarks, remarkData{text})
		known[text] = true
		added = append(added, remark)
	}
	if len(added) > 0 {
		p.emit(OtherUpdate, "UPDATED")
	}
	return p.steps, added, ignored
}

// flightProblem says what is wrong with the flight that a remark is for, if anything.
func (r Remark) flightProblem(legs []legData) (field, problem string) {
	leg, flight, osi := r.Sabre.Leg, r.Sabre.Flight, r.Sabre.Type == "OSI"
	switch {
	case leg == nil && (flight != nil || osi):
		return "legIndex", "is missing, which a flightIndex and an OSI remark need"
	case leg == nil:
		return "", ""
	case *leg < 0 || *leg >= len(legs):
		return "legIndex", fmt.Sprintf("is %d, but legs count from 0 and the PNR has %d", *leg, len(legs))
	case flight == nil && osi:
		return "flightIndex", "is missing, which an OSI remark needs"
	}
	if n := len(legs[*leg].Flights); flight != nil && (*flight < 0 || *flight >= n) {
		return "flightIndex", fmt.Sprintf("is %d, but flights count from 0 and that leg has %d", *flight, n)
	}
	return "", ""
}

// parseUnlessCancelled refuses a PNR that is cancelled, voided, refunded or denied.
func parseUnlessCancelled(stored Record, env Env, done string) (*pnr, error) {
	p := parse(stored, env)
	if IsCancelled(p.Status) {
		return nil, refusal.Conflict.Hint("The PNR %s has the status %s, so it cannot be %s.", p.PNR, p.Status, done)
	}
	return p, nil
}

// Answers are what a PNR keeps of Spotnana's FinalizeRequest.
type Answers struct {
	PreBook   schema.Doc   `json:"preBookAnswers"`
	Responses []schema.Doc `json:"customFieldV3UserResponses"`
}

// Finalize marks a PNR as final, which also ends a suspension.
func Finalize(stored Record, env Env, answers Answers) ([]Step, error) {
	p, err := parseUnlessCancelled(stored, env, "finalized")
	if err != nil {
		return nil, err
	}
	p.editJSON(func(doc schema.Doc) {
		if answers.PreBook != nil {
			doc["preBookAnswers"] = answers.PreBook
		}
		if len(answers.Responses) > 0 {
			keepResponses(doc, p.PNR, answers.Responses)
		}
	})
	p.IsFinalized, p.SuspendReason = new(true), ""
	p.emit(OtherUpdate, "FINALIZED")
	return p.steps, nil
}

// keepResponses adds responses to custom fields. Each replaces the PNR's earlier one to its field.
func keepResponses(doc schema.Doc, id string, responses []schema.Doc) {
	entities := doc.Docs("customFieldsV3Responses")
	own := schema.Doc{"entity": schema.Doc{"type": "PNR", "id": id}}
	if i := slices.IndexFunc(entities, func(e schema.Doc) bool { return e.Text("entity.type") == "PNR" }); i >= 0 {
		own = entities[i]
	} else {
		doc["customFieldsV3Responses"] = append(entities, own)
	}
	answered := map[string]bool{}
	for _, response := range responses {
		answered[response.Text("fieldId")] = true
	}
	earlier := slices.DeleteFunc(own.Docs("selectedResponses"), func(response schema.Doc) bool {
		return answered[response.Text("fieldId")]
	})
	own["selectedResponses"] = append(earlier, responses...)
}

// Suspend keeps a PNR from every action until it is finalized.
func Suspend(stored Record, env Env, reason string) ([]Step, error) {
	p, err := parseUnlessCancelled(stored, env, "suspended")
	if err != nil {
		return nil, err
	}
	p.IsFinalized, p.SuspendReason = new(false), reason
	p.emit(OtherUpdate, "UNFINALIZED")
	return p.steps, nil
}

// TripRenamed notes that the PNR's trip has a new name.
func TripRenamed(stored Record, env Env) Step {
	p := parse(stored, env)
	p.emit(TripUpdated, "")
	return p.steps[0]
}
