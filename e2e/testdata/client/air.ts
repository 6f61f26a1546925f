// Follows Spotnana's guides to book, exchange and cancel a flight.
import assert from "node:assert/strict";
import { cents, clientFor, createTrip, given, inDays, ok, present, readPnr, trips } from "./common.js";
import type { components, paths } from "./generated/air.js";

type Schemas = components["schemas"];

const air = clientFor<paths>();
const travelerInfo = { userId: { id: given.userId } };

function flexible(found: Schemas["AirSearchResponse"]) {
  const itinerary = found.itineraryDetails.itineraries?.find((it) => it.legs.every((leg) => leg.brandCode === "FLEX"));
  return { searchId: found.searchId, itineraryId: present(itinerary, "a flexible fare").itineraryId };
}

async function searchReturn() {
  const question: Schemas["AirSearchRequest"] = {
    travelers: [{ travelerType: "ADULT", travelerInfo }],
    legs: [
      { origin: { airport: "BER" }, destination: { airport: "LIS" }, date: { iso8601: inDays(30) } },
      { origin: { airport: "LIS" }, destination: { airport: "BER" }, date: { iso8601: inDays(34) } },
    ],
  };
  const first = await ok(air.POST("/v2/air/search-flights", { body: { ...question, legSearchParams: { asyncRouteHappy: true } } }));
  const outward = flexible(await ok(air.POST("/v2/air/flight-attributes", { body: { searchId: first.searchId } })));
  const legSearchParams = { searchId: outward.searchId, selectedRateOptionId: outward.itineraryId, legIndex: 1 };
  return flexible(await ok(air.POST("/v2/air/search-flights", { body: { ...question, legSearchParams } })));
}

async function book(tripId: string) {
  const result = await searchReturn();
  const { itinerary } = await ok(air.POST("/v2/air/selected-itinerary", { body: result }));
  const checkout = await ok(air.POST("/v2/air/flight-checkout", { body: result }));
  const seats = await ok(air.POST("/v2/air/seat-map", { body: { itinerary: { airItineraryId: result }, travelerInfos: [{ travelerInfo }] } }));

  const row = present(seats.seatMaps?.[0].cabinSections?.[0].rowSections?.[2], "a row");
  const seat = `${row.rowNumbers?.min}${row.availableSeats?.[0].columnNumber?.[0]}`;
  const bags = present(checkout.baggageInfo?.baggageSelectionGroups?.[0].travelerBaggageOptions?.[0].baggageOptions, "bags");
  assert.ok("singleSelectOptions" in bags);
  const travelers: Schemas["AirBookTravelerInfo"][] = [
    {
      travelerDetails: {
        travelerInfo,
        travelerType: "ADULT",
        name: { given: "Ada", family1: "Byron" },
        gender: "FEMALE",
        dob: { iso8601: "1990-12-10" },
        email: given.email,
      },
      seats: [{ flightId: itinerary.legs[0].flights[0].id, seatNumbers: [seat] }],
      baggages: [{ legId: itinerary.legs[0].id, baggageIds: [present(bags.singleSelectOptions[0].baggageOptionId, "a bag")] }],
    },
  ];
  const paymentSourceId = itinerary.allowedFopRules?.[0].paymentRules?.[0].paymentSourceIds?.[0];
  const bookingCharges = [{ paymentMethod: { selectedPaymentSource: { paymentSourceId } } }];
  const ids = { checkoutResponseId: checkout.checkoutResponseId, seatMapResponseId: seats.seatMapResponseId };

  const initiated = await ok(
    air.POST("/v2/air/initiate-booking", {
      body: { initiateBookingWorkflowIds: ids, travelers, bookingCharges, bookingContact: { emailAddress: given.email } },
    }),
  );
  const workflowIds = { ...ids, initiateBookingId: initiated.initiateBookingResponseId };
  const priced = await ok(air.POST("/v2/air/revalidate-itinerary", { body: { workflowIds, tripId: { id: tripId }, travelers, bookingCharges } }));
  const total = cents(present(priced.fareBreakDown, "fareBreakDown").totalFare);
  assert.equal(total, cents(itinerary.fareInfo.totalFare) + 3500);

  const created = await ok(air.POST("/v2/air/create-pnr", { body: { bookingId: priced.bookingId } }));
  assert.equal(created.pnrStatus, "SUCCESS");
  const pnrId = present(created.pnrId, "pnrId");
  const pnr = await readPnr(tripId, pnrId);
  assert.equal(cents(present(pnr.totalFareAmount, "totalFareAmount")), total);
  assert.equal(pnr.airPnr?.travelerInfos[0].booking.seats?.[0].number, seat);
  return pnrId;
}

async function exchange(tripId: string, pnrId: string) {
  const details = await ok(air.GET("/v2/air/pnrs/{pnrId}/exchange-details", { params: { path: { pnrId } } }));
  assert.equal(details.ticketToExchangeInfos?.[0].exchangeState, "EXCHANGEABLE_BY_OBT");
  const legs = [{ index: 0 }, { index: 1, remove: true }, { origin: "LIS", destination: "BER", date: { iso8601: `${inDays(36)}T00:00` } }];
  const result = flexible(await ok(air.POST("/v2/air/modify-search", { body: { pnrId, legs } })));
  await ok(air.POST("/v2/air/selected-itinerary", { body: result }));
  const { checkoutResponseId } = await ok(air.POST("/v2/air/flight-checkout", { body: result }));
  const priced = await ok(air.POST("/v2/air/revalidate-itinerary", { body: { workflowIds: { checkoutResponseId }, tripId: { id: tripId } } }));
  const bookingId = present(priced.bookingId, "bookingId");
  const changed = await ok(air.POST("/v2/air/modify-book", { body: { bookingId, tripData: { tripId: { id: tripId } } } }));
  assert.equal(changed.pnrStatus, "TICKETED");

  const pnr = await readPnr(tripId, pnrId);
  const flown = pnr.airPnr?.legs.filter((leg) => leg.legStatus !== "CANCELLED_STATUS");
  assert.deepEqual(
    flown?.map((leg) => leg.flights[0].departureDateTime.iso8601.slice(0, 10)),
    [inDays(30), inDays(36)],
  );
  assert.equal(cents(present(pnr.totalFareAmount, "totalFareAmount")), cents(present(priced.fareBreakDown, "fareBreakDown").totalFare));
}

async function cancel(tripId: string, pnrId: string) {
  const params = { path: { tripId, pnrId } };
  const details = async () => {
    const { cancellationDetails } = await ok(trips.GET("/v2/trips/{tripId}/pnrs/{pnrId}/cancellation-details", { params }));
    assert.ok(cancellationDetails && "air" in cancellationDetails);
    return present(cancellationDetails.air, "cancellationDetails.air");
  };
  const optionId = present((await details()).cancellationOptions?.[0].optionId, "optionId");
  assert.equal((await ok(air.POST("/v2/air/cancel-pnr", { body: { pnrId, optionId } }))).status, "CANCELLED");
  assert.equal((await details()).cancellationState, "CANCELLED");
}

const tripId = await createTrip("Lisbon");
const pnrId = await book(tripId);
await exchange(tripId, pnrId);
await cancel(tripId, pnrId);
