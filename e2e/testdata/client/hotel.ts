// Follows Spotnana's guides to save a card, and to book, modify, rebook and cancel a hotel.
import assert from "node:assert/strict";
import { cents, clientFor, createTrip, given, inDays, ok, present, readPnr } from "./common.js";
import type { components, paths } from "./generated/hotel.js";
import type { paths as PaymentPaths } from "./generated/payments.js";

type Schemas = components["schemas"];

const hotel = clientFor<paths>();
const user = { id: given.userId };
const tripId = { id: await createTrip("Lisbon") };
const paymentSourceId = await saveCard();

async function saveCard() {
  const card = {
    company: "VISA" as const,
    name: "Ada Byron",
    number: "4111111111111111",
    cvv: "123",
    label: "Hotels",
    expiry: { expiryMonth: 12, expiryYear: 2098 },
    address: { addressLines: ["1 Rua Nova"], postalCode: "1000-001", regionCode: "PT" },
  };
  const saved = await ok(
    clientFor<PaymentPaths>().POST("/v2/payment/users/{userId}/payment-sources", {
      params: { path: { userId: user.id } },
      body: {
        paymentSourceInfo: {
          paymentSource: { type: "CARD", card },
          filter: { type: "PERSONAL", travelTypes: ["HOTEL"] },
        },
      },
    }),
  );
  return present(saved.id, "the id of the card");
}

function stay(nights: number): Schemas["OccupancyDates"] {
  return {
    occupancy: [{ numAdults: 1 }],
    checkInDate: { iso8601: `${inDays(30)}T15:00` },
    checkOutDate: { iso8601: `${inDays(30 + nights)}T11:00` },
  };
}

/** Returns the rooms of the dearest or the cheapest hotel whose stays can be changed. */
async function findRooms(sortOrder: "ASCENDING" | "DESCENDING", nights: number) {
  const body: Schemas["HotelSearchRequest"] = {
    searchParams: { occupancyDates: stay(nights), searchBy: { searchType: "AIRPORT", airport: "LIS" } },
    userId: { userIdType: "USER_ID", userId: user },
    filters: { modifiableOnly: true },
    sortOptions: [{ sortBy: "PRICE", sortOrder }],
  };
  const { hotelDetailsKey, rateInfo } = (await ok(hotel.POST("/v2/hotel/search", { body }))).hotels[0];
  const { rooms } = await ok(hotel.POST("/v2/hotel/details", { body: { hotelDetailsKey } }));
  assert.equal(cents(rooms[0].rateOptions[0].rateInfo.totalRate), cents(rateInfo.totalRate));
  return rooms;
}

/** Checks the price of the first rate, and returns that and the body that books it. */
async function checkOut(rooms: Schemas["HotelRoomData"][]) {
  const { priceValidateKey, rateInfo } = rooms[0].rateOptions[0];
  const checked = await ok(hotel.POST("/v2/hotel/price-check", { body: { priceValidateKey, tripId: tripId.id } }));
  const price = cents(checked.price);
  assert.deepEqual([checked.priceChange, price], [false, cents(rateInfo.totalRate)]);
  const phoneNumber = { rawInput: "+1 202 555 0100" };
  const payment: Schemas["SelectedFormOfPayment"] = {
    paymentItems: [{ itemType: "TRAVEL_TICKET", fareComponent: ["BASE", "TAX"] }],
    selectedPaymentSources: [{ paymentSourceId, amount: { amount: price / 100, currencyCode: "USD" } }],
  };
  const body: Schemas["HotelCreatePnrRequest"] = {
    bookingKey: checked.bookingKey,
    travelers: [{ travelerId: user, name: { given: "Ada", family1: "Byron" }, email: given.email, phoneNumber }],
    tripData: { tripId },
    bookingContact: { emailAddress: given.email, phoneNumber },
    bookingPaymentDetails: { bookingTravelerPaymentDetails: [{ selectedFormOfPayments: [payment] }] },
  };
  return { price, body };
}

async function expectConfirmed(pnrId: string, price: number) {
  const pnr = await readPnr(tripId.id, pnrId);
  assert.deepEqual([pnr.bookingStatus, cents(present(pnr.totalFareAmount, "the total"))], ["CONFIRMED_STATUS", price]);
}

async function expectRefunded(pnrId: string) {
  const pnr = await readPnr(tripId.id, pnrId);
  assert.deepEqual([pnr.bookingStatus, pnr.paymentInfo?.[0].netCharge?.amount], ["CANCELLED_STATUS", 0]);
}

async function book() {
  const { price, body } = await checkOut(await findRooms("DESCENDING", 2));
  const booked = await ok(hotel.POST("/v2/hotel/create-pnr", { body }));
  assert.equal(booked.pnrStatus, "SUCCESS");
  await expectConfirmed(booked.pnrId, price);
  return booked.pnrId;
}

async function modify(pnrId: string) {
  const params = { path: { pnrId } };
  const asked = { occupancyDates: stay(3), corporateInfo: { preSearchAnswers: { answers: [] } } };
  const { rooms } = await ok(hotel.POST("/v2/hotel/pnrs/{pnrId}/modify-details", { params, body: asked }));
  const { price, body } = await checkOut(rooms);
  const modified = await ok(hotel.POST("/v2/hotel/pnrs/{pnrId}/modify-book", { params, body }));
  assert.equal(modified.pnrStatus, "CONFIRMED");
  await expectConfirmed(modified.pnrId, price);
  await expectRefunded(pnrId);
  return present(modified.externalPnrId, "the supplier's id");
}

async function rebook(cancelSourcePnrId: string) {
  const travelers = [{ userOrgId: { userId: user, organizationId: { id: given.companyId } } }];
  const old = await ok(hotel.POST("/v2/hotel/validate-rebooking", { body: { cancelSourcePnrId, travelers, tripId } }));
  assert.ok(old.isValid);
  const { price, body } = await checkOut(await findRooms("ASCENDING", 3));
  const { pnrId } = await ok(hotel.POST("/v2/hotel/create-pnr", { body: { ...body, cancelSourcePnrId } }));
  await expectConfirmed(pnrId, price);
  await expectRefunded(old.spotnanaPnrId);
  return pnrId;
}

async function cancel(pnrId: string) {
  const pnr = await readPnr(tripId.id, pnrId);
  assert.equal(pnr.hotelPnr?.room.cancellationPolicy.policy, "FREE_CANCELLATION_UNTIL");
  const cancelled = await ok(hotel.POST("/v2/hotel/pnrs/{pnrId}/cancel-pnr", { params: { path: { pnrId } } }));
  present(cancelled.confirmationId, "the confirmation");
  await expectRefunded(pnrId);
}

await cancel(await rebook(await modify(await book())));
