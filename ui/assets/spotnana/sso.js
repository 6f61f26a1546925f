// Single sign-on, as an OAuth client with PKCE.
import { Refusal, randomHex } from "../client.js";
import { send, settings, startSession } from "./session.js";
import { loadFromTab, saveInTab } from "./storage.js";

const redirectURI = `${location.origin}/auth/callback`;

/**
 * @param {string} verifier
 * @returns {Promise<Record<string, string>>}
 */
async function challengeFor(verifier) {
  // Browsers have no SHA-256 on plain HTTP, as under a Compose name.
  if (!crypto.subtle) return { code_challenge: verifier, code_challenge_method: "plain" };
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(verifier)));
  const challenge = btoa(String.fromCharCode(...digest))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
  return { code_challenge: challenge, code_challenge_method: "S256" };
}

/**
 * @param {{email: string, orgId: string}} who
 * @param {string} path Where to land afterwards.
 */
export async function leaveForSSO({ email, orgId }, path) {
  // The flow's name is random, so it serves as the state, and lets the journal follow the redirects.
  const pending = { state: settings.flow, verifier: randomHex(), path };
  saveInTab("away", pending);
  const query = new URLSearchParams({
    client_id: settings.clientId,
    redirect_uri: redirectURI,
    response_type: "code",
    scope: "openid email",
    state: pending.state,
    login_hint: email,
    org_id: orgId,
    ...(await challengeFor(pending.verifier)),
  });
  location.assign(`${settings.idp}/oauth2/authorize?${query}`);
}

/**
 * @param {URLSearchParams} query
 * @returns {Promise<string>} the path that the user set out from
 */
export async function returnFromSSO(query) {
  const pending = loadFromTab("away");
  saveInTab("away", null);
  if (query.has("error")) {
    const hint = query.get("sandbox_hint") ?? query.get("error_description") ?? "";
    throw new Refusal(query.get("sandbox_reason") ?? query.get("error") ?? "", hint);
  }
  if (!pending || pending.state !== query.get("state")) {
    throw new Refusal(
      "code_invalid",
      "This sign-in was not started in this tab, so its code is not taken. Start again here.",
    );
  }
  const form = {
    grant_type: "authorization_code",
    client_id: settings.clientId,
    code: query.get("code") ?? "",
    redirect_uri: redirectURI,
    code_verifier: pending.verifier,
  };
  const tokens = await send(`${settings.idp}/oauth2/token`, new URLSearchParams(form));
  startSession(tokens.access_token, tokens.refresh_token);
  return pending.path;
}
