// The rules in force, with their counters.

import { facts, h } from "../dom.js";
import { query } from "../url.js";
import { caution } from "./badges.js";
import { controlButton, copyButton } from "./components.js";
import { control, controlText } from "./control.js";
import { count, displayName } from "./format.js";

/**
 * @typedef {object} Rule It also has the other keys that it has in a scenario.
 * @property {string} id
 * @property {string} role
 * @property {string} [name]
 * @property {boolean} added
 * @property {string} [layer] The layer that brought it.
 * @property {{message: string}[]} [warnings]
 * @property {number} hits
 * @property {number} matches
 * @property {object} [when]
 * @property {object} [respond]
 */

const MAX_RULES = 200;

/**
 * @param {string} [id] The id of the rule to copy. Without it, all rules are copied.
 * @returns {HTMLElement}
 */
export function copyYAML(id) {
  return copyButton(id ? "Copy as YAML" : "Copy all as YAML", () => controlText(`rules.yaml${query({ id })}`));
}

/**
 * @param {object} settings
 * @returns {HTMLElement}
 */
function oneLine(settings) {
  const pairs = Object.entries(settings).map(([key, value]) =>
    `${key}: ${typeof value === "string" ? value : JSON.stringify(value)}`.slice(0, 160),
  );
  return h("code", {}, pairs.join(", "));
}

/**
 * @param {Rule} rule
 * @returns {HTMLElement}
 */
function drawRule({ id, role, name, added, layer, warnings = [], hits, matches, when = {}, respond, ...does }) {
  const title = h(
    "span",
    { class: "row" },
    h("strong", {}, name ?? id),
    h("span", { class: "muted" }, displayName(role), added && ", added", !!layer && `, from ${layer}`),
    h(
      "span",
      { class: hits ? "badge hits ruled" : "badge hits", title: `It matched ${count(matches, "time")}.` },
      count(hits, "hit"),
    ),
  );
  const remove = controlButton("Remove", () => control(`rules/${encodeURIComponent(id)}`, "DELETE"), {
    spoken: `Remove ${name ?? id}`,
  });
  return h(
    "li",
    { class: "rule" },
    h("div", { class: "row spread" }, title, h("span", { class: "row" }, copyYAML(id), remove)),
    facts([
      ["When", Object.keys(when).length ? oneLine(when) : "always"],
      ["Does", oneLine({ ...does, ...respond })],
    ]),
    warnings.map(({ message }) => caution("", h("p", {}, message))),
  );
}

/**
 * @param {{rules: Rule[], states: Record<string, string>}} script
 * @returns {import("../dom.js").Child}
 */
export function drawRules({ rules, states }) {
  if (!rules.length) {
    return h(
      "p",
      { class: "muted" },
      "No rules. The settings of a scenario or layer, such as a rate limit or a deny list, act without any. " +
        "Add a rule here or from any request.",
    );
  }
  return [
    h("ul", { class: "entries" }, rules.slice(0, MAX_RULES).map(drawRule)),
    rules.length > MAX_RULES && h("p", { class: "muted" }, `And ${rules.length - MAX_RULES} more, which the YAML has.`),
    facts(Object.entries(states).map(([name, state]) => [`State ${name}`, state])),
    h("div", {}, copyYAML()),
  ];
}
