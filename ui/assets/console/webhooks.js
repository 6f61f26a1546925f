// The webhooks page: each delivery with its tries, and the subscriptions.

import { query } from "../address.js";
import { facts, h } from "../dom.js";
import { jsonBlock, recordLink } from "./data.js";
import { dialog } from "./form.js";
import { listPage } from "./list.js";
import { pane } from "./pane.js";
import { action, control, empty, link, region, tabs, tag, value } from "./parts.js";
import { refusalBadge, ruleBadge } from "./verdict.js";
import { count, duration, moment, timeOfDay } from "./words.js";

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
 * @property {string} [url] Unless the subscription is gone.
 * @property {string} [rule] That made Spotnana misbehave with it.
 * @property {string} event
 * @property {string} operation
 * @property {string} time
 * @property {string} [userId]
 * @property {string} [user]
 * @property {string} [pnrId]
 * @property {string} state
 * @property {string} [nextTry]
 * @property {number} tryCount
 * @property {Try[]} tries The latest, oldest first.
 * @property {unknown} [body]
 *
 * @typedef {object} Subscription
 * @property {string} id
 * @property {string} [key]
 * @property {string} name
 * @property {string} subscriber
 * @property {string} url
 * @property {boolean} fake
 * @property {string[]} events
 * @property {boolean} active
 * @property {string} auth
 * @property {number} secrets
 * @property {number} pending
 * @property {number} held
 */

/** @type {[string, string][]} */
const TABS = [
  ["/webhooks", "Deliveries"],
  ["/webhooks/subscriptions", "Subscriptions"],
];
const STATES = ["pending", "retrying", "delivered", "held", "dropped"];
const EVENTS = ["PNR_V3", "TRAVELER_V2", "TRIP_DETAILS_V3", "SERVICE_CHARGE"];

/** @returns {HTMLElement} */
function noSubscription() {
  return empty(
    "No subscription yet, so nothing is sent.",
    action("Subscribe the fake partner", () => control("layers", "POST", { name: "webhooks" })),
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
function stateOf({ state }) {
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
      h("span", { class: "muted" }, moment(time), ` · ${duration(durationMs)}`),
      ruleBadge(rule),
    ),
    !!hint && h("p", {}, h("code", { class: "reason" }, reason), " ", hint),
  );
}

/** @param {string} time If it has come while the page was shown, the clock is not put back. */
async function moveClockOn(time) {
  const { now } = await control("clock");
  if (new Date(time) >= new Date(now)) await control("clock", "POST", { set: time });
}

/**
 * @param {Delivery} delivery
 * @returns {Child}
 */
