// The fake partner's page, written as a partner's own would be.
import { run } from "./action.js";
import { call, claimsOf, errorBox, randomHex } from "./client.js";
import { byId, facts, fill, h, pageSettings } from "./dom.js";
import { parameter, query } from "./url.js";

/** @type {{ui: string, server: string}} */
const settings = pageSettings();
const result = byId("result");
const prompt = result.firstElementChild;
const userChoice = /** @type {HTMLSelectElement} */ (byId("user"));
const anyAddress = /** @type {HTMLInputElement} */ (byId("email"));

/**
 * @typedef {object} Launch One opening of Spotnana.
 * @property {string} email
 * @property {string} flow Only for the sandbox's journal: it ties the launch's calls into one flow.
 * @property {AbortSignal} signal It aborts when a later launch begins.
 */

/**
 * Calls a server. It throws if a later launch has begun meanwhile, which ends this one.
 * @param {Launch} launch
 * @param {string} url
 * @param {object | undefined} body
 * @param {string} [bearer]
 * @returns {Promise<any>}
 */
async function request({ flow, signal }, url, body, bearer) {
  const reply = await call(url, {
    body,
    headers: { "Sandbox-Flow": flow, ...(bearer && { Authorization: `Bearer ${bearer}` }) },
  });
  signal.throwIfAborted();
  return reply;
}

/**
 * @param {Launch} launch
 * @param {unknown} error
 */
function showFailure({ signal }, error) {
  if (!signal.aborted) fill(result, errorBox(error));
}

/** @param {Launch} launch */
async function openInFrame(launch) {
  const { email, flow } = launch;
  // The query only tells the journal what the login is for.
  const { token, orgId } = await request(launch, "/v1/login?for=iframe", { email });
  const frame = h("iframe", {
    title: "Spotnana",
    src: `${settings.ui}/trips?idp=token-exchange-auth&orgId=${orgId}&sandboxFlow=${flow}`,
  });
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
      const payload = await request(launch, "/v1/spotnana-tokens", {}, token);
      // Name the origin, so that the tokens cannot reach any other page.
      frame.contentWindow?.postMessage({ type: "TOKEN_EXCHANGE_RESPONSE", payload }, settings.ui);
    } catch (error) {
      showFailure(launch, error);
    }
  }
  window.addEventListener("message", onMessage, { signal: launch.signal });
  fill(result, notice, frame);
}

/** @param {Launch} launch */
async function openByCode(launch) {
  const { email } = launch;
  const { token } = await request(launch, "/v1/login?for=auth-code", { email });
  const { url } = await request(launch, "/v1/auth-codes", {}, token);
  fill(result, prompt); // for when Back brings this page out of the browser's cache
  location.assign(`${url}&redirectUrl=${encodeURIComponent("/trips")}`);
}

/** @param {Launch} launch */
async function runM2M(launch) {
  const { email } = launch;
  const { accessToken, expiresIn } = await request(launch, "/v1/m2m-token", { email });
  const user = await request(
    launch,
    `${settings.server}/v2/users/${claimsOf(accessToken).sub}`,
    undefined,
    accessToken,
  );
  const profile = facts([
    ["Email", user.businessInfo?.email ?? email],
    ["Org", user.businessInfo?.organizationRef?.name],
    ["Lasts", `${expiresIn} seconds`],
  ]);
  fill(
    result,
    h(
      "div",
      { class: "stack" },
      h("h2", {}, "The partner's server has this user's token"),
      profile,
      h("pre", {}, accessToken),
    ),
  );
}

/** @type {Record<string, (launch: Launch) => Promise<void>>} The key is the value of a button in the form. */
const LAUNCHERS = { iframe: openInFrame, "auth-code": openByCode, m2m: runM2M };
const form = /** @type {HTMLFormElement} */ (byId("launch"));
let latest = new AbortController();

/** @param {string} way */
async function start(way) {
  latest.abort();
  latest = new AbortController();
  const launch = { email: anyAddress.value.trim() || userChoice.value, flow: randomHex(), signal: latest.signal };
  // A reload shows the same again. But Back from Spotnana must not send the user there once more.
  history.replaceState(null, "", `/${query({ email: launch.email, start: way === "auth-code" ? "" : way })}`);
  fill(result, h("p", { class: "empty" }, "Working…"));
  await LAUNCHERS[way](launch).catch((error) => showFailure(launch, error));
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const button = /** @type {HTMLButtonElement} */ (event.submitter);
  run(button, () => start(button.value), { restarts: true });
});

// The console's buttons link here with the user and the way chosen.
if (parameter("email")) userChoice.value = parameter("email");
if (!userChoice.value) anyAddress.value = parameter("email");
if (parameter("start")) {
  const buttons = [...form.querySelectorAll("button")];
  form.requestSubmit(buttons.find((button) => button.value === parameter("start")) ?? buttons[0]);
}
