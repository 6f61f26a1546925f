// The Spotnana UI: picks the flow that the URL asks for.

import { Refusal } from "../client.js";
import { onNavigation, parameter } from "../url.js";
import { signInByCode } from "./authcode.js";
import { showEmbedFailure, signInByParent } from "./embed.js";
import { showSignedIn } from "./pages.js";
import { clearSession, currentSession, hooks, settings } from "./session.js";
import { showSignIn, withoutSignIn } from "./signin.js";
import { returnFromSSO } from "./sso.js";
import { loadFromTab, saveInTab } from "./storage.js";

/**
 * Goes to a path on this UI, and nowhere else.
 * @param {string} target
 */
function followRedirect(target) {
  const url = URL.canParse(target, location.origin) ? new URL(target, location.origin) : undefined;
  if (url?.origin !== location.origin || !target.startsWith("/")) {
    return showSignedIn(
      new Refusal(
        "redirect_not_allowed",
        `redirectUrl is ${target}, but only a path on this UI is followed, like /trips/123.`,
      ),
    );
  }
  history.replaceState(null, "", url);
  return show();
}

/** Shows what the URL asks for: a step of the sign-in, or a page of the user who is signed in. */
function show() {
  if (!currentSession()) return settings.embed ? undefined : showSignIn();
  // The page on which another user's sign-in ended is not this user's to see.
  const interrupted = loadFromTab("interrupted");
  const isAnothers = interrupted?.path === location.pathname && interrupted.userId !== currentSession()?.userId;
  saveInTab("interrupted", null);
  if (!settings.embed) history.replaceState(null, "", isAnothers ? "/" : withoutSignIn() + location.hash);
  return showSignedIn();
}

/**
 * Finishes a sign-in that a redirect has brought here with a code.
 * @param {(query: URLSearchParams) => Promise<string>} signIn
 * @param {URLSearchParams} query
 */
async function finishSignIn(signIn, query) {
  clearSession();
  // A code works once, so a reload must not find it in the URL.
  history.replaceState(null, "", "/");
  try {
    await followRedirect(await signIn(query));
  } catch (error) {
    showSignIn(error);
  }
}

/** @param {{origins: string[]}} embed */
async function startInFrame(embed) {
  clearSession();
  try {
    await signInByParent(embed);
    await showSignedIn();
  } catch (error) {
    await showEmbedFailure("Spotnana could not sign you in", error);
  }
}

function start() {
  if (settings.embed) return startInFrame(settings.embed);
  const query = new URLSearchParams(location.search);
  if (location.pathname === "/auth/code") return finishSignIn(signInByCode, query);
  if (location.pathname === "/auth/callback") return finishSignIn(returnFromSSO, query);

  // A link that names another address asks to sign in as that one. Back and a reload do not.
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const namesAnother =
    query.has("email") && parameter("email").toLowerCase() !== currentSession()?.email?.toLowerCase();
  if (namesAnother && arrival?.type === "navigate") clearSession();
  return show();
}

hooks.end = settings.embed ? (why) => showEmbedFailure("Your sign-in has ended", why) : showSignIn;
onNavigation(show);
// Back from the IdP may bring this page out of the browser's cache, as it was before the sign-in.
window.addEventListener("pageshow", (event) => event.persisted && !settings.embed && location.reload());
start();
