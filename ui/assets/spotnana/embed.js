// The embed: getting tokens from the page around the frame, and telling it when they fail.
import { errorBox, Refusal, refusalOf } from "../client.js";
import { byId, fill, h } from "../dom.js";
import { send, startWithPartnerTokens } from "./session.js";

const FROM = "spotnana-embed";
const RESPONSE = "TOKEN_EXCHANGE_RESPONSE";
const orgId = new URLSearchParams(location.search).get("orgId");

/** The parent's origin, once it has answered from one that is allowed. */
let parentOrigin = "";

/**
 * Tells the journal of a message. It throws if the message is from the parent and the sandbox refuses it.
 * @param {string} type
 * @param {{origin?: string, reason?: string, hint?: string, message?: unknown}} detail
 * @returns {Promise<{warning: string} | undefined>}
 */
function recordMessage(type, detail) {
  return send("/_sandbox/messages", { type, orgId, ...detail });
}

/** @param {string} text */
function warn(text) {
  byId("warnings").append(h("p", { class: "caution", role: "status" }, h("strong", {}, "Warning: "), text));
}

/**
 * Reports whether a message is about tokens. Pages and browser extensions post other messages too.
 * @param {unknown} data
 */
function hasTokens(data) {
  try {
    return /access_?token|TOKEN_EXCHANGE/i.test(JSON.stringify(data));
  } catch {
    return false; // it refers to itself
  }
}

/** @returns {Promise<MessageEvent>} the parent's answer */
function awaitResponse() {
  const waiting = h("p", { class: "empty" }, "Signing in…");
  fill(byId("view"), waiting);
  const stillWaiting = `Still waiting. The page around this frame must answer TOKEN_EXCHANGE_REQUEST with ${RESPONSE}, posted to ${location.origin}.`;
  setTimeout(() => fill(waiting, stillWaiting), 4000);
  let answered = false;
  return new Promise((resolve) => {
    window.addEventListener("message", (event) => {
      const { source, origin, data } = event;
      if (source !== window.parent || !hasTokens(data)) return;
      if (answered) {
        const hint = "The frame takes one answer, so this one was not used. For a new sign-in, load the frame again.";
        recordMessage(RESPONSE, { origin, message: data, reason: "invalid_request", hint }).catch(() => {});
      } else if (data?.type === RESPONSE) {
        answered = true;
        resolve(event);
      } else {
        recordMessage(RESPONSE, { origin, message: data }).catch((error) =>
          fill(byId("view"), waiting, errorBox(error)),
        );
      }
    });
  });
}

/** @param {{origins: string[]}} allowed */
export async function signInByParent(allowed) {
  if (window.parent === window) {
    throw new Refusal(
      "invalid_request",
      "This URL is for an iframe, and there is no page around it to ask for tokens. The partner portal shows how to frame it.",
    );
  }
  const request = { type: "TOKEN_EXCHANGE_REQUEST", from: FROM };
  // Where the browser tells who the parent is, a stranger is turned away at once.
  await recordMessage(request.type, { origin: location.ancestorOrigins?.[0], message: request });
  const answered = awaitResponse();
  window.parent.postMessage(request, "*");
  const { origin, data } = await answered;
  if (allowed.origins.includes(origin)) parentOrigin = origin;
  const verdict = await recordMessage(RESPONSE, { origin, message: data });
  if (!parentOrigin) throw new Refusal("origin_not_allowed", `${origin} may not embed Spotnana.`);
  await startWithPartnerTokens(data.payload);
  if (verdict?.warning) warn(verdict.warning);
}

/**
 * Shows why there is no sign-in, and tells the parent.
 * @param {string} title
 * @param {unknown} error
 */
export async function showEmbedFailure(title, error) {
  fill(byId("account"));
  fill(byId("view"), h("div", { class: "card stack" }, h("h1", {}, title), errorBox(error)));
  if (!parentOrigin) return;
  const { reason, message: hint } = refusalOf(error);
  const message = {
    from: FROM,
    type: "TOKEN_EXCHANGE_ERROR",
    payload: { errorCode: "INVALID_TOKEN", errorMessage: hint },
  };
  // The journal is told first, since a parent may remove the frame as soon as it hears of the error.
  // The wait is short, so that the parent hears of it even if the sandbox does not answer.
  const reported = recordMessage(message.type, { reason, hint, message }).catch(() => {});
  await Promise.race([reported, new Promise((resolve) => setTimeout(resolve, 1000))]);
  window.parent.postMessage(message, parentOrigin);
}
