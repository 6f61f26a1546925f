// The Spotnana UI: picks the flow that the URL asks for.
import { onNavigation, parameter } from "../address.js";
import { Refusal } from "../client.js";
import { signInByCode } from "./authcode.js";
import { fail, signInByParent } from "./embed.js";
import { showSignedIn } from "./pages.js";
import { current, forget, on, recall, remember, settings } from "./session.js";
import { showSignIn, withoutSignIn } from "./signin.js";
import { returnFromSSO } from "./sso.js";

/**
 * Goes to a path on this UI, and nowhere else.
 * @param {string} target
 */
function land(target) {
  const url = URL.canParse(target, location.origin) ? new URL(target, location.origin) : undefined;
  if (url?.origin !== location.origin || !target.startsWith("/")) {
    return showSignedIn(
      new Refusal("redirect_not_allowed", `redirectUrl is ${target}, but only a path on this UI is followed, like /trips/123.`),
    );
  }
  history.replaceState(null, "", url);
  return show();
}

/** Shows what the URL asks for: a step of the sign-in, or a page of the user who is signed in. */
function show() {
  if (!current()) return settings.embed || showSignIn();
  // The page on which another user's sign-in ended is not this user's to see.
  const interrupted = recall("interrupted");
  const isAnothers = interrupted?.path === location.pathname && interrupted.userId !== current()?.userId;
  remember("interrupted", null);
  if (!settings.embed) history.replaceState(null, "", isAnothers ? "/" : withoutSignIn() + location.hash);
  return showSignedIn();
}

/**
 * @param {(query: URLSearchParams) => Promise<string>} signIn
 * @param {URLSearchParams} query
 */
async function arrive(signIn, query) {
  forget();
  // A code works once, so a reload must not find it in the URL.
  history.replaceState(null, "", "/");
  try {
    await land(await signIn(query));
  } catch (error) {
    showSignIn(error);
  }
}

async function start() {
  const query = new URLSearchParams(location.search);
  if (settings.embed) {
    forget();
    try {
      await signInByParent(settings.embed);
      await showSignedIn();
    } catch (error) {
      await fail("Spotnana could not sign you in", error);
    }
  } else if (location.pathname === "/auth/code") await arrive(signInByCode, query);
  else if (location.pathname === "/auth/callback") await arrive(returnFromSSO, query);
  else {
    // A link that names another address asks to sign in as that one. Back and a reload do not.
    const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
    const namesAnother = query.has("email") && parameter("email").toLowerCase() !== current()?.email?.toLowerCase();
    if (namesAnother && arrival?.type === "navigate") forget();
    await show();
  }
}

on.end = settings.embed ? (why) => fail("Your sign-in has ended", why) : showSignIn;
onNavigation(show);
// Back from the IdP may bring this page out of the browser's cache, as it was before the sign-in.
window.addEventListener("pageshow", (event) => event.persisted && !settings.embed && location.reload());
start();
