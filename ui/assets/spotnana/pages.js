// The signed-in pages. All that they show comes from the API, with the user's token.
import { actionButton } from "../action.js";
import { errorBox, Refusal } from "../client.js";
import { byId, facts, fill, h } from "../dom.js";
import { parameter } from "../url.js";
import { approvalList, approvalPage } from "./approvals.js";
import { flightSearch } from "./flights.js";
import { hotelSearch } from "./hotels.js";
import { link } from "./navigation.js";
import { bookingPage } from "./quickbook.js";
import { api, currentSession, settings, signOut } from "./session.js";
import { tripDetail, tripList } from "./trips.js";

/** @typedef {{user: any, userId: string, id: string}} View id is the last segment of the path */

/** @type {Record<string, (view: View) => HTMLElement[] | Promise<HTMLElement[]>>} */
const pages = {
  "/": ({ userId }) => tripList(userId),
  "/trips": ({ userId }) => tripList(userId),
  "/trips/{tripId}": ({ id }) => tripDetail(id),
  "/flights": async ({ userId }) => bookingPage("air", await flightSearch(userId)),
  "/hotels": async ({ user }) => bookingPage("hotel", await hotelSearch(user)),
  "/cars": () => bookingPage("car"),
  "/approvals": ({ userId }) => approvalList(userId),
  "/approvals/{approvalId}": ({ id }) => approvalPage(id),
  "/profile": ({ user }) => [h("h2", {}, "Your profile"), details(user), ...creditCards()],
  "/profile/payment": () => [h("h2", {}, "Payment"), ...creditCards()],
};

/** @param {any} user */
function details({ id, externalId, persona }) {
  const known = facts([
    ["User id", id],
    ["External id", externalId],
    ["Persona", persona],
  ]);
  return h("div", { class: "card" }, known);
}

/** @returns {HTMLElement[]} */
function creditCards() {
  if (settings.embed && parameter("showCreditCards") !== "true") {
    return [h("p", { class: "card muted" }, "Card management is hidden. Add showCreditCards=true to the frame's URL.")];
  }
  const note = h(
    "p",
    { class: "muted" },
    "This is where they are managed. In the sandbox, cards are saved by the payment sources API.",
  );
  return [h("section", { id: "cards", class: "card stack" }, h("h3", {}, "Credit cards"), note)];
}

/** @param {string} path */
function notFound(path) {
  const hint = `The sandbox has no page at ${path}. It has ${settings.pages.join(", ")}.`;
  return [h("h2", {}, "Page not found"), errorBox(new Refusal("unknown_route", hint))];
}

function menu() {
  const names = {
    "/trips": "Trips",
    "/flights": "Flights",
    "/hotels": "Hotels",
    "/cars": "Cars",
    "/approvals": "Approvals",
    "/profile": "Profile",
  };
  const links = Object.entries(names).map(([path, name]) => link(path, name));
  return h("nav", { class: "row menu", "aria-label": "Pages" }, links);
}

/** @param {string} [email] */
function showAccount(email) {
  fill(
    byId("account"),
    !!email && h("span", { id: "signed-in" }, email),
    !settings.embed && actionButton("Sign out", signOut),
  );
}

/** Counts the calls of showSignedIn, so that a slow one does not draw over a later one. */
let latestTurn = 0;

/**
 * Shows who is signed in, and the page that the path names.
 * @param {unknown} [notice] A refusal to show above them.
 */
export async function showSignedIn(notice) {
  const turn = ++latestTurn;
  byId("view").ariaBusy = "true";
  await drawSignedIn(notice, () => turn !== latestTurn || !currentSession());
  if (turn === latestTurn) byId("view").ariaBusy = null;
}

/**
 * @param {unknown} notice
 * @param {() => boolean} outdated
 */
async function drawSignedIn(notice, outdated) {
  const userId = currentSession()?.userId ?? "";
  let user;
  try {
    user = await api(`/v2/users/${userId}`);
  } catch (error) {
    if (outdated()) return;
    showAccount();
    fill(byId("view"), h("div", { class: "stack" }, menu(), errorBox(error)));
    return;
  }
  const path = location.pathname.replace(/(.)\/+$/, "$1");
  const page = path
    .replace(/^\/trips\/[^/]+$/, "/trips/{tripId}")
    .replace(/^\/approvals\/[^/]+$/, "/approvals/{approvalId}");
  const draw = async () => (pages[page] ?? (() => notFound(path)))({ user, userId, id: path.split("/").pop() ?? "" });
  const content = await draw().catch((error) => [errorBox(error)]);
  if (outdated()) return;

  const { name, email: personal } = user.personalInfo ?? {};
  const email = user.businessInfo?.email ?? personal;
  const profile = facts([
    ["Email", email],
    ["Organization", user.businessInfo?.organizationRef?.name],
    ["Page", location.pathname],
  ]);
  const title = h("h1", {}, [...new Set([name?.given, name?.family1])].join(" ").trim() || email);
  const heading = h("div", { class: "card stack" }, title, profile);
  showAccount(email);
  const attributes = { class: "stack", "data-page": page in pages ? page : "unknown" };
  fill(byId("view"), h("div", attributes, menu(), !!notice && errorBox(notice), heading, content));
}
