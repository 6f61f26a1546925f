package booking

import (
	"slices"

	"spotnana-sandbox/internal/schema"
)

// This file keeps the sums. Once a booking is charged, its totalFare is its
// totalFareAmount plus its serviceFees, and is also what its transactions come to.

// rateOf returns the price of a booking that is not by air, or nil.
func rateOf(doc schema.Doc) schema.Doc {
	if doc.Has("hotelPnr") {
		return doc.Doc("hotelPnr.room.rateInfo.totalRate")
	}
	return doc.Doc(KindOf(doc) + "Pnr.rate")
}

// statedFare returns what the booking costs, if anything but totalFare says so.
func (p *pnr) statedFare() (fare Fare, stated bool) {
	if p.Has("totalFareAmount") {
		return p.currency.readFare(p.Doc.Doc("totalFareAmount")), true
	}
	if rate := rateOf(p.Doc); rate.Has("base") {
		return p.currency.readFare(rate), true
	}
	for _, ticket := range p.openTickets() {
		fare, stated = fare.Plus(p.worth(ticket)), stated || ticket.Has("amount")
	}
	return fare, stated
}

// fare returns what the booking costs by now, without fees.
func (p *pnr) fare() Fare {
	if fare, stated := p.statedFare(); stated {
		return fare
	}
	return Fare{Base: max(0, p.currency.read(p.Doc.Doc("totalFare"))-p.fees())}
}

func (p *pnr) fees() (sum int64) {
	for _, fee := range p.Docs("serviceFees") {
		if !slices.Contains([]string{"VOIDED", "FAILED", "NO_CHARGE", "WAIVED_OFF"}, fee.Text("status")) {
			sum += p.currency.readFare(fee.Doc("fare")).Total()
		}
	}
	return sum
}

func (p *pnr) setFare(fare Fare) {
	p.Set("totalFareAmount", p.currency.fare(fare))
	p.Set("totalFare", p.currency.money(fare.Total()+p.fees()))
}

func formOfPayment() schema.Doc {
	return schema.Doc{"type": "CARD", "paymentMethod": "CREDIT_CARD", "additionalInfo": "A sample card"}
}

// post records a charge, or a refund if the line is negative. It goes on the next invoice.
func (p *pnr) post(transactionType string, line Line) {
	total := line.Fare.Total()
	group := schema.Doc{
		"transactionType":     transactionType,
		"userId":              schema.Doc{"id": p.Traveler.ID},
		"confirmationNumber":  line.Number,
		"transactionDateTime": local(p.Now),
		"totalAmountDiff":     p.currency.fare(line.Fare),
	}
	add(p.Doc, "transactions", schema.Doc{
		"pnrVersion": number(Version(p.Doc) + 1),
		"itemGroups": []any{group},
		"ctc": []any{schema.Doc{
			"amount":     p.currency.money(max(total, -total)),
			"isRefunded": total < 0,
			"fop":        formOfPayment(),
		}},
	})
	p.unbilled = append(p.unbilled, line)
	p.sumPayments()
}

func (p *pnr) sumPayments() {
	var charged, returned int64
	for _, transaction := range p.Docs("transactions") {
		for _, payment := range transaction.Docs("ctc") {
			if amount := p.currency.read(payment.Doc("amount")); payment.Bool("isRefunded") {
				returned += amount
			} else {
				charged += amount
			}
		}
	}
	p.Set("paymentInfo", []any{schema.Doc{
		"fop":         formOfPayment(),
		"totalCharge": p.currency.money(charged),
		"totalRefund": p.currency.money(returned),
		"netCharge":   p.currency.money(charged - returned),
	}})
}

// adopt gives a PNR that was written by hand what actions and partners rely on:
// its traveller, its fare, and the charges that a refund would reverse.
func (p *pnr) adopt() {
	if len(p.Docs("pnrTravelers")) == 0 {
		p.Set("pnrTravelers", []any{p.Traveler.PNRTraveler()})
	}
	if p.status() == "" {
		p.Set("bookingStatus", confirmed)
	}
	fare, tickets := p.fare(), p.openTickets()
	p.setFare(fare)
	for i, ticket := range tickets {
		if !ticket.Has("amount") {
			ticket.Set("amount", p.currency.fare(fare.share(i, len(tickets))))
		}
	}
	if p.Has("transactions") {
		return
	}
	for _, ticket := range tickets {
		p.post("AIR_TICKET_ISSUED", p.ticketLine(ticket, p.worth(ticket)))
	}
	if kind := p.kind(); kind != Air {
		p.post(transactionOf(kind, "BOOKED"), p.stayLine(fare))
	}
	if fees := p.fees(); fees > 0 {
		p.post("TMC_FEE", feeLine(p.PNR, fees))
	}
	p.unbilled = nil // that was billed before the sandbox knew of it
}

func feeLine(number string, amount int64) Line {
	return Line{Name: "Service fee", Number: number, Type: "TRIP_FEE", Fare: Fare{Base: amount}}
}

// chargeFee adds a service fee, with an invoice of its own.
func (p *pnr) chargeFee(amount int64) {
	fare, id := p.fare(), p.uuid("fee")
	line := feeLine(p.digits(13, "fee"), amount)
	add(p.Doc, "serviceFees", schema.Doc{
		"chargeId":          id,
		"ticketNumber":      line.Number,
		"status":            "ISSUED",
		"fare":              p.currency.fare(line.Fare),
		"fop":               formOfPayment(),
		"visibleToTraveler": true,
	})
	p.setFare(fare)
	p.post("TMC_FEE", line)
	record := schema.Doc{
		"chargeId":          id,
		"entity":            schema.Doc{"entityType": "TRIP", "entityId": p.Trip},
		"serviceChargeType": "TMC_CHARGE",
		"serviceType":       "ITINERARY_BOOKING",
		"paymentStatus":     "SUCCESS",
		"transactionTime":   instant(p.Now),
		"fop":               formOfPayment(),
		"bookingDetails":    schema.Doc{"pnrId": p.PNR, "pnrVersion": Version(p.Doc) + 1},
	}
	record.Set("charge.amount", p.currency.money(amount))
	record.Set("charge.taxes", []any{})
	record.Set("charge.totalAmount", p.currency.money(amount))
	record.Set("userOrgId.userId.id", p.Traveler.ID)
	record.Set("userOrgId.organizationId.id", p.Traveler.Company.ID)
	record.Set("legalEntityId.id", p.Traveler.LegalEntity.ID)
	p.steps = append(p.steps, Step{Operation: ServiceFee, Charge: record.JSON()})
	p.bill()
	p.emit(InvoiceGenerated, "")
}
