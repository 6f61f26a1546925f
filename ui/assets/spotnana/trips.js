// The pages of trips and their bookings.

import { dateRange, moneyFacts, stateBadge } from "../booking.js";
import { facts, h } from "../dom.js";
import { pageNumber } from "../url.js";
import { link } from "./navigation.js";
import { bookButtons, bookingActions } from "./quickbook.js";
import { api } from "./session.js";

/** @import { Booking } from "../booking.js" */

/**
 * @typedef {{iso8601: string}} DateTime
 * @typedef {{tripId: string, tripName: string, tripStatus?: string, startDate?: DateTime, endDate?: DateTime}} Trip
 */

/**
 * @param {import("../dom.js").Child} title
 * @param {string | undefined} status
 * @param {string[]} lines
 * @returns {HTMLElement}
 */
function card(title, status, lines) {
  return h(
    "li",
    { class: "card" },
    h("div", { class: "row spread" }, title, stateBadge(status)),
    lines.map((line) => h("p", { class: "muted" }, line)),
  );
}

const PAGE_SIZE = 100;

/**
 * Spotnana lists trips oldest first, and cannot sort them by age. So pages are counted from the end.
 * @param {string} userId
 * @param {number} wanted The page, from 1. One past the last gives the last.
 * @returns {Promise<{trips: Trip[], total: number, page: number}>} trips has the newest first
 */
async function newestTrips(userId, wanted) {
  /** @type {(offset: number, limit: number) => Promise<{tripSummaries: Trip[], paginationResponseParams: {totalNumResults: number}}>} */
  const list = (offset, limit) => api(`/v3/trips/users/${userId}/list`, { paginationRequestParams: { offset, limit } });
  const oldest = await list(0, PAGE_SIZE);
  const total = oldest.paginationResponseParams?.totalNumResults ?? 0;
  if (total <= PAGE_SIZE) return { trips: oldest.tripSummaries.reverse(), total, page: 1 };
  const page = Math.min(wanted, Math.ceil(total / PAGE_SIZE));
  const end = total - (page - 1) * PAGE_SIZE;
  const { tripSummaries } = await list(Math.max(0, end - PAGE_SIZE), Math.min(end, PAGE_SIZE));
  return { trips: tripSummaries.reverse(), total, page };
}

/**
 * @param {string} userId
 * @returns {Promise<HTMLElement[]>}
 */
export async function tripList(userId) {
  const { trips, total, page } = await newestTrips(userId, pageNumber());
  const cards = trips.map((trip) =>
    card(link(`/trips/${encodeURIComponent(trip.tripId)}`, trip.tripName), trip.tripStatus, [
      dateRange({ start: trip.startDate?.iso8601, end: trip.endDate?.iso8601 }),
    ]),
  );
  const skipped = (page - 1) * PAGE_SIZE;
  const pager = () =>
    h(
      "p",
      { class: "row spread" },
      `${skipped + 1}–${skipped + trips.length} of ${total}, the newest first`,
      page > 1 && link(`/trips?page=${page - 1}`, "Newer trips"),
      skipped + trips.length < total && link(`/trips?page=${page + 1}`, "Older trips"),
    );
  const list = h("ul", { class: "trips" }, cards.length ? cards : h("li", { class: "card muted" }, "No trips yet."));
  return [h("h2", {}, "Your trips"), bookButtons(), ...(total > PAGE_SIZE ? [pager(), list, pager()] : [list])];
}

/**
 * @param {any} pnr A booking is kept as it was given, so any part may be missing.
 * @param {Booking} booking
 * @returns {string[]}
 */
function itinerary({ airPnr }, { start, end }) {
  /** @type {any[]} */
  const flights = airPnr?.legs?.flatMap((/** @type {any} */ leg) => leg.flights ?? []) ?? [];
  if (!flights.length) return [dateRange({ start, end })];
  return flights.map(({ marketing, origin, destination, departureDateTime, flightStatus }) => {
    const departure = dateRange({ start: departureDateTime?.iso8601 });
    const line = `${marketing?.airlineCode} ${marketing?.num} · ${origin} to ${destination} · ${departure}`;
    return flightStatus?.startsWith("CANCELLED") ? `${line} · cancelled` : line;
  });
}

/**
 * @param {any} pnr
 * @param {Booking} booking
 * @returns {HTMLElement}
 */
function bookingCard(pnr, booking) {
  const details = facts([...moneyFacts(booking), ["PNR", booking.pnrId]]);
  const drawn = card(h("strong", {}, booking.title), booking.status, itinerary(pnr, booking));
  drawn.append(details, bookingActions(booking));
  return drawn;
}

/**
 * @param {string} tripId
 * @returns {Promise<HTMLElement[]>}
 */
export async function tripDetail(tripId) {
  /** @type {{basicTripInfo: Trip, pnrs: {pnrId: string, data: object}[]}} */
  const { basicTripInfo, pnrs } = await api(`/v3/trips/${tripId}/detail`);
  /** @type {{bookings: Booking[]}} */
  const { bookings } = await api(`/sandbox/trips/${tripId}/bookings`);
  const cards = bookings.map((one) => bookingCard(pnrs.find(({ pnrId }) => pnrId === one.pnrId)?.data ?? {}, one));
  return [
    h("h2", {}, basicTripInfo.tripName),
    h("ul", { class: "trips" }, cards.length ? cards : h("li", { class: "card muted" }, "Nothing is booked yet.")),
    bookButtons(basicTripInfo.tripId),
    link("/trips", "All trips"),
  ];
}
