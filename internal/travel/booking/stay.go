package booking

import (
	"cmp"
	"math"
	"strings"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// A stay is a booking with a start, an end and one rate: a hotel or a car, and as
// far as cancelling goes, anything else that is not by air.

// stayTimes returns the paths of a stay's start and end.
func stayTimes(kind string) (start, end string) {
	switch kind {
	case Hotel:
		return "hotelPnr.checkInDateTime", "hotelPnr.checkOutDateTime"
	case "misc":
		return "miscPnr.startDateTime", "miscPnr.endDateTime"
	}
	return kind + "Pnr.pickupDateTime", kind + "Pnr.dropOffDateTime"
}

// nights counts those between two times. A car that is back on the same day costs one.
func nights(start, end time.Time) float64 {
	return max(1, math.Round(end.Truncate(day).Sub(start.Truncate(day)).Hours()/24))
}

func checkNights(kind string, start, end time.Time) error {
	if kind == Hotel && !end.After(start) {
		return invalid("endDate", "A hotel is booked for a night or more, so endDate must be after %s.",
			start.Format(time.DateOnly))
	}
	return nil
}

func travelTypeOf(kind string) string {
	if kind == "other" {
		kind = "misc"
	}
	return strings.ToUpper(kind)
}

func transactionOf(kind, what string) string { return travelTypeOf(kind) + "_" + what }

func (p *pnr) stayLine(fare Fare) Line {
	kind := p.kind()
	return Line{
		Name:   titleOf(p.Doc),
		Number: cmp.Or(p.Text(kind+"Pnr.vendorConfirmationNumber"), p.PNR),
		Type:   travelTypeOf(kind),
		Fare:   fare,
	}
}

func (p *pnr) bookStay(kind string, start, end time.Time, place string) error {
	if err := checkNights(kind, start, end); err != nil {
		return err
	}
	address := schema.Doc{
		"addressLines": []any{"1 Sample Street"},
		"locality":     place,
		"postalCode":   "00000",
		"regionCode":   "US",
	}
	stay := schema.Doc{"vendorConfirmationNumber": p.digits(8, "confirmation"), "pnrStatus": "CONFIRMED"}
	p.Set(kind+"Pnr", stay)
	if kind == Hotel {
		stay.Set("checkInDateTime", local(start.Add(15*time.Hour)))
		stay.Set("checkOutDateTime", local(end.Add(11*time.Hour)))
		stay.Set("hotelInfo", schema.Doc{"name": "Sample Hotel " + place, "address": address})
		stay.Set("numberOfRooms", number(1))
		stay.Set("payment.paymentType", "PREPAID")
		stay.Set("room", schema.Doc{"bedCount": number(1), "bedType": "KING"})
		stay.Set("room.cancellationPolicy.policy", "FREE_CANCELLATION_UNTIL")
		add(stay, "travelerInfos", schema.Doc{"travelerIdx": number(0), "userId": schema.Doc{"id": p.Traveler.ID}})
	} else {
		stay.Set("pickupDateTime", local(start.Add(10*time.Hour)))
		stay.Set("dropOffDateTime", local(end.Add(16*time.Hour)))
		stay.Set("paymentType", "PREPAID")
		stay.Set("carInfo.carSpec.type", "COMPACT")
		stay.Set("carInfo.vendor", schema.Doc{"code": airline, "name": "Sample Cars"})
		stay.Set("carInfo.pickupLocation.address", address)
		stay.Set("carInfo.dropOffLocation.address", address)
	}
	p.setRate(p.fare())
	p.post(transactionOf(kind, "BOOKED"), p.stayLine(p.fare()))
	p.emit(Created, "BOOKED")
	p.bill()
	p.emit(InvoiceGenerated, "")
	return nil
}

// setRate prices a hotel or a car whose times are set.
func (p *pnr) setRate(fare Fare) {
	p.setFare(fare)
	if p.kind() == Car {
		p.Set("carPnr.rate", p.currency.fare(fare))
		return
	}
	from, to := stayTimes(Hotel)
	nightly := math.Round(float64(fare.Base) / nights(timeAt(p.Doc, from), timeAt(p.Doc, to)))
	p.Set("hotelPnr.room.rateInfo.totalRate", p.currency.fare(fare))
	p.Set("hotelPnr.room.rateInfo.nightlyRate", p.currency.money(int64(nightly)))
}

// modifyStay moves the dates, or with no options adds a day. The price follows the days unless it is given.
func (p *pnr) modifyStay(o Options) error {
	kind := p.kind()
	from, to := stayTimes(kind)
	oldStart, oldEnd := timeAt(p.Doc, from), timeAt(p.Doc, to)
	if oldStart.IsZero() || oldEnd.Before(oldStart) {
		return refusal.Conflict.Hint("The PNR %s cannot be modified: it needs %s and a later %s.", p.PNR, from, to)
	}
	start, end, err := o.dates(oldStart, oldEnd)
	if o.StartDate == "" && o.EndDate == "" && o.Amount == "" {
		end = end.Add(day)
	}
	if err = cmp.Or(err, checkNights(kind, start, end)); err != nil {
		return err
	}
	old := p.fare()
	scaled := func(units int64) int64 {
		return int64(math.Round(float64(units) * nights(start, end) / nights(oldStart, oldEnd)))
	}
	fare, err := p.fareOr(o, Fare{Base: scaled(old.Base), Tax: scaled(old.Tax)})
	if err != nil {
		return err
	}
	shift(p.Doc, from, start.Sub(oldStart.Truncate(day)))
	shift(p.Doc, to, end.Sub(oldEnd.Truncate(day)))
	p.setRate(fare)
	if fare != old {
		transaction := map[string]string{Hotel: "HOTEL_MODIFIED", Car: "CAR_BOOKED"}[kind]
		p.post(transaction, p.stayLine(fare.Minus(old)))
		p.bill()
	}
	p.emit(Updated, "UPDATED")
	return nil
}

// fareOr returns the fare that the options give, or else the usual one.
func (p *pnr) fareOr(o Options, usual Fare) (Fare, error) {
	if o.Amount == "" {
		return usual, nil
	}
	total, err := p.currency.Parse("amount", o.Amount)
	return fareOf(total), err
}

// shift moves a local time, if there is one.
func shift(doc schema.Doc, path string, by time.Duration) {
	if t := timeAt(doc, path); !t.IsZero() && by != 0 {
		doc.Set(path, local(t.Add(by)))
	}
}

// cancelStay refunds all but a penalty.
func (p *pnr) cancelStay(byVendor bool, penalty int64) {
	kind, fare := p.kind(), p.fare()
	kept := fare.upTo(penalty)
	operation, status := CancelledByUser, "CANCELLED"
	if byVendor {
		operation, status = CancelledByVendor, "CANCELLED_BY_VENDOR"
	}
	p.Set("bookingStatus", cancelled)
	if kind != "other" && kind != "rail" {
		p.Set(kind+"Pnr.pnrStatus", status)
	}
	if rate := rateOf(p.Doc); rate != nil {
		rate.Set("refundInfo", p.refundInfo(fare.Minus(kept), kept))
	}
	p.setFare(kept)
	if fare != kept {
		p.post(transactionOf(kind, "CANCELLED"), p.stayLine(kept.Minus(fare)))
		p.bill()
	}
	p.emit(operation, "CANCELLED")
}

func (p *pnr) refundInfo(refund, penalty Fare) schema.Doc {
	return schema.Doc{
		"refundAmount": p.currency.fare(refund),
		"penalty":      p.currency.fare(penalty),
		"refundDate":   date(p.Now),
	}
}
