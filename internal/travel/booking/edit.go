package booking

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// This file has the changes that a partner makes through Spotnana's API, but for cancelling.

// readOnly lists the fields of PnrData's outline that are Spotnana's to set.
func readOnly() []string {
	return []string{
		"bookingHistory", "bookingStatus", "contactSupport", "createdVia", "documents", "freshnessInfo",
		"initialVersionCreatedVia", "isFinalized", "paymentInfo", "serviceFees", "totalFare", "transactions",
		"sourceInfo.thirdParty", "airPnr.automatedCancellationInfo", "airPnr.automatedExchangeInfo",
		"additionalMetadata.airlineInfo", "additionalMetadata.airportInfo", "additionalMetadata.bta",
	}
}

// eachReadOnly visits the read-only fields, each in the object that holds it in either PNR.
func eachReadOnly(current, sent schema.Doc, visit func(path, field string, current, sent schema.Doc)) {
	for _, path := range readOnly() {
		visit(path, path, current, sent)
	}
	legs := current.Docs("airPnr.legs")
	for i, leg := range sent.Docs("airPnr.legs") {
		var counterpart schema.Doc
		if len(legs) == len(sent.Docs("airPnr.legs")) {
			counterpart = legs[i]
		}
		for _, field := range []string{"legId", "legStatus"} {
			visit("airPnr.legs["+strconv.Itoa(i)+"]."+field, field, counterpart, leg)
		}
	}
}

// KeepReadOnly gives a PNR that a client sent the read-only fields of the current one, which is nil for a new
// PNR. It returns the paths of those that the client tried to change. Unless enforce is set, these stay as they
// were sent, but for a status that would bring back what is cancelled.
func KeepReadOnly(current, sent schema.Doc, enforce bool) (changed []string) {
	eachReadOnly(current, sent, func(path, field string, current, sent schema.Doc) {
		differs := sent.Has(field) && !schema.Same(sent.Get(field), current.Get(field))
		if differs {
			changed = append(changed, path)
		}
		if !differs || enforce || Over(current.Text(field)) {
			keep(current, sent, field)
		}
	})
	return changed
}

// keep copies a field, unless the client has left out the object that holds it.
func keep(current, sent schema.Doc, path string) {
	for i, letter := range path {
		if letter == '.' && !sent.Has(path[:i]) {
			return
		}
	}
	sent.Set(path, current.Get(path))
}

// Import takes a PNR that was booked elsewhere.
func Import(sent schema.Doc, setting Setting) []Step {
	p := open(sent.JSON(), setting)
	p.Set("version", number(Version(sent)-1))
	if p.status() == "" {
		p.Set("bookingStatus", confirmed)
	}
	if fare, stated := p.statedFare(); stated && !p.Has("totalFare") {
		p.Set("totalFare", p.currency.money(fare.Total()+p.fees()))
	}
	p.emit(Created, "")
	return p.steps
}

// Replace puts what a client sent in a PNR's place. Call KeepReadOnly first.
func Replace(doc json.RawMessage, sent schema.Doc, setting Setting) []Step {
	old, p := open(doc, setting), open(sent.JSON(), setting)
	p.Set("version", number(Version(old.Doc)))
	for _, field := range []string{"createdAt", "invoiceInfos", "suspendReason"} {
		if !p.Has(field) {
			p.Set(field, old.Get(field))
		}
	}
	fare, stated := p.statedFare()
	totalKept := schema.Same(p.Get("totalFare"), old.Get("totalFare"))
	if stated && fare != old.fare() && totalKept && !Over(p.status()) {
		p.Set("totalFare", p.currency.money(fare.Total()+p.fees()))
	}
	p.emit(OtherUpdate, "")
	return p.steps
}

// AddRemarks keeps the texts of an air PNR's new remarks. Other kinds have no place for them.
// One for a flight that the PNR lacks is ignored too, and warn is told why.
func AddRemarks(
	doc json.RawMessage, setting Setting, remarks []schema.Doc, warn func(*refusal.Refusal),
) (steps []Step, added, ignored []schema.Doc) {
	p := open(doc, setting)
	added, ignored = []schema.Doc{}, []schema.Doc{}
	known := map[string]bool{"": true}
	for _, remark := range p.Docs("airPnr.airPnrRemarks") {
		known[remark.Text("remarkString")] = true
	}
	for i, remark := range remarks {
		text := remark.Text("sabre.text")
		name, problem := p.misplaced(remark.Doc("sabre"))
		if problem != "" {
			field := fmt.Sprintf("remarks[%d].sabre.%s", i, name)
			warn(refusal.InvalidRequest.Hint("%s %s, so the remark is ignored.", field, problem).On(field))
		}
		if p.kind() != Air || known[text] || problem != "" {
			ignored = append(ignored, remark)
			continue
		}
		add(p.Doc, "airPnr.airPnrRemarks", schema.Doc{"remarkString": text})
		known[text], added = true, append(added, remark)
	}
	if len(added) > 0 {
		p.emit(OtherUpdate, "UPDATED")
	}
	return p.steps, added, ignored
}

