// The signed-in pages. All that they show comes through the gate.
import { problem, refusalOf } from "../client.js";
import { byId, facts, fill, h } from "../dom.js";
import { api, current, forget, settings, signOut } from "./session.js";
import { askEmail } from "./signin.js";

/**
 * @typedef {{iso8601: string}} When
 * @typedef {{tripId: string, tripName: string, tripStatus?: string, startDate?: When, endDate?: When}} Trip
 */

/**
 * A link that stays within the page, since a frame may have nowhere to keep its token.
 * @param {string} path
 * @param {string} text
 * @returns {HTMLElement}
 */
function link(path, text) {
  /** @param {Event} event */
  const click = (event) => {
    event.preventDefault();
    history.pushState(null, "", path);
    showSignedIn();
  };
  return h("a", { href: path, click }, text);
}

/**
 * @param {When} [from]
 * @param {When} [to]
 * @returns {string}
 */
function span(from, to) {
  return [from, to].flatMap((when) => when?.iso8601.replace("T", " ") ?? []).join(" to ");
}

/**
 * @param {import("../dom.js").Child} title
 * @param {string | undefined} status
 * @param {string[]} lines
 * @returns {HTMLElement}
 */
function card(title, status, lines) {
  const word = status?.replace("_STATUS", "").toLowerCase();
  const badge = word && h("span", { class: word === "confirmed" ? "badge good" : "badge" }, word);
  return h(
    "li",
    { class: "card" },
    h("div", { class: "row spread" }, title, badge),
    lines.map((line) => h("p", { class: "muted" }, line)),
  );
}

/**
 * @param {string} userId
 * @returns {Promise<HTMLElement[]>}
 */
async function tripList(userId) {
  /** @type {{tripSummaries: Trip[]}} */
  const { tripSummaries } = await api(`/v3/trips/users/${userId}/list`, { paginationRequestParams: { offset: 0, limit: 100 } });
  const cards = tripSummaries.map((trip) =>
    card(link(`/trips/${encodeURIComponent(trip.tripId)}`, trip.tripName), trip.tripStatus, [span(trip.startDate, trip.endDate)]),
  );
  return [
    h("h2", {}, "Your trips"),
    h("ul", { class: "trips" }, cards.length ? cards : h("li", { class: "card muted" }, "No trips yet. Create one with POST /v2/trips.")),
  ];
}

/**
 * @param {any} pnr A booking is kept as it was given, so any part may be missing.
 * @returns {HTMLElement}
 */
function booking({ airPnr, hotelPnr, bookingStatus, pnrId }) {
  /** @type {any[]} */
  const flights = airPnr?.legs?.flatMap((/** @type {any} */ leg) => leg.flights ?? []) ?? [];
  const lines = flights.map(
    (f) => `${f.marketing?.airlineCode} ${f.marketing?.num} · ${f.origin} to ${f.destination} · ${span(f.departureDateTime)}`,
  );
  if (hotelPnr) lines.push(`${hotelPnr.hotelInfo?.name} · ${span(hotelPnr.checkInDateTime, hotelPnr.checkOutDateTime)}`);
  return card(h("strong", {}, airPnr ? "Flights" : hotelPnr ? "Hotel" : `Booking ${pnrId}`), bookingStatus, lines);
}

/**
 * @param {string} tripId
 * @returns {Promise<HTMLElement[]>}
 */
async function tripDetail(tripId) {
  /** @type {{basicTripInfo: Trip, pnrs: {data: object}[]}} */
  const { basicTripInfo, pnrs } = await api(`/v3/trips/${tripId}/detail`);
  const cards = pnrs.map((pnr) => booking(pnr.data));
  return [
    h("h2", {}, basicTripInfo.tripName),
    h("ul", { class: "trips" }, cards.length ? cards : h("li", { class: "card muted" }, "Nothing is booked yet.")),
  ];
}

/**
 * Shows the profile, and the trip or trips that the path names.
 * @param {unknown} [notice] A refusal to show above them.
 */
export async function showSignedIn(notice) {
  const userId = current()?.userId ?? "";
  let user;
  try {
    user = await api(`/v2/users/${userId}`);
  } catch (error) {
    const ended = /^(token|refresh)_/.test(refusalOf(error).reason);
    if (ended) forget();
    if (ended && !settings.embed) askEmail(error);
    else fill(byId("view"), problem(error));
    return;
  }
  const { name, email: personal } = user.personalInfo ?? {};
  const email = user.businessInfo?.email ?? personal;
  const tripId = location.pathname.match(/^\/trips\/([^/]+)/)?.[1];
  const content = await (tripId ? tripDetail(tripId) : tripList(userId)).catch((error) => [problem(error), h("ul", { class: "trips" })]);
  const leave = h("button", { type: "button", class: "small", click: () => signOut().then(() => askEmail()) }, "Sign out");
  const profile = facts([
    ["Email", email],
    ["Organization", user.businessInfo?.organizationRef?.name],
    ["Page", location.pathname],
  ]);
  const title = h("h1", {}, [...new Set([name?.given, name?.family1])].join(" ").trim() || email);
  fill(byId("account"), h("span", { id: "signed-in" }, email), !settings.embed && leave);
  fill(
    byId("view"),
    h(
      "div",
      { class: "stack" },
      !!notice && problem(notice),
      h("div", { class: "card stack" }, title, profile),
      content,
      !!tripId && link("/trips", "All trips"),
    ),
  );
}
