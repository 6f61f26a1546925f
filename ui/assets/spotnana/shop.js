// What the Flights and Hotels pages share. They search and book by Spotnana's own routes, and keep each step in the URL.
import { actionForm } from "../action.js";
import { money } from "../booking.js";
import { errorBox, Refusal } from "../client.js";
import { fill, focusNear, h } from "../dom.js";
import { parameter, query } from "../url.js";
import { navigate } from "./navigation.js";
import { api } from "./session.js";

/** @import { Attributes, Child } from "../dom.js" */

/**
 * @typedef {{amount: number, currencyCode: string}} Money
 * @typedef {{base: Money, tax: Money}} Fare
 * @typedef {{ruleResultInfos?: {violationInfos?: {predicateString?: string}[], actions?: {preventBooking?: object}[]}[]}} PolicyResult
 */

/**
 * @param {Fare} fare
 * @returns {Money} the fare with its tax. No currency has more than three decimals, so rounding to three
 *   removes the floating-point error.
 */
export function totalOf({ base, tax }) {
  return { amount: Math.round((base.amount + tax.amount) * 1000) / 1000, currencyCode: base.currencyCode };
}

/** @param {Fare} price */
const priceText = (price) => money(totalOf(price).amount, price.base.currencyCode);

/**
 * @param {string} label
 * @param {string} name
 * @param {Attributes} attributes
 * @returns {HTMLElement}
 */
export function field(label, name, attributes) {
  return h("label", {}, label, h("input", { name, autocomplete: "off", ...attributes }));
}

/**
 * A field that starts with the value which the URL has for it.
 * @type {typeof field}
 */
export function urlField(label, name, attributes) {
  return field(label, name, { value: parameter(name), ...attributes });
}

/**
 * A page's search form, and the step that its URL asks for. If that step fails, the form stays.
 * @param {string} verb
 * @param {HTMLElement[]} fields
 * @param {false | (() => Promise<HTMLElement[]>)} drawStep false before the first search
 * @returns {Promise<HTMLElement[]>}
 */
export async function searchPage(verb, fields, drawStep) {
  const path = location.pathname;
  const form = actionForm(verb, h("div", { class: "order" }, fields), (values) => navigate(path + query(values)), {
    style: "card stack",
    restarts: true,
  });
  return [form, ...(drawStep ? await drawStep().catch((error) => [errorBox(error)]) : [])];
}

/**
 * @param {string} text An airport's code, or the name of an airport or a city.
 * @returns {Promise<string>} the code of the airport that fits best
 */
export async function airportFor(text) {
  /** @type {{airports?: {airportCode: string}[]}} */
  const { airports } = await api(`/v2/air-autocomplete${query({ query: text })}`);
  if (airports?.length) return airports[0].airportCode;
  throw new Refusal(
    "not_found",
    `No airport or city that the sandbox knows is called “${text}”. Try a code, such as LIS.`,
  );
}

/**
 * @param {PolicyResult} [policy]
 * @returns {Child} what the traveller's policy has against an offer
 */
function policyNote(policy) {
  const results = policy?.ruleResultInfos ?? [];
  const reasons = results
    .flatMap(({ violationInfos }) => violationInfos ?? [])
    .map(({ predicateString }) => predicateString);
  const prevented = results.some(({ actions }) => actions?.some(({ preventBooking }) => preventBooking));
  const badge = h(
    "span",
    { class: prevented ? "badge bad" : "badge warn" },
    prevented ? "not allowed" : "out of policy",
  );
  return (prevented || reasons.length > 0) && h("p", {}, badge, ` ${reasons.join(" ")}`);
}

/**
 * @typedef {object} Offer
 * @property {Child} title A link, where there is a next step.
 * @property {Fare} price
 * @property {string[]} lines
 * @property {PolicyResult} [policy]
 */

/**
 * @param {Offer[]} offers
 * @param {string} [none] What to say if there are none.
 * @returns {HTMLElement}
 */
export function offerList(offers, none) {
  const cards = offers.map(({ title, price, lines, policy }) =>
    h(
      "li",
      { class: "card" },
      h("div", { class: "row spread" }, title, h("strong", {}, priceText(price))),
      lines.map((line) => h("p", { class: "muted" }, line)),
      policyNote(policy),
    ),
  );
  return h("ul", { class: "trips offers" }, cards.length ? cards : h("li", { class: "card muted" }, none));
}

/**
 * @typedef {object} Order What the checkout form gives each step of a booking.
 * @property {Record<string, string>} values The form's values.
 * @property {string} cardId
 * @property {string} tripId
 * @property {Fare} agreed The price that the traveller has seen.
 *
 * @typedef {object} Checkout
 * @property {string} userId
 * @property {string} tripName The name of the trip that is made for the booking.
 * @property {Fare} price
 * @property {HTMLElement[]} [fields] Further fields that the supplier needs.
 * @property {(order: Order) => Promise<{price: Fare, book: () => Promise<unknown>}>} confirmPrice
 */

/**
 * The last step. It books only at a price that the traveller has seen, and then shows the trip.
 * @param {Checkout} checkout
 * @returns {Promise<HTMLElement>}
 */
export async function checkoutForm({ userId, tripName, price, fields = [], confirmPrice }) {
  /** @type {{paymentSourceInfos: {id: string, paymentSource: {card: {label: string, number: string}}}[]}} */
  const { paymentSourceInfos } = await api(`/v2/payment/users/${userId}/payment-sources`);
  const cards = paymentSourceInfos.map(({ id, paymentSource: { card } }) =>
    h("option", { value: id }, `${card.label} ···${card.number.slice(-4)}`),
  );
  let agreed = price;
  let tripId = ""; // kept for a second try, so that each does not leave an empty trip
  const total = h("strong", {}, priceText(agreed));

  /** @type {(values: Record<string, string>, signal: AbortSignal) => Promise<void>} */
  const submit = async (values, signal) => {
    tripId ||= (await api("/v2/trips", { tripName, userId: { id: userId }, registrarId: { id: userId } })).id;
    const confirmed = await confirmPrice({ values, cardId: values.card, tripId, agreed });
    if (priceText(confirmed.price) !== priceText(agreed)) {
      const change = `The price went from ${priceText(agreed)} to ${priceText(confirmed.price)}, so nothing was booked.`;
      agreed = confirmed.price;
      fill(total, priceText(agreed));
      focusNear(total); // so that a held key does not agree to the new price
      throw new Refusal("price_changed", `${change} Press the button again to book at the new price.`);
    }
    await confirmed.book();
    // The trip takes the checkout's place in the history, or Back would offer to book it a second time.
    if (!signal.aborted) await navigate(`/trips/${encodeURIComponent(tripId)}`, { replace: true });
  };
  const payWith = h("label", {}, "Pay with", h("select", { name: "card" }, cards));
  return actionForm(
    "Confirm and book",
    [h("div", { class: "order" }, payWith, fields), h("p", {}, "Total: ", total)],
    submit,
    {
      style: "card stack",
    },
  );
}
