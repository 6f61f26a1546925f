// The trips of the data page.

import { stateBadge } from "../booking.js";
import { facts, h } from "../dom.js";
import { query } from "../url.js";
import { openBookingForm } from "./bookings.js";
import { controlButton, copyable, linkButton } from "./components.js";
import { dataPage, dates, jsonBlock, recordLink } from "./data.js";
import { count, fullTime } from "./format.js";

/**
 * @typedef {object} Trip
 * @property {string} id
 * @property {string} name
 * @property {string} status
 * @property {string} start
 * @property {string} end
 * @property {number} bookings
 * @property {string} updated
 * @property {string} userId
 * @property {string} user
 * @property {string} orgId
 * @property {string} org
 * @property {unknown} [record]
 */

/**
 * @param {Trip} trip
 * @returns {import("../dom.js").Child}
 */
function drawTrip(trip) {
  return [
    h("h2", { class: "row" }, trip.name || trip.id, stateBadge(trip.status)),
    h(
      "div",
      { class: "row" },
      controlButton("Book", () => openBookingForm(trip.userId, trip.user, trip.id), { keepsFocus: true }),
      trip.bookings > 0 &&
        linkButton(`Its ${count(trip.bookings, "booking")}`, `/data/bookings${query({ trip: trip.id })}`),
    ),
    facts([
      ["Id", copyable(trip.id)],
      ["Traveller", recordLink("users", trip.userId, trip.user)],
      ["Org", recordLink("companies", trip.orgId, trip.org)],
      ["Dates", dates(trip)],
      ["Updated", fullTime(trip.updated)],
    ]),
    jsonBlock("As stored", trip.record),
  ];
}

/** @returns {import("./types.js").Page} */
export function tripsPage() {
  /** @type {import("./table.js").Column<Trip>[]} */
  const columns = [
    {
      name: "Trip",
      style: "main",
      cell: (trip) => [h("span", { class: "clip" }, trip.name || trip.id), stateBadge(trip.status)],
    },
    { name: "Traveller", style: "wide", cell: (trip) => trip.user },
    { name: "Dates", style: "dates", cell: dates },
    { name: "Id", style: "caller minor", cell: (trip) => trip.id },
    { name: "Bookings", style: "number", cell: (trip) => trip.bookings || "" },
  ];
  return dataPage({
    name: "trips",
    noun: "trip",
    owners: ["org", "user"],
    columns,
    draw: drawTrip,
    howToAdd: "Choose a user and book, or call POST /v2/trips.",
  });
}
