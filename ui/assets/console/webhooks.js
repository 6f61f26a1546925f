// The webhooks page: each delivery with its tries.

import { facts, h } from "../dom.js";
import { query } from "../url.js";
import { refusalBadge, ruleBadge } from "./badges.js";
import { controlButton, copyable, emptyState, tabs } from "./components.js";
import { control } from "./control.js";
import { jsonBlock, recordLink } from "./data.js";
import { dayAndTime, duration, fullTime, timeOfDay } from "./format.js";
import { listPage } from "./list.js";
import { pane } from "./pane.js";

/** @import { Child } from "../dom.js" */

/**
 * @typedef {object} Try
 * @property {string} time
 * @property {number} status 0 if there was no reply.
 * @property {number} durationMs
 * @property {string} [reason]
 * @property {string} [hint]
 * @property {string} [rule]
 * @property {number} [requestId]
 *
 * @typedef {object} Delivery
 * @property {string} id
 * @property {string} subscription Its key, or else its id.
 * @property {string} [subscriptionName]
 * @property {string} [url] It is missing if the subscription is gone.
 * @property {string} [rule] The rule that made Spotnana misdeliver it.
 * @property {string} event
 * @property {string} operation
 * @property {string} time
 * @property {string} [userId]
 * @property {string} [user]
 * @property {string} [pnrId]
 * @property {string} state
 * @property {string} [nextTry]
 * @property {string} [tryingSince] It is set while a try waits for its reply.
 * @property {number} tryCount
 * @property {Try[]} tries The latest tries, oldest first.
 * @property {unknown} [body]
 */

/** @type {[string, string][]} */
export const TABS = [
  ["/webhooks", "Deliveries"],
  ["/webhooks/subscriptions", "Subscriptions"],
];
const STATES = ["pending", "retrying", "delivered", "held", "dropped"];
const EVENTS = ["PNR_V3", "TRAVELER_V2", "TRIP_DETAILS_V3", "SERVICE_CHARGE"];

/** @returns {HTMLElement} */
export function noSubscription() {
  return emptyState(
    "No subscription yet, so nothing is sent.",
    controlButton("Subscribe the fake partner", () => control("layers", "POST", { name: "webhooks" })),
    " or add your own receiver, under ",
    h("code", {}, "world.webhooks"),
    " in the scenario or with ",
    h("code", {}, "POST /v3/webhooks/subscriptions"),
    ".",
  );
}

/**
 * @param {Delivery} delivery
 * @returns {HTMLElement}
 */
function deliveryBadge({ state }) {
  if (state === "retrying" || state === "held") return refusalBadge(state);
  return h("span", { class: state === "delivered" ? "badge good" : "badge" }, state);
}

/**
 * @param {Try} attempt
 * @param {number} number
 * @returns {HTMLElement}
 */
function drawTry({ time, status, durationMs, reason, hint, rule, requestId }, number) {
  return h(
    "li",
    { class: "stack side" },
    h(
      "div",
      { class: "row" },
      requestId ? h("a", { href: `/requests/${requestId}` }, `Try ${number}`) : `Try ${number}`,
      h("span", { class: status === 200 ? "badge good" : "badge bad" }, status || "no reply"),
      h("span", { class: "muted" }, fullTime(time), ` · ${duration(durationMs)}`),
      ruleBadge(rule),
    ),
    !!hint && h("p", {}, h("code", { class: "reason" }, reason), " ", hint),
  );
}

/**
 * Moves the clock forward to a time, unless that time has passed while the page was shown.
 * @param {string} time
 */
async function advanceClockTo(time) {
  const { now } = await control("clock");
  if (new Date(time) >= new Date(now)) await control("clock", "POST", { set: time });
}

/**
 * @param {Delivery} delivery
 * @returns {Child}
 */
