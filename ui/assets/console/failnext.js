// "Fail this next time": from a hop to the rule that fails the next one like it.
import { dialog } from "../dialog.js";
import { h } from "../dom.js";
import { controlButton, settings } from "./components.js";
import { openRuleForm } from "./ruleform.js";

/** @import { Hop } from "./types.js" */

const CACHED =
  "Spotnana keeps this reply for 5 minutes, so the next sign-in may not ask for it. " +
  "To have the rule act at once, move the clock on by 10 minutes under Scenario.";
const TOKEN_KEPT =
  "Spotnana keeps this token until it expires, so the next delivery may not ask for one. " +
  "To have the rule act at once, move the clock on past its expiry under Scenario.";
/** @type {Record<string, string>} For an endpoint whose reply Spotnana caches, why a rule may not act soon. */
const CAVEATS = { jwks: CACHED, discovery: CACHED, samlMetadata: CACHED, webhookToken: TOKEN_KEPT };

/**
 * @param {Hop} hop
 * @returns {Record<string, string>} the conditions that match this caller's next such request, and nobody else's
 */
function conditionsOf({ role, method, path, endpoint = "", client = "", user = "", parentId, unknownToRules = [] }) {
  if (role === "mailbox") return { to: user, status: "451" };
  // The user of a call that Spotnana makes is whom it is about, and not who calls.
  const byUser = !parentId && !endpoint.startsWith("webhook") && !unknownToRules.includes("user");
  // A star or a brace in a rule's path is a wildcard, unless it is escaped.
  const literal = path.replace(/[%*{}]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
  return {
    method,
    endpoint,
    path: endpoint ? "" : literal,
    client: unknownToRules.includes("client") ? "" : client,
    user: byUser ? user : "",
  };
}

/** @param {Hop} hop */
function explainUnreachable({ reason }) {
  const why =
    `This request was refused with ${reason} before any rule was asked. ` +
    "The same request would be refused the same way, and a rule for its path would hit other callers.";
  dialog("No rule can fail this request", h("p", {}, why), h("p", {}, "Choose a request that got further."));
}

/**
 * @param {Hop} hop
 * @returns {HTMLElement | false}
 */
export function failNextTime(hop) {
  const preflight = "Access-Control-Request-Method" in (hop.request?.headers ?? {});
  if (hop.method === "postMessage" || preflight || !settings().roles.includes(hop.role)) return false;
  const caveat = hop.from.startsWith("spotnana") ? CAVEATS[hop.endpoint ?? ""] : undefined;
  /** @param {AbortSignal} signal */
  const open = (signal) =>
    hop.refusedBeforeRules
      ? explainUnreachable(hop)
      : openRuleForm(signal, { role: hop.role, ...conditionsOf(hop) }, caveat);
  return controlButton("Fail this next time", open, { keepsFocus: true });
}
