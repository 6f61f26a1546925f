// How the console writes times, numbers, commands and names.
import { h } from "../dom.js";

/** Matches every UUID in a text, and captures its first eight digits. */
export const UUID = /([0-9a-f]{8})-[0-9a-f-]{27}/g;

/**
 * @param {string} text
 * @param {string} advice Where the user finds the rest.
 * @returns {string} as much of the text as a page can show without slowing down
 */
export function truncated(text, advice) {
  const MAX_LENGTH = 200_000;
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}\n… ${advice}` : text;
}

/**
 * @param {string} time
 * @returns {HTMLElement}
 */
export function timeOfDay(time) {
  return h(
    "time",
    { datetime: time, title: time, class: "muted" },
    new Date(time).toLocaleTimeString([], { hourCycle: "h23" }),
  );
}

/**
 * @param {string} time
 * @returns {HTMLElement} the day and time without the year, short enough for a list
 */
export function dayAndTime(time) {
  const style = /** @type {const} */ ({
    month: "short",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
    second: "2-digit",
    hourCycle: "h23",
  });
  return h("time", { datetime: time, title: time, class: "muted day" }, new Date(time).toLocaleString([], style));
}

/**
 * @param {string} time
 * @returns {HTMLElement} the full date and time
 */
export function fullTime(time) {
  const style = /** @type {const} */ ({ dateStyle: "medium", timeStyle: "medium", hourCycle: "h23" });
  return h("time", { datetime: time, title: time }, new Date(time).toLocaleString([], style));
}

/**
 * @param {number} milliseconds
 * @returns {string}
 */
export function duration(milliseconds) {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(1)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

/**
 * @param {number} n
 * @param {string} noun
 * @returns {string}
 */
export function count(n, noun) {
  return `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
}

/**
 * Writes a command for a POSIX shell.
 * @param {...string} words
 * @returns {string}
 */
export function shellQuote(...words) {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");
}

/** @type {Record<string, string>} */
const NAMES = {
  browser: "Browser",
  client: "Your code",
  console: "Console",
  "spotnana-server": "Spotnana server",
  "spotnana-idp": "Spotnana IdP",
  "spotnana-ui": "Spotnana UI",
  "partner-server": "Partner server",
  "partner-idp": "Partner IdP",
  "your partner-server": "Your server",
  "your partner-idp": "Your IdP",
  mailbox: "Mailbox",
  password: "Password",
  signup: "Sign-up",
  reset: "Password reset",
  oidc: "SSO by OIDC",
  saml: "SSO by SAML",
  api: "API user",
  "api-legacy": "API user, legacy route",
  iframe: "iframe",
  "auth-code": "Authorization code",
  m2m: "Machine to machine",
  air: "Flight booking",
  hotel: "Hotel booking",
  webhook: "Webhooks",
  other: "Requests",
};

/**
 * @param {string} key A role, or a kind of flow.
 * @returns {string}
 */
export function displayName(key) {
  return NAMES[key] ?? key;
}
