// The bookings of the data page, what can be done to them, and the form that makes one.

import { actionForm } from "../action.js";
import { moneyFacts, stateBadge } from "../booking.js";
import { dialog, toast } from "../dialog.js";
import { facts, h } from "../dom.js";
import { navigate, query } from "../url.js";
import { controlButton, copyable, linkButton } from "./components.js";
import { control } from "./control.js";
import { dataPage, dates, jsonBlock, recordLink } from "./data.js";
import { field, select } from "./form.js";

/** @import { Child } from "../dom.js" */

/**
 * @typedef {object} Row
 * @property {string} id
 * @property {string} type
 * @property {string} status
 * @property {string} start
 * @property {string} end
 * @property {string} tripId
 * @property {string} trip
 * @property {string} userId
 * @property {string} user
 * @property {unknown} [record]
 */

/**
 * @param {string} route
 * @param {object} [order]
 * @returns {Promise<string>} the booking's id
 */
async function changeBooking(route, order) {
  const { pnrId, events } = await control(route, "POST", order);
  toast(`Booking ${pnrId}: ${events?.join(", ") ?? "done"}`);
  return pnrId;
}

/**
 * @param {string} userId
 * @param {string} email
 * @param {string} [tripId] Without it, the booking gets a new trip.
 */
export function openBookingForm(userId, email, tripId) {
  /** @type {(name: string, attributes: import("../dom.js").Attributes) => HTMLElement} */
  const input = (name, attributes) => h("input", { name, autocomplete: "off", ...attributes });
  const money = { type: "number", min: 0, step: "any" };
  const kind = select("kind", [
    ["air", "Flight"],
    ["hotel", "Hotel"],
    ["car", "Car"],
  ]);
  const origin = input("origin", { placeholder: "an airport's code" });
  const ticket = select("ticketed", [
    ["", "Issue it"],
    ["false", "Not yet"],
  ]);
  kind.addEventListener("change", () => {
    for (const flightOnly of [origin, ticket]) flightOnly.toggleAttribute("disabled", kind.value !== "air");
  });
  const fields = h(
    "fieldset",
    {},
    h("legend", {}, "What you leave empty is made up"),
    field("Kind", kind),
    field("From", origin),
    field("To", input("destination", {})),
    field("Start", input("startDate", { type: "date" })),
    field("End", input("endDate", { type: "date" })),
    field("Ticket", ticket),
    field("Amount, with tax", input("amount", money)),
    field("Currency", input("currency", { placeholder: "USD" })),
    field("Service fee", input("serviceFee", money)),
  );
  const booking = actionForm("Book it", fields, async ({ amount, serviceFee, ticketed, ...texts }, signal) => {
    const numbers = { amount: amount && Number(amount), serviceFee: serviceFee && Number(serviceFee) };
    const id = await changeBooking("bookings", {
      ...texts,
      ...numbers,
      ticketed: ticketed && false,
      user: userId,
      tripId,
    });
    if (!signal.aborted && booking.isConnected) await navigate(`/data/bookings/${encodeURIComponent(id)}`);
  });
  dialog(`Book for ${email}`, booking);
}

/**
 * @param {Row & import("../booking.js").Booking} booking
 * @returns {Child}
 */
function drawBooking(booking) {
  const { id } = booking;
  const actions = booking.actions.map((name) =>
    controlButton(name[0].toUpperCase() + name.slice(1), () =>
      changeBooking(`bookings/${encodeURIComponent(id)}/${name}`),
    ),
  );
  return [
    h("h2", { class: "row" }, booking.title || id, stateBadge(booking.status)),
    actions.length
      ? h("div", { class: "row actions" }, actions)
      : h("p", { class: "muted" }, "Its state allows no further action."),
    facts([
      ["Id", [copyable(id), ` version ${booking.version}`]],
      ["Traveller", recordLink("users", booking.userId, booking.user)],
      ["Trip", recordLink("trips", booking.tripId, booking.trip)],
      ["Dates", dates(booking)],
      ...moneyFacts(booking),
    ]),
    h("div", {}, linkButton("Its webhooks", `/webhooks${query({ pnrId: id })}`)),
    jsonBlock("As stored", booking.record),
  ];
}

/** @returns {import("./types.js").Page} */
export function bookingsPage() {
  /** @type {import("./table.js").Column<Row>[]} */
  const columns = [
    {
      name: "Booking",
      style: "main",
      cell: ({ type, id, status }) => [h("span", { class: "clip" }, `${type} ${id}`), stateBadge(status)],
    },
    { name: "Traveller", style: "wide", cell: (booking) => booking.user },
    { name: "Trip", style: "who", cell: (booking) => booking.trip },
    { name: "Dates", style: "dates minor", cell: dates },
  ];
  return dataPage({
    name: "bookings",
    noun: "booking",
    owners: ["org", "user", "trip"],
    columns,
    more: (id) => control(`bookings/${encodeURIComponent(id)}`),
    draw: drawBooking,
    howToAdd: "Choose a user and book.",
  });
}