function drawDelivery(delivery) {
  const { id, nextTry, tries, tryCount, userId, pnrId } = delivery;
  const first = tryCount - tries.length + 1;
  // A hint is given once for a run of tries that failed alike.
  const drawn = tries.map((one, i) => drawTry(one.hint === tries[i + 1]?.hint ? { ...one, hint: "" } : one, first + i));
  return [
    h("h2", { class: "row" }, delivery.operation, stateOf(delivery)),
    h(
      "div",
      { class: "row" },
      action("Send again", () => control(`webhooks/${id}/resend`, "POST")),
      !!nextTry && action("Move the clock to the next try", () => moveClockOn(nextTry)),
    ),
    facts([
      ["Next try", !!nextTry && [moment(nextTry), " by the sandbox's clock"]],
      ["Event", [delivery.event, ", ", moment(delivery.time)]],
      ["Subscription", delivery.subscriptionName || delivery.subscription],
      ["URL", !!delivery.url && h("code", {}, delivery.url)],
      ["Rule", delivery.rule],
      ["User", !!userId && recordLink("users", userId, delivery.user ?? "")],
      ["Booking", !!pnrId && recordLink("bookings", pnrId, pnrId)],
      ["Id", value(id)],
    ]),
    h("h3", {}, tryCount ? `Tries (${tryCount}), the latest first` : "Not tried yet"),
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
      { kind: "select", name: "state", label: "State", options: STATES.map((state) => [state, state]) },
      { kind: "select", name: "event", label: "Event", options: EVENTS.map((event) => [event, event]) },
      { kind: "chip", name: "subscription", label: "Subscription" },
      { kind: "chip", name: "operation", label: "Operation" },
      { kind: "chip", name: "pnrId", label: "Booking" },
    ],
    async load(filters, { start, limit }) {
      const { deliveries, total, dropped } = await control(`webhooks${query({ ...filters, offset: start, limit })}`);
      if (!total) subscribed = (await control("webhooks/subscriptions")).subscriptions.length > 0;
      return { items: deliveries, total, dropped };
    },
    keyOf: (delivery) => delivery.id,
    columns: [
      { name: "Time", style: "when", cell: (delivery) => timeOfDay(delivery.time) },
      { name: "State", style: "stage", cell: stateOf },
      {
        name: "Event",
        style: "main",
        cell: ({ operation, event, rule }) => [
          h("code", { class: "clip" }, operation, h("span", { class: "muted" }, ` ${event}`)),
          ruleBadge(rule),
        ],
      },
      { name: "User", style: "who", cell: (delivery) => delivery.user },
      { name: "PNR", style: "stage", cell: (delivery) => delivery.pnrId },
      { name: "Subscription", style: "who minor", cell: (one) => one.subscriptionName || one.subscription },
      { name: "Tries", style: "number", cell: ({ tryCount }) => (tryCount === 1 ? "1 try" : `${tryCount} tries`) },
      { name: "Next try", style: "when next", cell: ({ nextTry }) => !!nextTry && timeOfDay(nextTry) },
    ],
    nothing: () =>
      subscribed
        ? empty(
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

/**
 * @param {Subscription} subscription
 * @param {boolean} dropOld
 */
async function rotate({ id, key, name }, dropOld) {
  const { secret } = await control(`webhooks/subscriptions/${id}/rotate`, "POST", { dropOld });
  const effect = dropOld
    ? "It alone signs deliveries."
    : "Deliveries carry two signatures, by this secret and the one before.";
  const again = key ? "/control/info shows it too." : "It is shown only this once.";
  dialog(`The new secret of ${name}`, h("p", {}, value(secret)), h("p", {}, `${effect} ${again}`));
}

/**
 * @param {Subscription} subscription
 * @returns {HTMLElement}
 */
function drawSubscription(subscription) {
  const { id, key, name, pending, held, secrets } = subscription;
  const proofs = [subscription.auth === "oauth" && "an OAuth token", secrets > 0 && count(secrets, "signature")];
  return h(
    "section",
    { class: "card stack" },
    h(
      "h2",
      { class: "row" },
      name || id,
      tag(!subscription.active && "inactive"),
      tag(subscription.fake && "fake partner"),
      held > 0 && refusalBadge(`${held} held`),
    ),
    facts([
      ["URL", value(subscription.url)],
      ["Events", subscription.events.join(", ")],
      ["Subscriber", subscription.subscriber],
      ["Sent with", proofs.filter(Boolean).join(" and ")],
      ["Waiting", pending > 0 && pending],
      ["Id", value(id)],
    ]),
    h(
      "div",
      { class: "row" },
      link("Its deliveries", `/webhooks${query({ subscription: key || id })}`),
      action("Rotate the secret", () => rotate(subscription, false)),
      action("Rotate, and drop the old one", () => rotate(subscription, true)),
    ),
  );
}

/** @returns {import("./types.js").Page} */
export function subscriptionsPage() {
  const MOST = 200;
  const list = h("div", { class: "page slim stack" });
  const show = region(list, (/** @type {Subscription[]} */ all) => [
    ...all.slice(0, MOST).map(drawSubscription),
    all.length > MOST &&
      h("p", { class: "muted" }, `And ${all.length - MOST} more, at /control/webhooks/subscriptions.`),
    !all.length && noSubscription(),
  ]);
  return {
    element: h(
      "div",
      {},
      h("h1", { class: "unseen" }, "Webhook subscriptions"),
      tabs("Webhooks", TABS, "/webhooks/subscriptions"),
      list,
    ),
    topics: ["webhooks", "scenario", "data"],
    refresh: async () => show((await control("webhooks/subscriptions")).subscriptions),
  };
}
