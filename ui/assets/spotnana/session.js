// Who is signed in, and calls on their behalf.
import { call, claimsOf, Refusal, randomText } from "../client.js";
import { byId } from "../dom.js";

/**
 * @type {{flow: string, clientId: string, server: string, idp: string, console: string,
 *   tenantHeaders: {org: string, tmc: string}, embed?: {tmcId: string, origins: string[]}}}
 */
export const settings = JSON.parse(byId("settings").textContent ?? "");

/** @typedef {{token: string, refresh?: string, userId: string, orgId: string, tmcId: string}} Session */

// A frame may be denied storage, as when third-party cookies are blocked. Memory then has to do.
/** @type {Map<string, unknown>} */
const memory = new Map();

/**
 * @param {string} key
 * @param {unknown} value null forgets it
 */
export function remember(key, value) {
  memory.set(key, value);
  try {
    sessionStorage.setItem(key, JSON.stringify(value));
  } catch {
    // It is in memory.
  }
}

/**
 * @param {string} key
 * @returns {any}
 */
export function recall(key) {
  try {
    return memory.get(key) ?? JSON.parse(sessionStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/** @returns {Session | null} */
export function current() {
  return recall("session");
}

/**
 * @param {string} token
 * @param {string} [refresh]
 */
export function begin(token, refresh) {
  const { sub, orgId, tmcId } = claimsOf(token);
  remember("session", { token, refresh, userId: sub, orgId, tmcId });
}

export function forget() {
  remember("session", null);
}

/** Ends the sign-in. What follows is another flow in the journal. */
export async function signOut() {
  await api("/v2/auth/logout", {}).catch(() => {}); // a sign-in that has ended already is as good
  forget();
  settings.flow = randomText();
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
 * Turns the tokens that a partner got into this page's own.
 * @param {{accessToken?: unknown, refreshToken?: unknown}} tokens
 * @returns {Promise<{token: string, tmcId: string}>}
 */
export function exchange({ accessToken, refreshToken }) {
  return send(`${settings.server}/v2/auth/session`, { accessToken, refreshToken });
}

/**
 * Calls the API through the gate, renewing an expired token once.
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function api(path, body) {
  const attempt = () => {
    const session = current();
    if (!session) throw new Refusal("token_missing", "Nobody is signed in.");
    const { org, tmc } = settings.tenantHeaders;
    return send(settings.server + path, body, { Authorization: `Bearer ${session.token}`, [org]: session.orgId, [tmc]: session.tmcId });
  };
  try {
    return await attempt();
  } catch (error) {
    const refresh = current()?.refresh;
    if (!refresh || !(error instanceof Refusal) || error.reason !== "token_expired") throw error;
    const form = new URLSearchParams({ grant_type: "refresh_token", client_id: settings.clientId, refresh_token: refresh });
    begin((await send(`${settings.idp}/oauth2/token`, form)).access_token, refresh);
    return attempt();
  }
}
