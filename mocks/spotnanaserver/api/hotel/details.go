package hotel

import (
	"fmt"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/policy"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type detailsRequest struct {
	Key     string          `json:"hotelDetailsKey"`
	Dates   *occupancyDates `json:"occupancyDates"`
	User    *hotelUser      `json:"userId"`
	Filters struct {
		RateTypes []string `json:"rateTypes"`
	} `json:"filters"`
}

type detailsReply struct {
	Spec         spec           `json:"hotelSpec"`
	Rooms        []room         `json:"rooms"`
	Booked       []room         `json:"bookedRooms,omitempty"`
	Dates        occupancyDates `json:"occupancyDates"`
	Preferences  []preference   `json:"preferences,omitempty"`
	OnlyBaseFare bool           `json:"showOnlyBaseFare"`
}

type room struct {
	Name    string        `json:"description"`
	Code    string        `json:"roomGroupKey"`
	Rates   []rateOption  `json:"rateOptions"`
	Penalty booking.Money `json:"penaltyAmount,omitzero"`
}

type rateOption struct {
	Key          string             `json:"priceValidateKey"`
	Code         string             `json:"rateGroupKey"`
	Name         string             `json:"displayName"`
	Description  string             `json:"description"`
	Beds         []bed              `json:"bedInfos"`
	Room         roomInfo           `json:"roomInfo"`
	Amenities    []roomAmenity      `json:"amenities"`
	Meals        meals              `json:"meals"`
	Rooms        int                `json:"numRoomsRequired"`
	Sleeps       occupancy          `json:"maxOccupancy"`
	Rate         rateInfo           `json:"rateInfo"`
	Cancellation cancellationPolicy `json:"cancellationPolicy"`
	Policy       policy.HotelInfo   `json:"policyInfo"`
	Guarantee    string             `json:"guaranteeType"`
	Prepaid      bool               `json:"isPrepaidRoom"`
	Modifiable   bool               `json:"isModifiable"`
	OtherCard    bool               `json:"isFopModifiable"`
	Loyalty      bool               `json:"earnLoyaltyPoints"`
	Rewards      [0]struct{}        `json:"rewardPointsEarned"`
}

type bed struct {
	Count int    `json:"bedCount"`
	Type  string `json:"bedType"`
}

type roomInfo struct {
	Type    string   `json:"roomType"`
	Classes []string `json:"roomClasses"`
}

type roomAmenity struct {
	Type string `json:"type"`
	Free bool   `json:"complimentary"`
}

type meals struct {
	Included []string `json:"mealsIncluded"`
	Type     string   `json:"mealType"`
}

type rateInfo struct {
	Source   string               `json:"rateSource"`
	Supplier string               `json:"rateSupplier"`
	Type     string               `json:"rateType"`
	Plan     string               `json:"ratePlanName"`
	NeedsCVV bool                 `json:"isCvvRequired"`
	Total    booking.FareAmount   `json:"totalRate"`
	Nightly  []booking.FareAmount `json:"nightlyRate"`
	Average  booking.FareAmount   `json:"averageNightlyRate"`
	Prepaid  booking.FareAmount   `json:"prepaidRate"`
	Postpaid booking.FareAmount   `json:"postpaidRate"`
}

type cancellationPolicy struct {
	Refundable string             `json:"refundable"`
	Status     string             `json:"cancellableStatus"`
	Terms      []cancellationTerm `json:"terms"`
}

// A cancellationTerm is what cancelling costs until a deadline.
type cancellationTerm struct {
	Penalty struct {
		Amount booking.Money `json:"penaltyAmount"`
	} `json:"penalty"`
	Deadline struct {
		At apivalue.ISO8601 `json:"deadlineAbsolute"`
	} `json:"deadline"`
}

func details(r *api.Request, in detailsRequest) (any, error) {
	key, o, err := readKey(r, shopping.HotelDetails, "hotelDetailsKey", in.Key)
	if err != nil {
		return nil, err
	}
	if in.User != nil {
		if err := in.User.choose(r); err != nil {
			return nil, err
		}
		key.Org = r.User.Org
		key.User = r.User.ID
		o.Stay.Currency = string(workflow.Currency(r, r.User))
	}
	if in.Dates != nil {
		if o.Stay, err = in.Dates.stay(r, "occupancyDates", o.hotel.Near, o.currency()); err != nil {
			return nil, err
		}
	}
	return detailsOf(r, key.Session, o, in.Filters.RateTypes), nil
}

