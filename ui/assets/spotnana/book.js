// Booking, and acting on a booking. The server makes up what is left out.
import { actionButton, actionForm } from "../action.js";
import { h } from "../dom.js";
import { go } from "./link.js";
import { api } from "./session.js";

/** @import { Booking } from "../booking.js" */

const KINDS = {
  air: { title: "Flights", verb: "Book a flight" },
  hotel: { title: "Hotels", verb: "Book a hotel" },
  car: { title: "Cars", verb: "Book a car" },
};

/**
 * Books, and shows the trip.
 * @param {object} order
 * @param {AbortSignal} signal
 */
async function book(order, signal) {
  /** @type {Booking} */
  const { tripId } = await api("/sandbox/bookings", order);
  if (!signal.aborted || location.pathname.endsWith(tripId)) await go(`/trips/${encodeURIComponent(tripId)}`);
}

/**
 * A button for each kind.
 * @param {string} [tripId] To book into. The booking takes the trip's dates and place.
 * @returns {HTMLElement}
 */
export function bookButtons(tripId) {
  const buttons = Object.entries(KINDS).map(([kind, { verb }]) =>
    actionButton(verb, (signal) => book({ tripId, kind }, signal), { style: "" }),
  );
  return h("div", { class: "row actions" }, buttons);
}

/**
 * @param {Booking} booking
 * @returns {HTMLElement}
 */
export function actionButtons({ pnrId, kind, actions }) {
  /** @type {Record<string, string>} These are not the traveller's doing, so they say whose they are. */
  const others = { decline: "Card is declined", reschedule: "Airline reschedules" };
  if (kind === "air") others.cancel = "Airline cancels";
  const page = location.pathname;
  // A refusal often means that the booking has changed elsewhere, so the trip is drawn again either way.
  const redraw = () => location.pathname === page && go(page);
  const buttons = actions.map((action) =>
    actionButton(others[action] ?? action[0].toUpperCase() + action.slice(1), () =>
      api(`/sandbox/bookings/${encodeURIComponent(pnrId)}/${action}`, {}).finally(redraw),
    ),
  );
  return h("div", { class: "row actions" }, buttons);
}

/**
 * A kind's page: its search, and until that is used, a form that books in one step.
 * @param {keyof typeof KINDS} kind
 * @param {HTMLElement[]} [search]
 * @returns {HTMLElement[]}
 */
export function bookingPage(kind, search = []) {
  /** @type {(label: string, name: string, attributes: import("../dom.js").Attributes) => HTMLElement} */
  const field = (label, name, attributes) => h("label", {}, label, h("input", { name, autocomplete: "off", ...attributes }));
  const byAir = kind === "air";
  const fields = [
    byAir && field("From", "origin", { placeholder: "SFO" }),
    field(byAir ? "To" : "Place", "destination", { placeholder: byAir ? "JFK" : "New York" }),
    field("Start", "startDate", { type: "date" }),
    field("End", "endDate", { type: "date" }),
    field("Price, with tax", "amount", { type: "number", min: 0, step: "any" }),
    field("Currency", "currency", { placeholder: "USD" }),
  ];
  const form = actionForm(
    KINDS[kind].verb,
    [h("p", { class: "muted" }, "What you leave empty is made up."), h("div", { class: "order" }, fields)],
    ({ amount, ...texts }, signal) => book({ ...texts, kind, amount: amount && Number(amount) }, signal),
    { style: "card stack" },
  );
  const [searchForm, ...found] = search;
  const inOneStep = searchForm ? [searchForm, h("h3", {}, "Or book without a search"), form] : [form];
  return [h("h2", {}, KINDS[kind].title), ...(found.length ? search : inOneStep)];
}
