// The console's shell: it picks the page, and refreshes it when the sandbox says that something changed.

import { errorBox, Refusal } from "../client.js";
import { closeDialog, toast } from "../dialog.js";
import { byId, fill } from "../dom.js";
import { navigate, onNavigation, urlWith } from "../url.js";
import { advicePage } from "./advice.js";
import { bookingsPage } from "./bookings.js";
import { companiesPage } from "./companies.js";
import { hooks } from "./control.js";
import { flowsPage } from "./flows.js";
import { mailPage } from "./mail.js";
import { overviewPage } from "./overview.js";
import { requestsPage } from "./requests.js";
import { scenarioPage } from "./scenario.js";
import { subscriptionsPage } from "./subscriptions.js";
import { refreshBar } from "./topbar.js";
import { tripsPage } from "./trips.js";
import { usersPage } from "./users.js";
import { deliveriesPage } from "./webhooks.js";

/** @import { Page } from "./types.js" */

/**
 * The pages, by the start of their paths. The first that fits is taken.
 * @type {Record<string, () => Page>}
 */
const PAGES = {
  "/flows": flowsPage,
  "/requests": requestsPage,
  "/data/users": usersPage,
  "/data/companies": companiesPage,
  "/data/trips": tripsPage,
  "/data/bookings": bookingsPage,
  "/webhooks/subscriptions": subscriptionsPage,
  "/webhooks": deliveriesPage,
  "/mail": mailPage,
  "/advice": advicePage,
  "/scenario": scenarioPage,
  "/": overviewPage,
};
const RECONNECT_MS = 1000;
const DISCONNECTED =
  "The sandbox does not answer, so this page may be out of date. It catches up when the sandbox is back.";
const TOPICS = ["journal", "mail", "scenario", "rules", "clock", "data", "webhooks"];

/**
 * Makes a job run one at a time, however often it is asked for. A slow job gets a longer
 * pause, so that watching never takes much from the sandbox that is being watched.
 * @param {() => Promise<unknown>} job
 * @param {number} minPauseMs
 * @returns {() => Promise<void>}
 */
function throttled(job, minPauseMs) {
  const MAX_PAUSE_MS = 3000;
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      const began = performance.now();
      await job();
      const pauseMs = Math.min(MAX_PAUSE_MS, 4 * (performance.now() - began));
      await new Promise((resolve) => setTimeout(resolve, Math.max(minPauseMs, pauseMs)));
    }
    running = false;
  };
}

/** The key in PAGES of the page that is shown. */
let base = "";
/** @type {Page | undefined} */
let page;

/**
 * A stopped sandbox gets one message, whether a read or the stream of events is the first to fail.
 * @param {unknown} error
 */
function showError(error) {
  const unreachable = error instanceof Refusal && error.reason === "unreachable";
  fill(byId("page-error"), errorBox(unreachable ? new Refusal("unreachable", DISCONNECTED) : error));
}

/** @param {boolean} changed */
async function refreshPage(changed) {
  await page?.refresh(changed).then(() => fill(byId("page-error")), showError);
}

/** @type {Set<string>} The topics that have changed since the bar was drawn. */
const stale = new Set();

const updatePage = throttled(() => refreshPage(true), 200);
const updateBar = throttled(() => {
  const topics = [...stale];
  stale.clear();
  return refreshBar(topics).catch(showError);
}, 700);

/** @param {...string} topics */
function onChange(...topics) {
  for (const topic of topics) stale.add(topic);
  updateBar();
  if (topics.some((topic) => page?.topics.includes(topic))) updatePage();
}

function route() {
  const wanted = Object.keys(PAGES).find((start) => location.pathname.startsWith(start)) ?? "/";
  if (wanted === "/" && location.pathname.startsWith("/data"))
    return navigate(`/data/users${location.search}`, { replace: true });
  if (wanted !== base) {
    base = wanted;
    page = PAGES[base]();
    closeDialog();
    fill(byId("view"), page.element);
    byId("view").scrollTop = 0;
    for (const link of document.querySelectorAll(".bar nav a")) {
      const here = link.getAttribute("href") === `/${base.split("/")[1]}`;
      link.setAttribute("aria-current", here ? "page" : "false");
      if (here) document.title = `${link.firstChild?.textContent?.trim()} · Sandbox`;
    }
  }
  return refreshPage(false);
}

/** Draws the page afresh. A new run counts its requests and flows from 1 again, so their ids in the URL go. */
function onRestart() {
  const path = base === "/requests" || base === "/flows" ? base : location.pathname;
  base = "";
  navigate(urlWith({ flowId: "", hop: "", start: "" }).replace(location.pathname, path), { replace: true });
  toast("The sandbox was restarted. This page shows the new run.");
}

/** @type {EventSource | undefined} */
let events;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let retry;

// A browser allows six connections to a host, so a tab that is out of sight gives up its stream.
function listen() {
  clearTimeout(retry);
  events?.close();
  if (document.hidden) return;
  events = new EventSource(`${location.origin}/control/events`);
  events.onopen = () => onChange(...TOPICS);
  events.onerror = () => {
    events?.close(); // the browser's own retries end for good at a proxy's error page
    retry = setTimeout(listen, RECONNECT_MS);
    fill(byId("scenario-name"), "not connected");
    if (!byId("page-error").hasChildNodes()) showError(new Refusal("unreachable", DISCONNECTED));
  };
  for (const topic of TOPICS) events.addEventListener(topic, () => onChange(topic));
}

/**
 * Follows a link within the console without loading the page again.
 * @param {MouseEvent} event
 */
function onClick(event) {
  const target = event.target instanceof Element ? event.target : null;
  // All of a list's row is its link, unless the click was on a button or has marked text.
  const inRow =
    !target?.closest("button") && !String(getSelection()) && target?.closest(".rows tr")?.querySelector("a.pick");
  const link = target?.closest("a[href^='/']:not([download], [target])") ?? inRow;
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  link.closest("dialog")?.close();
  if (link instanceof HTMLElement && link === inRow) link.focus({ preventScroll: true });
  navigate(link.getAttribute("href") ?? "/");
}

document.addEventListener("click", onClick);
document.addEventListener("keydown", (event) => page?.key?.(event));
document.addEventListener("visibilitychange", listen);
onNavigation(route);
hooks.change = () => refreshPage(true);
hooks.restart = onRestart;
window.addEventListener(
  "resize",
  throttled(() => refreshPage(false), 200),
);
window.addEventListener("unhandledrejection", (event) => toast(errorBox(event.reason)));
route();
listen();
