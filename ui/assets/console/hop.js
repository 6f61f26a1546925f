// One hop in full: its verdict, request and reply.
import { parse, problem, Refusal } from "../client.js";
import { facts, fill, h } from "../dom.js";
import { decodeAll } from "./decode.js";
import { copy, nameOf, shell } from "./parts.js";

/** @import { Hop, Message } from "./types.js" */

/**
 * @param {Hop} hop
 * @returns {HTMLElement}
 */
export function statusBadge({ status, reason, method }) {
  const tone = reason === "scripted" ? "warn" : reason || status >= 400 ? "bad" : "good";
  return h("span", { class: `badge ${tone}` }, method === "postMessage" ? (reason ? "failed" : "sent") : status || "no reply");
}

/**
 * @param {Hop} hop
 * @returns {string}
 */
function asCurl({ method, url = "", request }) {
  const wanted = Object.entries(request?.headers ?? {}).filter(
    ([name]) => !/^(Accept-|Sec-|Sandbox-|Content-Length|Connection|User-Agent|Referer|Origin|Expect)/.test(name),
  );
  // The journal shows Basic credentials decoded, which is how curl takes them.
  const headers = wanted.flatMap(([name, text]) => (text.startsWith("Basic ") ? ["-u", text.slice(6)] : ["-H", `${name}: ${text}`]));
  return shell("curl", "-g", "-X", method, url, ...headers, ...(request?.body ? ["--data-raw", request.body] : []));
}

/**
 * @param {Message} message
 * @returns {string}
 */
function readable({ headers, body }) {
  if (headers["Content-Type"]?.includes("x-www-form-urlencoded") && /^[\w%.-]+=/.test(body)) {
    return [...new URLSearchParams(body)].map(([name, text]) => `${name} = ${text}`).join("\n");
  }
  const json = parse(body);
  return json === undefined ? body : JSON.stringify(json, null, 2);
}

/**
 * @param {string} title
 * @param {Message} message
 * @param {string} [url]
 * @returns {HTMLElement}
 */
function side(title, message, url = "") {
  const headers = Object.entries(message.headers).map(([name, text]) => `${name}: ${text}`);
  /** @type {(text: string) => HTMLElement} A JWT is cut short, since it is decoded below. */
  const block = (text) => h("pre", { tabindex: 0 }, text.replace(/\b(eyJ[\w-]{12})[\w-]*\.[\w-]+\.[\w-]*/g, "$1…"));
  /** @type {(found: import("./decode.js").Decoded) => HTMLElement} */
  const opened = ({ title, text, raw }) =>
    h("details", { open: true }, h("summary", {}, title), block(text), !!raw && copy("Copy token", raw));
  const decoded = h("div", { class: "stack decoded" });
  decodeAll([url, ...headers, message.body].join("\n")).then((found) => fill(decoded, found.map(opened)));
  return h(
    "section",
    { class: "stack side" },
    h("h3", {}, title),
    headers.length > 0 &&
      h("details", { open: "Location" in message.headers }, h("summary", {}, `Headers (${headers.length})`), block(headers.join("\n"))),
    !!message.body && block(readable(message)),
    message.cut && h("p", { class: "muted" }, `The first 64 KiB of ${message.size.toLocaleString()} bytes.`),
    decoded,
  );
}

/**
 * @param {Hop} hop
 * @param {import("../dom.js").Child} [more] Further buttons.
 * @returns {HTMLElement}
 */
export function hopDetail(hop, more) {
  const isHTTP = hop.method !== "SMTP" && hop.method !== "postMessage";
  return h(
    "article",
    { class: "stack hop" },
    h(
      "div",
      { class: "row spread" },
      h("h2", {}, statusBadge(hop), ` ${hop.method} ${hop.path}`),
      h("div", { class: "row" }, more, isHTTP && copy("Copy as curl", asCurl(hop))),
    ),
    !!hop.reason && problem(new Refusal(hop.reason, hop.hint ?? "")),
    (hop.nearMisses ?? []).map((miss) => h("p", { class: "note" }, miss)),
    facts([
      ["Route", `${nameOf(hop.from)} → ${hop.own ? "your " : ""}${nameOf(hop.role)}, ${hop.durationMs.toFixed(1)} ms`],
      ["URL", isHTTP && h("code", { class: "clamp" }, hop.url)],
      ["User", hop.user],
      ["Client", hop.client],
      ["Rule", hop.rule],
    ]),
    hop.request &&
      side(isHTTP ? "Request" : "Message", hop.method === "postMessage" ? { ...hop.request, headers: {} } : hop.request, hop.url),
    isHTTP && hop.response && side(hop.status ? "Reply" : "Reply that did not arrive whole", hop.response),
  );
}
