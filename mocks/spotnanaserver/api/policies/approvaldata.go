package policies

import (
	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/policy"
)

// This file writes an approval as the lists give it.

// approvalData is Spotnana's ApprovalDataV2.
type approvalData struct {
	ID          string           `json:"approvalId"`
	PNR         string           `json:"pnrId"`
	PNRVersion  int              `json:"pnrVersion"`
	PNRType     string           `json:"pnrType,omitempty"`
	Trip        string           `json:"tripId"`
	TripInfo    schema.Doc       `json:"basicTripInfo"`
	Company     apivalue.Ref     `json:"companyId"`
	LegalEntity apivalue.Ref     `json:"legalEntityId"`
	Type        string           `json:"approvalType"`
	Status      string           `json:"approvalStatus"`
	Deadline    apivalue.ISO8601 `json:"approvalVoidDeadline"`
	OutOfPolicy bool             `json:"outOfPolicy"`
	Approvers   []schema.Doc     `json:"approvers"`
	ApproverIDs []apivalue.Ref   `json:"approversUserIds"`
	DecidedBy   apivalue.Ref     `json:"approvalProcessedBy,omitzero"`
	Summary     schema.Doc       `json:"pnrSummary,omitempty"`
}

func (it approvalRecords) data(tx *store.Tx, withSummary bool) approvalData {
	data := approvalData{
		ID: it.ID, PNR: it.PNR, PNRVersion: it.PNRVersion, PNRType: it.pnr.Facts.Type, Trip: it.trip.ID,
		TripInfo: pick(schema.Parse(it.trip.Doc), "tripName", "tripDescription", "startDate", "endDate"),
		Company:  apivalue.Ref{ID: it.traveler.Org}, LegalEntity: apivalue.Ref{ID: it.traveler.LegalEntity},
		Type: it.Type, Status: it.Status, Deadline: apivalue.Instant(it.Deadline),
		OutOfPolicy: len(it.Violations) > 0, DecidedBy: apivalue.Ref{ID: it.DecidedBy},
		Approvers: []schema.Doc{}, ApproverIDs: []apivalue.Ref{},
	}
	data.TripInfo["tripId"], data.TripInfo["userId"] = it.trip.ID, apivalue.Ref{ID: it.traveler.ID}
	for _, id := range it.Approvers {
		if user, exists := tx.Users().Get(id); exists {
			info := person(user)
			info["userOrgId"], info["isActive"] = userOrgID(user), user.Active
			data.Approvers = append(data.Approvers, schema.Doc{"basicInfo": info})
			data.ApproverIDs = append(data.ApproverIDs, apivalue.Ref{ID: id})
		}
	}
	if withSummary {
		data.Summary = it.summary(data)
	}
	return data
}

// pick returns those of the named fields that a document has.
func pick(doc schema.Doc, names ...string) schema.Doc {
	picked := schema.Doc{}
	for _, name := range names {
		picked.Set(name, doc[name])
	}
	return picked
}

func person(user store.User) schema.Doc {
	info := pick(schema.Parse(user.Doc).Doc("personalInfo"), "name")
	info["email"] = user.Email
	return info
}

func userOrgID(user store.User) schema.Doc {
	return schema.Doc{"userId": apivalue.Ref{ID: user.ID}, "organizationId": apivalue.Ref{ID: user.Org}}
}

// summary returns Spotnana's PnrSummary, of the booking as it is now, with the price that was to be approved.
func (it approvalRecords) summary(data approvalData) schema.Doc {
	pnr := schema.Parse(it.pnr.Doc)
	summary := schema.Doc{
		"pnrId":     it.PNR,
		"travelers": []schema.Doc{{"user": person(it.traveler), "userOrgId": userOrgID(it.traveler)}},
		"approvalData": schema.Doc{
			"approvalId": it.ID, "approvers": data.Approvers, "approvalVoidDeadline": data.Deadline,
			"approvalStatus": it.statusInSummary(),
			"approvalDetail": schema.Doc{"originalApprovalType": it.Type, "appliedApprovalType": it.Type},
		},
	}
	summary.Set("pnrType", it.pnr.Facts.Type)
	summary.Set("sourcePnrId", it.pnr.Facts.Source)
	summary.Set("userFacingStatus", it.pnr.Facts.Status)
	if applied := pnr.Doc("policyInfo.appliedPolicyInfo"); applied != nil {
		summary["policyInfo"] = schema.Doc{"appliedPolicyInfo": applied, "isOutOfPolicy": it.pnr.Facts.OutOfPolicy}
	}
	if name, part := summaryOfKind(pnr); part != nil {
		part["totalAmount"] = schema.Doc{"amount": it.Price, "currencyCode": it.Currency}
		summary.Set("pnrSummary."+name, part)
	}
	return summary
}

// statusInSummary returns the approval's status in the older of Spotnana's two lists of them.
func (it approvalRecords) statusInSummary() string {
	switch {
	case it.Status == store.AutoDenied:
		return "TIMED_OUT"
	case it.Status == store.AutoApproved && it.Type == policy.Soft:
		return "SOFT_APPROVAL_TIMEOUT"
	case it.Status == store.AutoApproved:
		return store.Approved
	}
	return it.Status
}

// summaryOfKind returns the name and the fields of a flight's, a hotel's or a car's summary. Other kinds have none.
func summaryOfKind(pnr schema.Doc) (string, schema.Doc) {
	renamed := func(from schema.Doc, paths map[string]string) schema.Doc {
		part := schema.Doc{}
		for name, path := range paths {
			part.Set(name, from.Get(path))
		}
		return part
	}
	switch {
	case pnr.Has("airPnr"):
		legs := []schema.Doc{}
		for _, leg := range pnr.Docs("airPnr.legs") {
			info, flights := pick(leg, "legStatus"), []schema.Doc{}
			for _, flight := range leg.Docs("flights") {
				flights = append(flights, pick(flight, "origin", "destination", "departureDateTime", "arrivalDateTime",
					"marketing", "operating", "operatingAirlineName", "cabin"))
			}
			info["flights"] = flights
			legs = append(legs, info)
		}
		return "airPnrSummary", schema.Doc{"legInfos": legs}
	case pnr.Has("hotelPnr"):
		return "hotelPnrSummary", renamed(pnr.Doc("hotelPnr"), map[string]string{
			"name": "hotelInfo.name", "city": "hotelInfo.address.locality", "address": "hotelInfo.address",
			"fromDate": "checkInDateTime", "toDate": "checkOutDateTime", "pnrStatus": "pnrStatus",
		})
	case pnr.Has("carPnr"):
		return "carPnrSummary", renamed(pnr.Doc("carPnr"), map[string]string{
			"vendor": "carInfo.vendor", "fromDate": "pickupDateTime", "toDate": "dropOffDateTime",
			"pickupLocation": "carInfo.pickupLocation", "dropOffLocation": "carInfo.dropOffLocation",
			"pnrStatus": "pnrStatus",
		})
	}
	return "", nil
}
