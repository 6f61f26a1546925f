// The embed: getting tokens from the page around the frame.
import { Refusal, refusalOf } from "../client.js";
import { byId, fill, h } from "../dom.js";
import { begin, exchange, send } from "./session.js";

const FROM = "spotnana-embed";

/**
 * Tells the journal of a message. It throws if origin may not embed Spotnana.
 * @param {string} type
 * @param {{origin?: string, reason?: string, hint?: string, message?: unknown}} detail
 * @returns {Promise<void>}
 */
function report(type, detail) {
  return send("/_sandbox/messages", { type, orgId: new URLSearchParams(location.search).get("orgId"), ...detail });
}

/** @returns {Promise<MessageEvent>} the parent's answer */
function awaitResponse() {
  const waiting = h("p", { class: "empty" }, "Signing in…");
  fill(byId("view"), waiting);
  setTimeout(
    () =>
      fill(
        waiting,
        "Still waiting. The page around this frame must answer TOKEN_EXCHANGE_REQUEST with TOKEN_EXCHANGE_RESPONSE, posted to ",
        location.origin,
        ".",
      ),
    4000,
  );
  return new Promise((resolve) => {
    window.addEventListener("message", (event) => {
      if (event.source === window.parent && event.data?.type === "TOKEN_EXCHANGE_RESPONSE") resolve(event);
    });
  });
}

/** @param {{tmcId: string, origins: string[]}} allowed */
export async function signInByParent(allowed) {
  if (window.parent === window) {
    throw new Refusal(
      "invalid_request",
      "This URL is for an iframe, and there is no page around it to ask for tokens. The partner portal shows how to frame it.",
    );
  }
  const request = { type: "TOKEN_EXCHANGE_REQUEST", from: FROM };
  // Where the browser tells who the parent is, a stranger is turned away at once.
  await report(request.type, { origin: location.ancestorOrigins?.[0], message: request });
  const answered = awaitResponse();
  window.parent.postMessage(request, "*");
  const { origin, data } = await answered;
  await report(data.type, { origin, message: data });
  if (!allowed.origins.includes(origin)) throw new Refusal("origin_not_allowed", `${origin} may not embed Spotnana.`);
  try {
    const session = await exchange(data.payload ?? {});
    if (session.tmcId !== allowed.tmcId) {
      throw new Refusal(
        "wrong_tenant",
        "The tokens are for a user of another TMC than the orgId in the frame's URL. Frame the user's own org.",
      );
    }
    begin(session.token);
  } catch (error) {
    const { reason, message: hint } = refusalOf(error);
    const message = { from: FROM, type: "TOKEN_EXCHANGE_ERROR", payload: { errorCode: "INVALID_TOKEN", errorMessage: hint } };
    window.parent.postMessage(message, origin);
    await report(message.type, { reason, hint, message });
    throw error;
  }
}