// detailsOf lists a hotel's rates of some types, or of all, room by room.
func detailsOf(r *api.Request, session shopping.Session, o offer, rateTypes []string) detailsReply {
	r.WarnIfSet("the PNR keeps only preBookAnswers.", "corporateInfo.preSearchAnswers.answers")
	reply := detailsReply{
		Spec:        specOf(o.hotel),
		Rooms:       []room{},
		Dates:       o.occupancyDates(),
		Preferences: preferencesOf(o.hotel),
	}
	judge := policyCheckFor(r)
	for _, rate := range o.hotel.Rates(o.Stay) {
		if !among(rateTypes, rate.Plan.Type) {
			continue
		}
		o := o.at(rate)
		option := o.rateOption(o.terms(), judge(o), r.Now())
		option.Key = workflow.IssueID(r, shopping.HotelRate, session, o.choice)
		if n := len(reply.Rooms); n == 0 || reply.Rooms[n-1].Code != rate.Room.Code {
			reply.Rooms = append(reply.Rooms, room{Name: rate.Room.Name, Code: rate.Room.Code})
		}
		last := &reply.Rooms[len(reply.Rooms)-1]
		last.Rates = append(last.Rates, option)
	}
	return reply
}

func (o offer) rateOption(terms booking.Terms, verdict policy.Verdict, now time.Time) rateOption {
	kind, plan := o.rate.Room, o.rate.Plan
	option := rateOption{
		Code:         o.Rate,
		Name:         kind.Name + ", " + plan.Name,
		Description:  fmt.Sprintf("%s at the rate %q.", kind.Name, plan.Name),
		Beds:         []bed{{kind.Beds, kind.BedType}},
		Room:         roomInfo{"ROOM", []string{kind.Class}},
		Amenities:    []roomAmenity{{"WIRELESS_INTERNET_CONNECTION", true}, {"DESK", true}},
		Meals:        o.meals(),
		Rooms:        len(o.Stay.Rooms),
		Sleeps:       occupancy(kind.Sleeps),
		Rate:         o.rateInfo(),
		Cancellation: o.cancellationPolicy(terms, now),
		Policy:       verdict.ForHotel(),
		Guarantee:    "GUARANTEE",
		Prepaid:      plan.Prepaid,
		Modifiable:   terms.Changeable,
		OtherCard:    terms.Changeable,
		Loyalty:      o.hotel.Brand.Loyalty,
	}
	if kind.Suite {
		option.Room.Type = "SUITE"
	}
	if plan.Prepaid {
		option.Guarantee = "DEPOSIT"
	}
	return option
}

func (o offer) meals() meals {
	if o.rate.Plan.Breakfast {
		return meals{[]string{"BREAKFAST"}, "BED_AND_BREAKFAST"}
	}
	return meals{[]string{}, "ROOM_ONLY"}
}

func (o offer) rateInfo() rateInfo {
	total, nothing := o.amount(o.rate.Price()), o.amount(booking.Fare{})
	info := rateInfo{
		Source:   "SABRE",
		Supplier: "SABRE",
		Type:     o.rate.Plan.Type,
		Plan:     o.rate.Plan.Name,
		Total:    total,
		Nightly:  sliceutil.Map(o.rate.Nightly, o.amount),
		Average:  o.amount(o.rate.Average()),
		Prepaid:  total,
		Postpaid: nothing,
	}
	if !o.rate.Plan.Prepaid {
		info.Prepaid, info.Postpaid = nothing, total
	}
	return info
}

func (o offer) cancellationPolicy(terms booking.Terms, now time.Time) cancellationPolicy {
	total := o.rate.Price().Total()
	checkIn, _ := o.hotel.Times(o.Stay)
	until := func(deadline time.Time, penalty int64) (term cancellationTerm) {
		term.Penalty.Amount = o.currency().Money(penalty)
		term.Deadline.At = apivalue.LocalTime(deadline)
		return term
	}
	p := cancellationPolicy{Refundable: "FALSE", Status: "CANCELLABLE"}
	if terms.Refundable {
		p.Refundable = "TRUE"
	}
	if terms.Refundable && now.Before(terms.FreeUntil) {
		p.Terms = append(p.Terms, until(terms.FreeUntil, 0))
	}
	p.Terms = append(p.Terms, until(checkIn, terms.PenaltyAt(checkIn, total)))
	return p
}
