// The advice page: warnings, and what else works here but will hurt in production.
import { h } from "../dom.js";
import { warningBadge } from "./badges.js";
import { emptyState, linkButton, redrawOnChange } from "./components.js";
import { control } from "./control.js";
import { count } from "./format.js";

/**
 * @typedef {object} Advice
 * @property {string} code
 * @property {string} message
 * @property {string} cure
 * @property {number} count
 * @property {number[]} evidence
 * @property {boolean} [warning]
 */

/**
 * @param {Advice} advice
 * @returns {HTMLElement}
 */
function card({ code, message, cure, count: times, evidence, warning }) {
  return h(
    "section",
    { class: warning ? "card stack warned" : "card stack" },
    h(
      "p",
      { class: "row" },
      warning ? warningBadge("Warning") : h("span", { class: "badge" }, "Bad practice"),
      h("code", {}, code),
    ),
    h("h2", {}, message),
    h("p", {}, cure),
    h(
      "p",
      { class: "row" },
      h("span", { class: "muted" }, `Seen ${count(times, "time")}, last in`),
      evidence.map((id) => linkButton(`#${id}`, `/requests/${id}`)),
    ),
  );
}

/** @returns {import("./types.js").Page} */
export function advicePage() {
  const list = h("div", { class: "stack" });
  const next = "Run your integration against the sandbox. Warnings and bad practices show up here.";
  const show = redrawOnChange(list, (/** @type {Advice[]} */ advice) =>
    advice.length ? advice.map(card) : emptyState("Nothing to advise.", next),
  );
  const heading = h(
    "div",
    {},
    h("h1", {}, "Advice"),
    h("p", { class: "muted" }, "What your code gets away with here, but will regret in production."),
  );
  return {
    element: h("div", { class: "page slim stack advice" }, heading, list),
    topics: ["journal"],
    refresh: async () => show((await control("advice")).advice),
  };
}
