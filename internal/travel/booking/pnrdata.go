package booking

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"sync"
	"time"

	"spotnana-sandbox/internal/apivalue"
)

// pnrData has the fields of Spotnana's PnrData that are read or computed here. An originalJSON keeps the rest.
// The lists of raw items are only ever added to.
type pnrData struct {
	Version       json.Number      `json:"version,omitzero"`
	CreatedVia    string           `json:"createdVia,omitzero"`
	CreatedAt     apivalue.ISO8601 `json:"createdAt,omitzero"`
	UpdatedAt     apivalue.ISO8601 `json:"updatedAt,omitzero"`
	Status        string           `json:"bookingStatus,omitzero"`
	IsFinalized   *bool            `json:"isFinalized,omitzero"`
	SuspendReason string           `json:"suspendReason,omitzero"`
	SourceInfo    struct {
		BookingSource string           `json:"bookingSource,omitzero"`
		Locator       string           `json:"sourcePnrId,omitzero"`
		Booked        apivalue.ISO8601 `json:"bookingDateTime,omitzero"`
	} `json:"sourceInfo,omitzero"`
	Travelers    []pnrTraveler   `json:"pnrTravelers,omitzero"`
	History      items           `json:"bookingHistory,omitzero"`
	PolicyInfo   json.RawMessage `json:"policyInfo,omitzero"`
	ApprovalInfo []approvalInfo  `json:"approvalInfo,omitzero"`

	Air   *airData   `json:"airPnr,omitzero"`
	Hotel *hotelData `json:"hotelPnr,omitzero"`
	Car   *carData   `json:"carPnr,omitzero"`
	Rail  *otherData `json:"railPnr,omitzero"`
	Limo  *otherData `json:"limoPnr,omitzero"`
	Misc  *otherData `json:"miscPnr,omitzero"`

	Metadata struct {
		Airports []Airport `json:"airportInfo,omitzero"`
		Airlines []Airline `json:"airlineInfo,omitzero"`
	} `json:"additionalMetadata,omitzero"`

	TotalFare       Money         `json:"totalFare,omitzero"`
	TotalFareAmount FareAmount    `json:"totalFareAmount,omitzero"`
	ServiceFees     []serviceFee  `json:"serviceFees,omitzero"`
	PaymentInfo     []paymentInfo `json:"paymentInfo,omitzero"`
	Transactions    items         `json:"transactions,omitzero"`
	InvoiceInfos    items         `json:"invoiceInfos,omitzero"`
	Documents       items         `json:"documents,omitzero"`
}

// version returns the first for a PNR that was written without one.
func (d *pnrData) version() int {
	if version, err := strconv.Atoi(d.Version.String()); err == nil {
		return version
	}
	return 1
}

func (d *pnrData) setVersion(version int) { d.Version = json.Number(strconv.Itoa(version)) }

func (d *pnrData) kind() string {
	has := []bool{d.Air != nil, d.Hotel != nil, d.Car != nil, d.Rail != nil, d.Limo != nil, d.Misc != nil}
	if i := slices.Index(has, true); i >= 0 {
		return AllKinds()[i]
	}
	return other
}

type pnrTraveler struct {
	UserID   apivalue.Ref `json:"userId"`
	Personal struct {
		Email string     `json:"email,omitzero"`
		Name  personName `json:"name,omitzero"`
	} `json:"personalInfo,omitzero"`
	Business struct {
		CompanyID apivalue.Ref `json:"companyId,omitzero"`
		Company   struct {
			ID         apivalue.Ref `json:"id"`
			Name       string       `json:"name,omitzero"`
			ExternalID string       `json:"externalId,omitzero"`
		} `json:"companyInfo,omitzero"`
		LegalEntity Party `json:"legalEntity,omitzero"`
	} `json:"businessInfo,omitzero"`
}

type personName struct {
	Given  string `json:"given"`
	Family string `json:"family1"`
}

// PNRTraveler returns the traveller as an item of pnrTravelers.
func (t Traveler) PNRTraveler() any { return t.item() }

func (t Traveler) item() (item pnrTraveler) {
	item.UserID.ID = t.ID
	item.Personal.Email, item.Personal.Name = t.Email, personName{Given: t.Given, Family: t.Family}
	business, company := &item.Business, &item.Business.Company
	business.CompanyID.ID, business.LegalEntity = t.Company.ID, t.LegalEntity
	company.ID.ID, company.Name, company.ExternalID = t.Company.ID, t.Company.Name, t.Company.ExternalID
	return item
}

func (item pnrTraveler) traveler() Traveler {
	company := item.Business.Company
	return Traveler{
		ID:          item.UserID.ID,
		Email:       item.Personal.Email,
		Given:       item.Personal.Name.Given,
		Family:      item.Personal.Name.Family,
		Company:     Party{ID: company.ID.ID, Name: company.Name, ExternalID: company.ExternalID},
		LegalEntity: item.Business.LegalEntity,
	}
}

type approvalInfo struct {
	Status string `json:"approvalStatus"`
	Type   string `json:"approvalType,omitzero"`
}

type serviceFee struct {
	ChargeID string          `json:"chargeId"`
	Number   string          `json:"ticketNumber"`
	Status   string          `json:"status"`
	Fare     FareAmount      `json:"fare"`
	Form     json.RawMessage `json:"fop,omitzero"`
	Visible  bool            `json:"visibleToTraveler"`
}

type paymentInfo struct {
	Form     json.RawMessage `json:"fop,omitzero"`
	Charged  Money           `json:"totalCharge"`
	Refunded Money           `json:"totalRefund"`
	Net      Money           `json:"netCharge"`
}

// refundInfo is that of a ticket or a rate.
type refundInfo struct {
	Refund  FareAmount       `json:"refundAmount,omitzero"`
	Penalty FareAmount       `json:"penalty,omitzero"`
	Date    apivalue.ISO8601 `json:"refundDate,omitzero"`
}

const day = 24 * time.Hour

// zones has the time zones that were loaded, by name, since loading one is slow.
var zones sync.Map

// ZoneNamed returns the time zone with an IANA name, or UTC if there is none.
func ZoneNamed(name string) *time.Location {
	if known, ok := zones.Load(name); ok {
		return known.(*time.Location)
	}
	zone, err := time.LoadLocation(name)
	if err == nil {
		zones.Store(name, zone)
	}
	return cmp.Or(zone, time.UTC)
}
