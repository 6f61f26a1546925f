// Searching for hotels, and booking a room.

import { Refusal } from "../client.js";
import { h } from "../dom.js";
import { parameter, urlWith } from "../url.js";
import { link } from "./navigation.js";
import { api } from "./session.js";
import { airportFor, checkoutForm, offerList, searchPage, totalOf, urlField } from "./shop.js";

/** @import { Fare, Offer, PolicyResult } from "./shop.js" */

/**
 * @typedef {{name: string, address: {addressLines: string[], locality: string}, starRating: {starRating: number}}} Hotel
 *
 * @typedef {object} Rate
 * @property {string} priceValidateKey
 * @property {string} rateGroupKey
 * @property {string} displayName
 * @property {boolean} isPrepaidRoom
 * @property {{totalRate: Fare}} rateInfo
 * @property {{refundable: string, terms?: {deadline?: {deadlineAbsolute: {iso8601: string}}}[]}} cancellationPolicy
 * @property {PolicyResult} policyInfo
 *
 * @typedef {{id: string, personalInfo?: {name?: object, email?: string}, businessInfo?: {email?: string}}} User
 */

const PAGE_SIZE = 12;

/**
 * @param {User} user
 * @returns {Promise<HTMLElement[]>}
 */
export function hotelSearch(user) {
  const fields = [
    urlField("Near", "near", { placeholder: "Lisbon or LIS", required: true }),
    urlField("Check-in", "checkIn", { type: "date", required: true }),
    urlField("Check-out", "checkOut", { type: "date", required: true }),
  ];
  const step = parameter("hotel") ? rooms : results;
  return searchPage("Search hotels", fields, !!parameter("near") && (() => step(user)));
}

/**
 * @param {User} user
 * @returns {Promise<HTMLElement[]>}
 */
async function results(user) {
  const airport = await airportFor(parameter("near"));
  const occupancyDates = {
    occupancy: [{ numAdults: 1 }],
    checkInDate: { iso8601: `${parameter("checkIn")}T15:00` },
    checkOutDate: { iso8601: `${parameter("checkOut")}T11:00` },
  };
  const pageToken = parameter("page");
  /**
   * @type {{hotels: {hotelDetailsKey: string, hotelSpec: Hotel, rateInfo: {totalRate: Fare}, policyInfo?: PolicyResult}[],
   *   paginationParams: {nextPageToken?: string}}}
   */
  const { hotels, paginationParams } = await api("/v2/hotel/search", {
    userId: { userIdType: "USER_ID", userId: { id: user.id } },
    searchParams: { searchBy: { searchType: "AIRPORT", airport }, occupancyDates },
    paginationParams: pageToken
      ? { requestType: "PAGE_TOKEN", pageToken }
      : { requestType: "PAGE_SIZE", pageSize: PAGE_SIZE },
  });
  const offers = hotels.map(({ hotelDetailsKey, hotelSpec: { name, address, starRating }, rateInfo, policyInfo }) => ({
    title: link(urlWith({ hotel: hotelDetailsKey }), name),
    price: rateInfo.totalRate,
    lines: [`${starRating.starRating}-star · ${[...address.addressLines, address.locality].join(", ")}`],
    policy: policyInfo,
  }));
  const next = paginationParams.nextPageToken;
  const pager = h(
    "p",
    { class: "row spread" },
    !!pageToken && link(urlWith({ page: "" }), "First hotels"),
    !!next && link(urlWith({ page: next }), "More hotels"),
  );
  return [h("h3", {}, `Hotels near ${airport}`), offerList(offers, "No hotels were found."), pager];
}

/**
 * @param {Rate} rate
 * @param {Offer["title"]} title
 * @returns {Offer}
 */
function offerOf({ rateInfo, cancellationPolicy: { refundable, terms }, isPrepaidRoom, policyInfo }, title) {
  const deadline = terms?.[0]?.deadline?.deadlineAbsolute.iso8601.replace("T", " ");
  const refund = refundable === "TRUE" && deadline ? `Free to cancel until ${deadline}` : "Not refundable";
  return {
    title,
    price: rateInfo.totalRate,
    lines: [`${refund} · ${isPrepaidRoom ? "pay now" : "pay at the hotel"}`],
    policy: policyInfo,
  };
}

/**
 * A hotel's rates, or the checkout of the one that the URL names.
 * @param {User} user
 * @returns {Promise<HTMLElement[]>}
 */
async function rooms(user) {
  /** @type {{hotelSpec: Hotel, rooms: {rateOptions: Rate[]}[]}} */
  const { hotelSpec, rooms } = await api("/v2/hotel/details", { hotelDetailsKey: parameter("hotel") });
  const rates = rooms.flatMap(({ rateOptions }) => rateOptions);
  const heading = h("h3", {}, hotelSpec.name);
  if (!parameter("rate")) {
    const offers = rates.map((rate) => offerOf(rate, link(urlWith({ rate: rate.rateGroupKey }), rate.displayName)));
    return [heading, offerList(offers, "It has no room left."), link(urlWith({ hotel: "" }), "Back to the results")];
  }
  const rate = rates.find(({ rateGroupKey }) => rateGroupKey === parameter("rate"));
  if (!rate) throw new Refusal("not_found", `${hotelSpec.name} has no rate ${parameter("rate")}. Search again.`);
  const offer = offerOf(rate, h("strong", {}, rate.displayName));
  const form = await checkoutForm({
    userId: user.id,
    tripName: `Trip to ${hotelSpec.address.locality}`,
    price: offer.price,
    confirmPrice: (order) => confirmPrice(user, rate, order),
  });
  return [heading, offerList([offer]), form, link(urlWith({ rate: "" }), "Back to the rooms")];
}

/**
 * @param {User} user
 * @param {Rate} rate
 * @param {import("./shop.js").Order} order
 * @returns {ReturnType<import("./shop.js").Checkout["confirmPrice"]>}
 */
async function confirmPrice({ id, personalInfo, businessInfo }, { priceValidateKey }, { cardId, tripId, agreed }) {
  const { bookingKey, price } = await api("/v2/hotel/price-check", { priceValidateKey, tripId });
  const email = businessInfo?.email ?? personalInfo?.email;
  const payment = {
    paymentItems: [{ itemType: "TRAVEL_TICKET", fareComponent: ["BASE", "TAX"] }],
    selectedPaymentSources: [{ paymentSourceId: cardId, amount: totalOf(agreed) }],
  };
  const book = () =>
    api("/v2/hotel/create-pnr", {
      bookingKey,
      tripData: { tripId: { id: tripId } },
      travelers: [{ travelerId: { id }, name: personalInfo?.name, email, phoneNumber: {} }],
      bookingContact: { emailAddress: email },
      bookingPaymentDetails: { bookingTravelerPaymentDetails: [{ selectedFormOfPayments: [payment] }] },
    });
  return { price, book };
}
