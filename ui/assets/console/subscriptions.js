// The subscriptions of the webhooks page.

import { dialog } from "../dialog.js";
import { facts, h } from "../dom.js";
import { query } from "../url.js";
import { refusalBadge } from "./badges.js";
import { badge, controlButton, copyable, linkButton, redrawOnChange, tabs } from "./components.js";
import { control } from "./control.js";
import { count } from "./format.js";
import { noSubscription, TABS } from "./webhooks.js";

/**
 * @typedef {object} Subscription
 * @property {string} id
 * @property {string} [key]
 * @property {string} name
 * @property {string} subscriber
 * @property {string} url
 * @property {boolean} fake
 * @property {boolean} [standIn] It gets only the events that no other subscription does.
 * @property {string[]} events
 * @property {boolean} active
 * @property {string} auth
 * @property {number} secrets
 * @property {number} pending
 * @property {number} held
 */

const MAX_SUBSCRIPTIONS = 200;

/**
 * @param {Subscription} subscription
 * @param {{dropOld: boolean}} options
 */
async function rotate({ id, key, name }, { dropOld }) {
  const { secret } = await control(`webhooks/subscriptions/${id}/rotate`, "POST", { dropOld });
  const effect = dropOld
    ? "It alone signs deliveries."
    : "Deliveries carry two signatures, by this secret and the one before.";
  const again = key ? "/control/info shows it too." : "It is shown only this once.";
  dialog(`The new secret of ${name}`, h("p", {}, copyable(secret)), h("p", {}, `${effect} ${again}`));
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
      badge(!subscription.active && "inactive"),
      badge(subscription.fake && "fake partner"),
      badge(!!subscription.standIn && "stand-in"),
      held > 0 && refusalBadge(`${held} held`),
    ),
    !!subscription.standIn &&
      h(
        "p",
        { class: "note" },
        "This only stands in: it gets an event only if no subscription of yours hears of that traveller.",
      ),
    facts([
      ["URL", copyable(subscription.url)],
      ["Events", subscription.events.join(", ")],
      ["Subscriber", subscription.subscriber],
      ["Sent with", proofs.filter(Boolean).join(" and ")],
      ["Waiting", pending > 0 && pending],
      ["Id", copyable(id)],
    ]),
    h(
      "div",
      { class: "row" },
      linkButton("Its deliveries", `/webhooks${query({ subscription: key || id })}`),
      controlButton("Rotate the secret", () => rotate(subscription, { dropOld: false })),
      controlButton("Rotate, and drop the old one", () => rotate(subscription, { dropOld: true })),
    ),
  );
}

/** @returns {import("./types.js").Page} */
export function subscriptionsPage() {
  const list = h("div", { class: "page slim stack" });
  const show = redrawOnChange(list, (/** @type {Subscription[]} */ all) => [
    ...all.slice(0, MAX_SUBSCRIPTIONS).map(drawSubscription),
    all.length > MAX_SUBSCRIPTIONS &&
      h("p", { class: "muted" }, `And ${all.length - MAX_SUBSCRIPTIONS} more, at /control/webhooks/subscriptions.`),
    !all.length && noSubscription(),
  ]);
  return {
    element: h(
      "div",
      {},
      h("h1", { class: "visually-hidden" }, "Webhook subscriptions"),
      tabs("Webhooks", TABS, "/webhooks/subscriptions"),
      list,
    ),
    topics: ["webhooks", "scenario", "data"],
    refresh: async () => show((await control("webhooks/subscriptions")).subscriptions),
  };
}
