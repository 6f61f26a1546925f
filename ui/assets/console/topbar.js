// The counts and the status in the console's top bar. Each is read again only when its topic has changed.
import { byId, fill, h } from "../dom.js";
import { control } from "./control.js";
import { count } from "./format.js";

/**
 * @param {number} n
 * @param {string} noun
 * @param {string} [style]
 * @param {string} [sign]
 * @returns {HTMLElement | false}
 */
function counter(n, noun, style = "", sign = "") {
  return n > 0 && h("span", { class: `count ${style}`, title: count(n, noun) }, sign, n.toLocaleString("en"));
}

/** @type {Record<string, () => Promise<unknown>>} The key is a topic of /control/events. */
const REFRESHERS = {
  async mail() {
    fill(byId("mail-count"), counter((await control("mail?limit=0")).total, "mail"));
  },

  async journal() {
    /** @type {[{advice: {warning?: boolean}[]}, {total: number}, {total: number}]} */
    const [{ advice }, refused, warned] = await Promise.all([
      control("advice"),
      control("journal?limit=0&fold=true&refused=true"),
      control("journal?limit=0&fold=true&warned=true"),
    ]);
    fill(
      byId("request-count"),
      counter(refused.total, "refused request", "bad", "✕ "),
      counter(warned.total, "warned request", "warn", "▲ "),
    );
    fill(byId("advice-count"), counter(advice.length, "finding", advice.some((piece) => piece.warning) ? "warn" : ""));
  },

  async webhooks() {
    const [retrying, held] = await Promise.all(
      ["retrying", "held"].map((state) => control(`webhooks?limit=0&state=${state}`)),
    );
    fill(byId("webhook-count"), counter(retrying.total + held.total, "undelivered event", "bad", "✕ "));
  },

  async scenario() {
    const { name, layers, faults, warnings } = await control("scenario");
    fill(
      byId("fault-count"),
      counter(faults.length, "fault", "bad", "✕ "),
      counter(warnings.length, "warning", "warn", "▲ "),
    );
    fill(byId("scenario-name"), `Scenario: ${[name, ...layers].join(" + ")}`);
  },

  async clock() {
    const { frozen, offset } = await control("clock");
    const moved = offset !== "0s" && ` · clock ${offset.replace(/^(?!-)/, "+")}`;
    fill(byId("clock-state"), frozen ? " · clock frozen" : moved);
  },
};

/**
 * @param {string[]} topics
 * @returns {Promise<unknown>}
 */
export function refreshBar(topics) {
  return Promise.all(topics.map((topic) => REFRESHERS[topic]?.()));
}