// misplaced says what is wrong with the flight that a remark is for, if anything.
func (p *pnr) misplaced(remark schema.Doc) (field, problem string) {
	legs, leg, flight := p.Docs("airPnr.legs"), remark.Int("legIndex", -1), remark.Int("flightIndex", -1)
	switch {
	case !remark.Has("legIndex") && (remark.Has("flightIndex") || remark.Text("type") == "OSI"):
		return "legIndex", "is missing, which a flightIndex and an OSI remark need"
	case !remark.Has("legIndex"):
		return "", ""
	case leg < 0 || leg >= len(legs):
		return "legIndex", fmt.Sprintf("is %v, but legs count from 0 and the PNR has %d", remark["legIndex"], len(legs))
	case !remark.Has("flightIndex") && remark.Text("type") == "OSI":
		return "flightIndex", "is missing, which an OSI remark needs"
	}
	if n := len(legs[leg].Docs("flights")); remark.Has("flightIndex") && (flight < 0 || flight >= n) {
		return "flightIndex", fmt.Sprintf("is %v, but flights count from 0 and that leg has %d",
			remark["flightIndex"], n)
	}
	return "", ""
}

// mustStand refuses what cannot be done to a PNR that is over.
func (p *pnr) mustStand(done string) error {
	if Over(p.status()) {
		return refusal.Conflict.Hint("The PNR %s has the status %s, so it cannot be %s.", p.PNR, p.status(), done)
	}
	return nil
}

// Finalize marks a PNR as final, which also ends a suspension, and keeps the answers in the FinalizeRequest.
func Finalize(doc json.RawMessage, setting Setting, request schema.Doc) ([]Step, error) {
	p := open(doc, setting)
	if err := p.mustStand("finalized"); err != nil {
		return nil, err
	}
	if request.Has("preBookAnswers") {
		p.Set("preBookAnswers", request.Get("preBookAnswers"))
	}
	if responses := request.Docs("customFieldV3UserResponses"); len(responses) > 0 {
		p.answer(responses)
	}
	p.Set("isFinalized", true)
	p.Set("suspendReason", nil)
	p.emit(OtherUpdate, "FINALIZED")
	return p.steps, nil
}

// answer keeps responses to custom fields. Each replaces the PNR's earlier one to its field.
func (p *pnr) answer(responses []schema.Doc) {
	entities := p.Docs("customFieldsV3Responses")
	own := schema.Doc{"entity": schema.Doc{"type": "PNR", "id": p.PNR}}
	if i := slices.IndexFunc(entities, func(e schema.Doc) bool { return e.Text("entity.type") == "PNR" }); i >= 0 {
		own = entities[i]
	} else {
		add(p.Doc, "customFieldsV3Responses", own)
	}
	answered := map[string]bool{}
	for _, response := range responses {
		answered[response.Text("fieldId")] = true
	}
	earlier := slices.DeleteFunc(own.Docs("selectedResponses"), func(response schema.Doc) bool {
		return answered[response.Text("fieldId")]
	})
	own.Set("selectedResponses", append(earlier, responses...))
}

// Suspend keeps a PNR from every action until it is finalized.
func Suspend(doc json.RawMessage, setting Setting, reason string) ([]Step, error) {
	p := open(doc, setting)
	if err := p.mustStand("suspended"); err != nil {
		return nil, err
	}
	p.Set("isFinalized", false)
	p.Set("suspendReason", reason)
	p.emit(OtherUpdate, "UNFINALIZED")
	return p.steps, nil
}

// Decide approves or denies a PNR. The refusal is a Conflict if it awaits no approval.
func Decide(doc json.RawMessage, setting Setting, approved bool) ([]Step, error) {
	const requested = "APPROVAL_REQUESTED_STATUS"
	p := open(doc, setting)
	if p.status() == requested && len(p.Docs("approvalInfo")) == 0 {
		add(p.Doc, "approvalInfo", schema.Doc{"approvalStatus": "APPROVAL_PENDING"})
	}
	waiting := slices.DeleteFunc(p.Docs("approvalInfo"), func(approval schema.Doc) bool {
		return approval.Text("approvalStatus") != "APPROVAL_PENDING"
	})
	if len(waiting) == 0 || Over(p.status()) {
		return nil, refusal.Conflict.Hint("The PNR %s awaits no approval, so nothing was changed. "+
			"One does whose approvalInfo has the approvalStatus APPROVAL_PENDING.", p.PNR)
	}
	for _, approval := range waiting {
		approval.Set("approvalStatus", map[bool]string{true: "APPROVED", false: "DENIED"}[approved])
	}
	if !approved {
		p.Set("bookingStatus", denied)
		p.Set("suspendReason", nil)
	} else if p.status() == requested {
		p.Set("bookingStatus", confirmed)
	}
	p.emit(OtherUpdate, "UPDATED")
	return p.steps, nil
}

// Retitle notes that the PNR's trip has a new name.
func Retitle(doc json.RawMessage, setting Setting) Step {
	p := open(doc, setting)
	p.emit(TripUpdated, "")
	return p.steps[0]
}
