// The fake partner's page, written as a partner's own would be.
import { call, claimsOf, problem, randomText } from "./client.js";
import { byId, facts, fill, h } from "./dom.js";

/** @type {{ui: string, server: string}} */
const settings = JSON.parse(byId("settings").textContent ?? "");
const stage = byId("stage");
const userChoice = /** @type {HTMLSelectElement} */ (byId("user"));
const anyAddress = /** @type {HTMLInputElement} */ (byId("email"));

/** Ends what the last launch left running. */
let launch = new AbortController();
/** Only for the sandbox's journal: it ties this page's calls into one flow. */
let flow = "";

/**
 * @param {string} url
 * @param {object | undefined} body
 * @param {string} [bearer]
 * @returns {Promise<any>}
 */
function ask(url, body, bearer) {
  return call(url, { body, headers: { "Sandbox-Flow": flow, ...(bearer && { Authorization: `Bearer ${bearer}` }) } });
}

/** @param {string} email */
async function openInFrame(email) {
  const { token, orgId } = await ask("/v1/login", { email });
  const frame = h("iframe", { title: "Spotnana", src: `${settings.ui}/trips?idp=token-exchange-auth&orgId=${orgId}&sandboxFlow=${flow}` });
  const notice = h("div");

  /** @param {MessageEvent} event */
  async function onMessage(event) {
    // Any window can post to this one. Listen to our frame alone.
    if (event.origin !== settings.ui || event.source !== frame.contentWindow) return;
    if (event.data?.type === "TOKEN_EXCHANGE_ERROR") {
      fill(notice, h("p", { class: "problem" }, `The frame reports ${event.data.payload.errorCode}.`));
    }
    if (event.data?.type !== "TOKEN_EXCHANGE_REQUEST") return;
    try {
      const payload = await ask("/v1/spotnana-tokens", {}, token);
      // Name the origin, so that the tokens cannot reach any other page.
      frame.contentWindow?.postMessage({ type: "TOKEN_EXCHANGE_RESPONSE", payload }, settings.ui);
    } catch (error) {
      fill(stage, problem(error));
    }
  }
  window.addEventListener("message", onMessage, { signal: launch.signal });
  fill(stage, notice, frame);
}

/** @param {string} email */
async function openByCode(email) {
  const { token } = await ask("/v1/login", { email });
  const { url } = await ask("/v1/auth-codes", {}, token);
  location.assign(`${url}&redirectUrl=${encodeURIComponent("/trips")}`);
}

/** @param {string} email */
async function runM2M(email) {
  const { accessToken, expiresIn } = await ask("/v1/m2m-token", { email });
  const user = await ask(`${settings.server}/v2/users/${claimsOf(accessToken).sub}`, undefined, accessToken);
  const profile = facts([
    ["Email", user.businessInfo?.email ?? email],
    ["Org", user.businessInfo?.organizationRef?.name],
    ["Lasts", `${expiresIn} seconds`],
  ]);
  fill(stage, h("div", { class: "stack" }, h("h2", {}, "The partner's server has this user's token"), profile, h("pre", {}, accessToken)));
}

/** @param {string | null} way */
async function start(way) {
  launch.abort();
  launch = new AbortController();
  flow = randomText();
  const open = way === "m2m" ? runM2M : way === "auth-code" ? openByCode : openInFrame;
  fill(stage, h("p", { class: "empty" }, "Working…"));
  try {
    await open(anyAddress.value.trim() || userChoice.value);
  } catch (error) {
    fill(stage, problem(error));
  }
}

byId("launch").addEventListener("submit", (event) => {
  event.preventDefault();
  start(/** @type {SubmitEvent} */ (event).submitter?.getAttribute("value") ?? null);
});

// The console's buttons link here with the user and the way chosen.
const query = new URLSearchParams(location.search);
if (query.has("email")) userChoice.value = query.get("email") ?? "";
if (query.has("email") && !userChoice.value) anyAddress.value = query.get("email") ?? "";
if (query.has("start")) {
  history.replaceState(null, "", "/");
  start(query.get("start"));
}