function drawDelivery(delivery) {
  const { id, nextTry, tryingSince, tries, tryCount, userId, pnrId } = delivery;
  const first = tryCount - tries.length + 1;
  // A hint is given once for a run of tries that failed alike.
  const drawn = tries.map((one, i) => drawTry(one.hint === tries[i + 1]?.hint ? { ...one, hint: "" } : one, first + i));
  return [
    h("h2", { class: "row" }, delivery.operation, deliveryBadge(delivery)),
    h(
      "div",
      { class: "row" },
      controlButton("Send again", () => control(`webhooks/${id}/resend`, "POST")),
      !!nextTry && !tryingSince && controlButton("Move the clock to the next try", () => advanceClockTo(nextTry)),
    ),
    facts([
      ["Next try", !!nextTry && !tryingSince && [fullTime(nextTry), " by the sandbox's clock"]],
      ["Event", [delivery.event, ", ", fullTime(delivery.time)]],
      ["Subscription", delivery.subscriptionName || delivery.subscription],
      ["URL", !!delivery.url && h("code", {}, delivery.url)],
      ["Rule", delivery.rule],
      ["User", !!userId && recordLink("users", userId, delivery.user ?? "")],
      ["Booking", !!pnrId && recordLink("bookings", pnrId, pnrId)],
      ["Id", copyable(id)],
    ]),
    !!tryingSince &&
      h("p", { class: "note" }, "Trying since ", fullTime(tryingSince), ". The receiver has not answered yet."),
    tryCount ? h("h3", {}, `Tries (${tryCount}), the latest first`) : !tryingSince && h("h3", {}, "Not tried yet"),
    drawn.length > 0 && h("ul", { class: "entries" }, drawn.reverse()),
    jsonBlock("Body", delivery.body),
  ];
}

/** @returns {import("./types.js").Page} */
export function deliveriesPage() {
  let subscribed = false;
  /** @type {import("./list.js").List<Delivery>} */
  const list = {
    title: "Webhook deliveries",
    path: "/webhooks",
    noun: "delivery",
    topics: ["webhooks", "scenario", "data"],
    newestFirst: true,
    above: tabs("Webhooks", TABS, "/webhooks"),
    filters: [
      { kind: "search", name: "q", label: "Search deliveries" },
      { kind: "select", name: "state", label: "State", options: STATES.map((state) => [state, state]) },
      { kind: "select", name: "event", label: "Event", options: EVENTS.map((event) => [event, event]) },
      { kind: "chip", name: "subscription", label: "Subscription" },
      { kind: "chip", name: "operation", label: "Operation" },
      { kind: "chip", name: "pnrId", label: "Booking" },
    ],
    async load({ q, ...filters }, { start, limit }) {
      const { deliveries, total, dropped } = await control(
        `webhooks${query({ ...filters, search: q, offset: start, limit })}`,
      );
      if (!total) subscribed = (await control("webhooks/subscriptions")).subscriptions.length > 0;
      return { items: deliveries, total, dropped };
    },
    keyOf: (delivery) => delivery.id,
    columns: [
      { name: "Time", style: "when", cell: (delivery) => timeOfDay(delivery.time) },
      { name: "State", style: "short", cell: deliveryBadge },
      {
        name: "Event",
        style: "main",
        cell: ({ operation, event, rule }) => [
          h("code", { class: "clip" }, operation, h("span", { class: "muted" }, ` ${event}`)),
          ruleBadge(rule),
        ],
      },
      { name: "User", style: "who", cell: (delivery) => delivery.user },
      { name: "PNR", style: "short", cell: (delivery) => delivery.pnrId },
      { name: "Subscription", style: "who minor", cell: (one) => one.subscriptionName || one.subscription },
      { name: "Tries", style: "number", cell: ({ tryCount }) => (tryCount === 1 ? "1 try" : `${tryCount} tries`) },
      {
        name: "Next try",
        style: "next",
        cell: ({ nextTry, tryingSince }) =>
          tryingSince ? ["trying since ", timeOfDay(tryingSince)] : !!nextTry && dayAndTime(nextTry),
      },
    ],
    whenEmpty: () =>
      subscribed
        ? emptyState(
            "No deliveries yet.",
            h("a", { href: "/data/users" }, "Choose a user"),
            " and book, or change a record by API.",
          )
        : noSubscription(),
    pane: pane({
      read: (id) => control(`webhooks/${encodeURIComponent(id)}`),
      draw: drawDelivery,
      gone: "That delivery is gone.",
      version: (row) => row,
    }),
  };
  return listPage(list);
}
