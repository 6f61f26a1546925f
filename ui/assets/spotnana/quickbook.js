// Booking in one step and acting on a booking, by the sandbox's own routes. The server makes up what is left out.
import { actionButton, actionForm } from "../action.js";
import { h } from "../dom.js";
import { navigate } from "./navigation.js";
import { api } from "./session.js";
import { field } from "./shop.js";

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
  if (!signal.aborted || location.pathname.endsWith(tripId)) await navigate(`/trips/${encodeURIComponent(tripId)}`);
}

/**
 * A button for each kind.
 * @param {string} [tripId] The trip to book into. The booking takes the trip's dates and place.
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
export function bookingActions({ pnrId, kind, actions }) {
  /** @type {Record<string, string>} The traveller does not take these actions, so their labels say who does. */
  const thirdPartyLabels = { decline: "Card is declined", reschedule: "Airline reschedules" };
  if (kind === "air") thirdPartyLabels.cancel = "Airline cancels";
  const page = location.pathname;
  // A refusal often means that the booking has changed elsewhere, so the trip is drawn again either way.
  const redraw = () => location.pathname === page && navigate(page);
  const buttons = actions.map((action) =>
    actionButton(thirdPartyLabels[action] ?? action[0].toUpperCase() + action.slice(1), () =>
      api(`/sandbox/bookings/${encodeURIComponent(pnrId)}/${action}`, {}).finally(redraw),
    ),
  );
  return h("div", { class: "row actions" }, buttons);
}

/**
 * A kind's page: its search, and until that is used, a form that books in one step.
 * @param {keyof typeof KINDS} kind
 * @param {HTMLElement[]} [search] The search form, followed by what it found.
 * @returns {HTMLElement[]}
 */
export function bookingPage(kind, search = []) {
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
