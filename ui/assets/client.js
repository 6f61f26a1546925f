// Calling the roles from a page.
import { h } from "./dom.js";

/** An error that a role answered with, or that the page itself found. Its message is the hint. */
export class Refusal extends Error {
  /**
   * @param {string} reason
   * @param {string} hint
   * @param {{status?: number, link?: string, parameters?: {name: string, value: string}[], faults?: {line: number, message: string}[]}} [detail]
   */
  constructor(reason, hint, detail = {}) {
    super(hint);
    this.reason = reason;
    this.status = detail.status;
    this.faults = detail.faults ?? [];
    this.link = detail.link;
    this.parameters = detail.parameters ?? [];
  }
}

/**
 * Returns the JSON of a success, and throws a Refusal for anything else.
 * An object goes out as JSON; a form or text as it is.
 * @param {string} url
 * @param {object} [request]
 * @param {string} [request.method]
 * @param {Record<string, string>} [request.headers]
 * @param {object | string} [request.body]
 * @param {boolean} [request.wantsText] Return a success's body as text.
 * @param {(headers: Headers) => void} [request.onHeaders] Gets the headers of every reply, also of a refusal.
 * @returns {Promise<any>}
 */
export async function call(url, { method, headers = {}, body, wantsText, onHeaders } = {}) {
  const asIs =
    body === undefined || typeof body === "string" || body instanceof URLSearchParams || body instanceof Blob;
  let response;
  let text;
  try {
    response = await fetch(url, {
      method: method ?? (body === undefined ? "GET" : "POST"),
      headers: asIs ? headers : { ...headers, "Content-Type": "application/json" },
      body: asIs ? body : JSON.stringify(body),
    });
    text = await response.text();
  } catch {
    throw new Refusal(
      "unreachable",
      `No whole reply came from ${url}. The sandbox may have stopped, its port may not be published, or a rule broke the connection.`,
    );
  }
  onHeaders?.(response.headers);
  if (response.ok && wantsText) return text;
  const reply = tryParseJSON(text);
  if (response.ok && (reply || !text)) return reply;
  const detail = reply?.errorMessages?.[0];
  const hint = detail?.errorDetail ?? reply?.message ?? response.headers.get("Sandbox-Hint");
  throw new Refusal(
    response.headers.get("Sandbox-Reason") ?? "bad_reply",
    hint ?? `${url} answered ${response.status}, with no JSON.`,
    {
      status: response.status,
      faults: reply?.faults,
      link: reply?.debugIdentifier,
      parameters: detail?.errorParameters,
    },
  );
}

/**
 * @param {string} text
 * @returns {any} undefined if it is not JSON
 */
export function tryParseJSON(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * @param {string} part One of a JWT's first two parts.
 * @returns {any} undefined if it is not base64url of JSON
 */
export function decodeJWTPart(part = "") {
  try {
    const bytes = Uint8Array.from(atob(part.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
    return tryParseJSON(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

/**
 * @param {string} token
 * @returns {Record<string, any>} its claims, unverified
 */
export function claimsOf(token) {
  return decodeJWTPart(token.split(".")[1]) ?? {};
}

/**
 * crypto.randomUUID is missing on plain HTTP, as under a Compose name.
 * @returns {string} 64 random hex digits
 */
export function randomHex() {
  return Array.from(crypto.getRandomValues(new Uint8Array(32)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * @param {unknown} error
 * @returns {Refusal}
 */
export function refusalOf(error) {
  return error instanceof Refusal
    ? error
    : new Refusal("bad_reply", `A reply was not what this page expects: ${error}`);
}

/**
 * Draws an error with its reason, its hint and a link to the request.
 * @param {unknown} error
 * @returns {HTMLElement}
 */
export function errorBox(error) {
  const { reason, message, link } = refusalOf(error);
  return h(
    "div",
    { class: "problem", role: "alert" },
    h("code", { class: "reason" }, reason),
    h("p", {}, message),
    link?.startsWith("http") &&
      h("a", { href: link, target: "_blank", rel: "noopener" }, "See this request in the console"),
  );
}
