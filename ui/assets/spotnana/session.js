// Who is signed in, and calls on their behalf.
import { call, claimsOf, Refusal, randomHex, refusalOf } from "../client.js";
import { pageSettings } from "../dom.js";
import { loadFromTab, saveInTab } from "./storage.js";

/**
 * @type {{flow: string, clientId: string, server: string, idp: string, console: string,
 *   tenantHeaders: {org: string, tmc: string}, pages: string[], embed?: {tmcId: string, origins: string[]}}}
 */
export const settings = pageSettings();

/**
 * @typedef {object} Session
 * @property {string} token
 * @property {string} [refresh]
 * @property {boolean} partners Whether the refresh token renews the partner's tokens, which are then traded again.
 * @property {string} userId
 * @property {string} email
 * @property {string} orgId
 * @property {string} tmcId
 */

/** main.js sets end, which is called when a sign-in ends, with the refusal that ended it. */
export const hooks = {
  /** @type {(why?: unknown) => unknown} */
  end: () => {},
};

/** @returns {Session | null} */
export function currentSession() {
  return loadFromTab("session");
}

/** @type {ReturnType<typeof setTimeout> | undefined} */
let renewalTimer;

/**
 * Starts a session, or gives it a new token.
 * @param {string} token
 * @param {string} [refresh]
 * @param {{partners?: boolean}} [options] For partners, see Session.
 */
export function startSession(token, refresh, { partners = false } = {}) {
  const { sub, email, orgId, tmcId, iat, exp } = claimsOf(token);
  saveInTab("session", { token, refresh, partners, userId: sub, email, orgId, tmcId });
  clearTimeout(renewalTimer);
  if (!settings.embed) return;
  // A frame renews even while nobody uses it, so that its parent hears when that fails.
  const seconds = Math.min(Math.max(1, (exp - iat) * 0.9 || 60), 86400);
  renewalTimer = setTimeout(() => renew().catch(() => {}), seconds * 1000); // renew has reported the failure
}

export function clearSession() {
  clearTimeout(renewalTimer);
  saveInTab("session", null);
}

/** @param {unknown} [why] */
function endSession(why) {
  if (!currentSession()) return;
  saveInTab("interrupted", { userId: currentSession()?.userId, path: location.pathname });
  clearSession();
  hooks.end(why);
}

const LOGOUT_TIMEOUT_MS = 5000;

/** Ends the sign-in in this tab, and says so if Spotnana did not end it too. What follows is another flow in the journal. */
export async function signOut() {
  const timeout = new Promise((_, reject) => {
    setTimeout(
      reject,
      LOGOUT_TIMEOUT_MS,
      new Refusal("unreachable", `No reply came within ${LOGOUT_TIMEOUT_MS / 1000} seconds.`),
    );
  });
  const failure = await Promise.race([api("/v2/auth/logout", {}), timeout]).then(() => undefined, refusalOf);
  settings.flow = randomHex();
  clearSession();
  history.replaceState(null, "", "/");
  // A sign-in that had ended already is as good as one that ends now.
  if (!failure || endsSignIn(failure)) return hooks.end();
  failure.message = `You are signed out in this tab only. The logout call failed, so your tokens may still work. ${failure.message}`;
  return hooks.end(failure);
}

/**
 * @param {string} url
 * @param {object | undefined} body
 * @param {Record<string, string>} [headers]
 * @returns {Promise<any>}
 */
export function send(url, body, headers) {
  return call(url, { body, headers: { "Sandbox-Flow": settings.flow, ...headers } });
}

/**
 * Trades the tokens that a partner got for this page's own, and begins the sign-in.
 * @param {{accessToken: string, refreshToken: string}} tokens
 */
export async function startWithPartnerTokens({ accessToken, refreshToken }) {
  const { token, tmcId } = await send(`${settings.server}/v2/auth/session`, { accessToken, refreshToken });
  if (settings.embed && tmcId !== settings.embed.tmcId) {
    const hint =
      "The tokens are for a user of another TMC than the orgId in the frame's URL. Frame the user's own org.";
    throw new Refusal("wrong_tenant", hint);
  }
  startSession(token, refreshToken, { partners: true });
}

/** @type {Promise<void> | undefined} */
let renewal;

/** Gets a new token, once for all who ask meanwhile. If it cannot, the sign-in ends. */
function renew() {
  renewal ??= withRetries(fetchNewToken)
    .catch((error) => {
      // A page of its own can try again at the next click. A frame must tell its parent.
      if (settings.embed || endsSignIn(error)) endSession(error);
      throw error;
    })
    .finally(() => {
      renewal = undefined;
    });
  return renewal;
}

/**
 * Tries a few times, since a frame must not end over a passing failure.
 * @param {() => Promise<void>} attempt
 */
async function withRetries(attempt) {
  const pausesMs = settings.embed ? [500, 1000, 2000] : [];
  for (const pause of pausesMs) {
    try {
      return await attempt();
    } catch (error) {
      if (endsSignIn(error)) throw error;
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }
  return attempt();
}

async function fetchNewToken() {
  const { refresh = "", partners = false } = currentSession() ?? {};
  const form = new URLSearchParams({
    grant_type: "refresh_token",
    client_id: settings.clientId,
    refresh_token: refresh,
  });
  const { access_token: token } = await send(`${settings.idp}/oauth2/token`, form);
  if (partners) await startWithPartnerTokens({ accessToken: token, refreshToken: refresh });
  else startSession(token, refresh);
}

/** @param {unknown} error */
function endsSignIn(error) {
  return /^(token_|refresh_|inactive_user)/.test(refusalOf(error).reason);
}

/**
 * Calls the API through the gate, renewing an expired token once.
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function api(path, body) {
  const attempt = () => {
    const session = currentSession();
    if (!session) throw new Refusal("token_missing", "Nobody is signed in.");
    const { org, tmc } = settings.tenantHeaders;
    return send(settings.server + path, body, {
      Authorization: `Bearer ${session.token}`,
      [org]: session.orgId,
      [tmc]: session.tmcId,
    });
  };
  try {
    return await attempt().catch(async (error) => {
      const renewable = refusalOf(error).reason === "token_expired" && currentSession()?.refresh;
      if (!renewable) throw error;
      await renew();
      return attempt();
    });
  } catch (error) {
    if (endsSignIn(error)) endSession(error);
    throw error;
  }
}
