// Signing in with a partner's authorization code.
import { Refusal } from "../client.js";
import { send, settings, startWithPartnerTokens } from "./session.js";

/**
 * @param {URLSearchParams} query
 * @returns {Promise<string>} where the partner wants the user to land
 */
export async function signInByCode(query) {
  const missing = ["authCode", "tmcId"].find((name) => !query.get(name));
  if (missing) throw new Refusal("invalid_request", `The URL has no ${missing}. Open /auth/code?authCode=…&tmcId=….`);
  const tmc = encodeURIComponent(query.get("tmcId") ?? "");
  const tokens = await send(`${settings.server}/v2/auth/token/companies/${tmc}`, { authCode: query.get("authCode") });
  await startWithPartnerTokens(tokens);
  return query.get("redirectUrl") || "/";
}
