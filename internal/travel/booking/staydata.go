package booking

import "spotnana-sandbox/internal/apivalue"

// A stay is a booking with a start, an end and one rate: a hotel or a car, and as far as
// its money goes, anything else that is not by air.

// supplierData is what each kind of stay has.
type supplierData struct {
	Confirmation string `json:"vendorConfirmationNumber,omitzero"`
	Status       string `json:"pnrStatus,omitzero"`
}

type hotelData struct {
	supplierData
	CheckIn  apivalue.ISO8601 `json:"checkInDateTime"`
	CheckOut apivalue.ISO8601 `json:"checkOutDateTime"`
	Rooms    int              `json:"numberOfRooms"`
	Info     struct {
		ID          string  `json:"hotelId,omitzero"`
		Name        string  `json:"name"`
		ChainCode   string  `json:"chainCode,omitzero"`
		ChainName   string  `json:"chainName,omitzero"`
		Stars       float64 `json:"starRating,omitzero"`
		Address     address `json:"address"`
		Coordinates struct {
			Latitude  float64 `json:"latitude"`
			Longitude float64 `json:"longitude"`
		} `json:"coordinates,omitzero"`
	} `json:"hotelInfo"`
	Payment struct {
		Type string `json:"paymentType"`
	} `json:"payment"`
	Room struct {
		Name     string             `json:"roomName,omitzero"`
		Beds     int                `json:"bedCount"`
		BedType  string             `json:"bedType"`
		Policy   cancellationPolicy `json:"cancellationPolicy"`
		RateInfo struct {
			Nightly    Money    `json:"nightlyRate,omitzero"`
			Total      rateData `json:"totalRate,omitzero"`
			Code       string   `json:"rateCode,omitzero"`
			Modifiable *bool    `json:"isModifiable,omitzero"`
		} `json:"rateInfo"`
	} `json:"room"`
	Guests    []guestData     `json:"travelerInfos,omitzero"`
	Occupancy []occupancyData `json:"occupancy,omitzero"`
	Rebooking struct {
		Cancelled []string `json:"cancelledPnrIds,omitzero"`
		Rebooked  string   `json:"rebookedPnrId,omitzero"`
		Type      string   `json:"rebookType,omitzero"`
	} `json:"rebookReference,omitzero"`
}

type guestData struct {
	Index  int          `json:"travelerIdx"`
	UserID apivalue.Ref `json:"userId"`
}

type occupancyData struct {
	Adults    int   `json:"numAdults"`
	Children  int   `json:"numChildren"`
	ChildAges []int `json:"childAges,omitempty"`
}

type address struct {
	Lines      []string `json:"addressLines"`
	City       string   `json:"locality,omitzero"`
	PostalCode string   `json:"postalCode,omitzero"`
	Country    string   `json:"regionCode"`
	Zone       string   `json:"timezone,omitzero"`
}

type cancellationPolicy struct {
	Policy      string           `json:"policy,omitzero"`
	Deadline    apivalue.ISO8601 `json:"deadline,omitzero"`
	DeadlineUTC apivalue.ISO8601 `json:"deadlineUtc,omitzero"`
	Penalty     Money            `json:"amount,omitzero"`
}

// rateData is Spotnana's Cost.
type rateData struct {
	FareAmount
	RefundInfo refundInfo `json:"refundInfo,omitzero"`
}

type carData struct {
	supplierData
	PickUp      apivalue.ISO8601   `json:"pickupDateTime"`
	DropOff     apivalue.ISO8601   `json:"dropOffDateTime"`
	PaymentType string             `json:"paymentType,omitzero"`
	Rate        rateData           `json:"rate,omitzero"`
	Policy      cancellationPolicy `json:"cancellationPolicy,omitzero"`
	Info        struct {
		Spec struct {
			Type string `json:"type"`
		} `json:"carSpec"`
		Vendor struct {
			Code string `json:"code"`
			Name string `json:"name"`
		} `json:"vendor"`
		PickUp  carLocation `json:"pickupLocation"`
		DropOff carLocation `json:"dropOffLocation"`
	} `json:"carInfo"`
}

type carLocation struct {
	Address address `json:"address"`
}

// otherData is a railPnr, a limoPnr or a miscPnr.
type otherData struct {
	supplierData
	Description string           `json:"description,omitzero"`
	Start       apivalue.ISO8601 `json:"startDateTime,omitzero"`
	End         apivalue.ISO8601 `json:"endDateTime,omitzero"`
	Rate        rateData         `json:"rate,omitzero"`
}

// A stay points to the same parts of any kind. What a kind lacks is a blank that is never written.
type stay struct {
	*supplierData
	start, end *apivalue.ISO8601
	rate       *rateData
	ratePath   string
	policy     *cancellationPolicy
	place      address
	paidOnSite bool // at the hotel or the counter
}

func (d *pnrData) stay() stay {
	rest := &otherData{}
	switch kind := d.kind(); kind {
	case Hotel:
		h := d.Hotel
		return stay{
			supplierData: &h.supplierData, start: &h.CheckIn, end: &h.CheckOut,
			rate: &h.Room.RateInfo.Total, ratePath: "hotelPnr.room.rateInfo.totalRate",
			policy: &h.Room.Policy, place: h.Info.Address, paidOnSite: h.Payment.Type == "PAY_AT_HOTEL",
		}
	case Car:
		c := d.Car
		return stay{
			supplierData: &c.supplierData, start: &c.PickUp, end: &c.DropOff, rate: &c.Rate, ratePath: "carPnr.rate",
			policy: &c.Policy, place: c.Info.PickUp.Address, paidOnSite: c.PaymentType == "PAY_AT_VENDOR",
		}
	case "rail", "limo", "misc":
		rest = map[string]*otherData{"rail": d.Rail, "limo": d.Limo, "misc": d.Misc}[kind]
	}
	return stay{
		supplierData: &rest.supplierData, start: &rest.Start, end: &rest.End,
		rate: &rest.Rate, ratePath: d.kind() + "Pnr.rate", policy: &cancellationPolicy{},
	}
}
