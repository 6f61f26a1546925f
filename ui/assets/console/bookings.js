// The bookings of the data page, what can be done to them, and the form that makes one.

import { go, query } from "../address.js";
import { facts, h } from "../dom.js";
import { dataPage, dates, jsonBlock, recordLink, stateBadge } from "./data.js";
import { dialog, field, form, select } from "./form.js";
import { action, control, link, say, table, value } from "./parts.js";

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
 *
 * @typedef {object} Life What /control/bookings adds to a row.
 * @property {string} title
 * @property {number} version
 * @property {string} currency
 * @property {number} base
 * @property {number} tax
 * @property {number} fees
 * @property {number} total
 * @property {{number: string, status: string, amount: number}[]} tickets
 * @property {{number: string, type: string, url: string}[]} invoices
 * @property {string[]} actions Those that its state allows.
 */

/**
 * @param {string} route
 * @param {object} [order]
 * @returns {Promise<string>} the booking's id
 */
async function change(route, order) {
  const { pnrId, events } = await control(route, "POST", order);
  say(`Booking ${pnrId}: ${events.join(", ")}`);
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
    for (const ofFlights of [origin, ticket]) ofFlights.toggleAttribute("disabled", kind.value !== "air");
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
  const booking = form("Book it", fields, async ({ amount, serviceFee, ticketed, ...texts }) => {
    const numbers = { amount: amount && Number(amount), serviceFee: serviceFee && Number(serviceFee) };
    const id = await change("bookings", { ...texts, ...numbers, ticketed: ticketed && false, user: userId, tripId });
    go(`/data/bookings/${encodeURIComponent(id)}`);
  });
  dialog(`Book for ${email}`, booking);
}

/**
 * @param {Row & Life} booking
 * @returns {Child}
 */
function drawBooking(booking) {
  const { id, currency, tickets, invoices } = booking;
  /** @type {(amount: number) => string} */
  const money = (amount) =>
    `${amount.toLocaleString("en", { minimumFractionDigits: Number.isInteger(amount) ? 0 : 2 })} ${currency}`;
  const actions = booking.actions.map((name) =>
    action(name[0].toUpperCase() + name.slice(1), () => change(`bookings/${encodeURIComponent(id)}/${name}`)),
  );
  const files = invoices.map(({ number, type, url }) =>
    h(
      "div",
      {},
      /^https?:/.test(url) ? h("a", { href: url, target: "_blank", rel: "noopener" }, number) : number,
      " ",
      stateBadge(type),
    ),
  );
  return [
    h("h2", { class: "row" }, booking.title || id, stateBadge(booking.status)),
    actions.length
      ? h("div", { class: "row actions" }, actions)
      : h("p", { class: "muted" }, "Its state allows no further action."),
    facts([
      ["Id", [value(id), ` version ${booking.version}`]],
      ["Traveller", recordLink("users", booking.userId, booking.user)],
      ["Trip", recordLink("trips", booking.tripId, booking.trip)],
      ["Dates", dates(booking)],
      ["Total", money(booking.total)],
      ["Made of", `${money(booking.base)} fare, ${money(booking.tax)} tax, ${money(booking.fees)} fees`],
      ["Invoices", files.length > 0 && files],
    ]),
    tickets.length > 0 &&
      table(
        ["Ticket", "Status", "Amount"],
        tickets.map(({ number, status, amount }) => [value(number), stateBadge(status), money(amount)]),
      ),
    h("div", {}, link("Its webhooks", `/webhooks${query({ pnrId: id })}`)),
    jsonBlock("As stored", booking.record),
  ];
}

/** @returns {import("./types.js").Page} */
export function bookingsPage() {
  /** @type {import("./rows.js").Column<Row>[]} */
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
    searchesBy: "id, type, status, trip or traveller",
    owners: ["org", "user", "trip"],
    columns,
    more: (id) => control(`bookings/${encodeURIComponent(id)}`),
    draw: drawBooking,
    howToAdd: "Choose a user and book.",
  });
}
