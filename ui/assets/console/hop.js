// One hop in full. A hop is one exchange between two parties: a request with its reply, a mail or a postMessage.

import { errorBox, Refusal, tryParseJSON } from "../client.js";
import { facts, fill, h } from "../dom.js";
import { query } from "../url.js";
import { GENERATED, hasFailed, statusBadge, warningBox } from "./badges.js";
import { copyButton } from "./components.js";
import { control } from "./control.js";
import { asCurl } from "./curl.js";
import { decodeAll } from "./decode.js";
import { failNextTime } from "./failnext.js";
import { displayName, duration } from "./format.js";
import { pane } from "./pane.js";

/** @import { Hop, Message } from "./types.js" */

/**
 * Lays JSON out without reading it, which would round long numbers and hide a key that is given twice.
 * @param {string} json
 * @returns {string}
 */
function indentJSON(json) {
  const MAX_DEPTH = 40;
  let depth = 0;
  const newline = () => `\n${"  ".repeat(Math.min(depth, MAX_DEPTH))}`;
  return json.replace(/"(?:[^"\\]|\\.)*"|[{[]\s*[}\]]|[{}[\],:]|\s+/g, (token) => {
    if (token === ":") return ": ";
    if (token === ",") return `,${newline()}`;
    const opens = token === "{" || token === "[";
    const closes = token === "}" || token === "]";
    if (!opens && !closes) return token.trim();
    depth += opens ? 1 : -1;
    return opens ? token + newline() : newline() + token;
  });
}

/**
 * @param {Message} message
 * @returns {string}
 */
function readableBody({ headers, body, encoding }) {
  if (encoding) return body;
  if (headers["Content-Type"]?.includes("x-www-form-urlencoded") && /^[\w%.-]+=/.test(body)) {
    return [...new URLSearchParams(body)].map(([name, text]) => `${name} = ${text}`).join("\n");
  }
  return tryParseJSON(body) === undefined ? body : indentJSON(body);
}

/**
 * @param {string} title
 * @param {Message} message
 * @param {Hop} [hop] The hop, if the message is its request.
 * @returns {HTMLElement}
 */
function messageSection(title, message, hop) {
  const headers = Object.entries(message.headers).map(([name, text]) => `${name}: ${text}`);
  /** @type {(text: string) => HTMLElement} A JWT is cut short, since it is decoded below. */
  const block = (text) => h("pre", { tabindex: 0 }, text.replace(/\b(eyJ[\w-]{12})[\w-]*\.[\w-]+\.[\w-]*/g, "$1…"));
  /** @param {import("./decode.js").Decoded} found */
  const drawDecoded = ({ title, text, raw }) => {
    // The caller's token would push the reply out of sight, so it is open only where it may be to blame.
    const routine = !!raw && message.headers.Authorization?.endsWith(raw) && ![401, 403].includes(hop?.status ?? 0);
    return h(
      "details",
      { open: !routine },
      h("summary", {}, title),
      block(text),
      !!raw && copyButton("Copy token", raw),
    );
  };
  const decoded = h("div", { class: "stack decoded" });
  decodeAll([hop?.url, ...headers, message.body].join("\n")).then((found) => fill(decoded, found.map(drawDecoded)));
  return h(
    "section",
    { class: "stack side" },
    h("div", { class: "row spread" }, h("h3", {}, title), !!message.body && copyButton("Copy body", message.body)),
    headers.length > 0 &&
      h(
        "details",
        { open: "Location" in message.headers },
        h("summary", {}, `Headers (${headers.length})`),
        block(headers.join("\n")),
      ),
    !!message.encoding && h("p", { class: "muted" }, "The body is not UTF-8, so it is shown as base64."),
    !!message.body && block(readableBody(message)),
    message.cut && h("p", { class: "muted" }, `The first 64 KiB of ${message.size.toLocaleString()} bytes.`),
    decoded,
  );
}

/**
 * @param {Hop} hop
 * @returns {import("../dom.js").Child} what the sandbox has to say about it
 */
function remarks(hop) {
  /** @type {(text: string) => HTMLElement} */
  const note = (text) => h("p", { class: "note" }, text);
  return [
    hasFailed(hop) ? errorBox(new Refusal(`✕ ${hop.reason}`, hop.hint ?? "")) : !!hop.hint && note(hop.hint),
    ...(hop.warnings ?? []).map(warningBox),
    !!hop.generated && note(GENERATED),
    ...(hop.nearMisses ?? []).map(note),
  ];
}

/**
 * @param {Hop} hop
 * @param {import("../dom.js").Child} [extraButton]
 * @returns {HTMLElement}
 */
function hopDetail(hop, extraButton) {
  const isHTTP = hop.method !== "SMTP" && hop.method !== "postMessage";
  const request = hop.request && hop.method === "postMessage" ? { ...hop.request, headers: {} } : hop.request;
  const repeatable = isHTTP && !hop.request?.cut;
  const callee = displayName(hop.own ? `your ${hop.role}` : hop.role);
  /** @type {(name: "user" | "client") => import("../dom.js").Child} */
  const requestsLink = (name) =>
    hop[name] && h("a", { href: `/requests${query({ [name]: hop[name] })}`, title: "All their requests" }, hop[name]);
  return h(
    "article",
    { class: "stack hop" },
    h("h2", {}, statusBadge(hop), ` ${hop.method} ${hop.path}`),
    h(
      "div",
      { class: "row" },
      extraButton,
      repeatable && copyButton("Copy as curl", () => asCurl(hop)),
      failNextTime(hop),
    ),
    remarks(hop),
    facts([
      ["Route", `${displayName(hop.from)} → ${callee}, ${duration(hop.durationMs)}`],
      ["URL", isHTTP && h("code", { class: "clamp" }, hop.url)],
      ["User", requestsLink("user")],
      ["Client", requestsLink("client")],
      ["Rule", hop.rule],
      ["Part of", !!hop.parentId && h("a", { href: `/requests/${hop.parentId}` }, `#${hop.parentId}`)],
    ]),
    request && messageSection(isHTTP ? "Request" : "Message", request, hop),
    isHTTP && hop.response && messageSection(hop.status ? "Reply" : "Reply that did not arrive whole", hop.response),
  );
}

/**
 * @param {(hop: Hop) => HTMLElement} [extraButton]
 * @returns {import("./pane.js").Pane} a pane that shows the hop whose id it is given
 */
export function hopPane(extraButton) {
  return pane({
    read: (id) => control(`journal/${encodeURIComponent(id)}`),
    draw: (/** @type {Hop} */ hop) => hopDetail(hop, extraButton?.(hop)),
    gone: "That request is gone.",
    version: () => "a hop never changes",
  });
}
