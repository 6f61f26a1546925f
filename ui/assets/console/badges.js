// How refusals, warnings and scripted replies look. Each has its own sign and word, so colour is never the only clue.
import { h } from "../dom.js";
import { count } from "./format.js";

/** @import { Hop, Warning } from "./types.js" */

export const GENERATED =
  "This reply was generated from the operation's schema in your OpenAPI files. It stores nothing.";

/**
 * @param {Hop} hop
 * @returns {boolean} false also for a good reply whose reason only says that a rule gave it
 */
export function hasFailed({ reason, status, method }) {
  return !!reason && (reason !== "scripted" || status === 0 || status >= 400 || method === "SMTP");
}

/**
 * @param {Hop} hop
 * @returns {HTMLElement}
 */
export function statusBadge(hop) {
  const bad = hasFailed(hop) || hop.status >= 400;
  const message = hop.method === "postMessage" && (bad ? "failed" : "sent");
  return h("span", { class: `badge ${bad ? "bad" : "good"}` }, message || hop.status || "no reply");
}

/**
 * @param {string} text
 * @returns {HTMLElement}
 */
export function refusalBadge(text) {
  return h("span", { class: "badge bad refusal" }, `✕ ${text}`);
}

/**
 * @param {string} text
 * @returns {HTMLElement}
 */
export function warningBadge(text) {
  return h("span", { class: "badge warn warning" }, `▲ ${text}`);
}

/**
 * @param {string} [rule] The name of the rule that acted.
 * @returns {HTMLElement | false}
 */
export function ruleBadge(rule) {
  return !!rule && h("span", { class: "badge ruled", title: rule }, "rule");
}

/**
 * @param {Warning[]} [warnings]
 * @returns {HTMLElement | false}
 */
export function warningCount(warnings = []) {
  return warnings.length > 0 && warningBadge(count(warnings.length, "warning"));
}

/**
 * @param {import("../dom.js").Child} title
 * @param {...import("../dom.js").Child} content
 * @returns {HTMLElement}
 */
export function caution(title, ...content) {
  return h("div", { class: "caution" }, h("p", { class: "caution-title" }, "▲ Warning ", title), ...content);
}

/**
 * @param {Warning} warning
 * @returns {HTMLElement}
 */
export function warningBox({ reason, hint, strict }) {
  const fate = strict ? "Let through. With --strict it is refused." : "Let through, also with --strict.";
  return caution(h("code", {}, reason), h("p", {}, hint), h("p", { class: "muted" }, fate));
}
