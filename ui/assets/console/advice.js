// The advice page: what works here, but will hurt in production.
import { h } from "../dom.js";
import { control, empty, region } from "./parts.js";

/** @typedef {{code: string, message: string, cure: string, evidence: number[]}} Advice */

/**
 * @param {Advice} advice
 * @returns {HTMLElement}
 */
function card({ code, message, cure, evidence }) {
  return h(
    "section",
    { class: "card stack" },
    h("div", { class: "row spread" }, h("h2", {}, message), h("code", { class: "badge warn" }, code)),
    h("p", {}, cure),
    h(
      "p",
      { class: "row" },
      h("span", { class: "muted" }, "Evidence"),
      evidence.map((id) => h("a", { class: "button small", href: `/requests/${id}` }, `#${id}`)),
    ),
  );
}

/** @returns {import("./types.js").Page} */
export function advicePage() {
  const list = h("div", { class: "stack" });
  const show = region(list, (/** @type {Advice[]} */ advice) =>
    advice.length
      ? advice.map(card)
      : empty(
          "Nothing to advise.",
          "Run your integration against the sandbox. Habits such as fetching a token for every call will show up here.",
        ),
  );
  const heading = h(
    "div",
    {},
    h("h1", {}, "Advice"),
    h("p", { class: "muted" }, "What your code gets away with here, but will regret in production."),
  );
  return {
    element: h("div", { class: "page slim stack" }, heading, list),
    topics: ["journal"],
    refresh: async () => show((await control("advice")).advice),
  };
}
