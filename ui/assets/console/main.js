// The console's shell: it picks the page, and refreshes it when the sandbox says that something changed.

import { amended, go, onNavigation } from "../address.js";
import { problem, Refusal } from "../client.js";
import { closeDialog, toast } from "../dialog.js";
import { byId, fill } from "../dom.js";
import { advicePage } from "./advice.js";
import { refreshBar } from "./bar.js";
import { bookingsPage } from "./bookings.js";
import { on } from "./control.js";
import { flowsPage } from "./flows.js";
import { mailPage } from "./mail.js";
import { overviewPage } from "./overview.js";
import { companiesPage, usersPage } from "./people.js";
import { requestsPage } from "./requests.js";
import { scenarioPage } from "./scenario.js";
import { subscriptionsPage } from "./subscriptions.js";
import { tripsPage } from "./trips.js";
import { deliveriesPage } from "./webhooks.js";

/** @import { Page } from "./types.js" */

/**
 * By the start of their paths. The first that fits is taken.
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
 * @param {number} pause The least, in milliseconds.
 * @returns {() => Promise<void>}
 */
function paced(job, pause) {
  const LONGEST_PAUSE = 3000;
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
      const earned = Math.min(LONGEST_PAUSE, 4 * (performance.now() - began));
      await new Promise((resolve) => setTimeout(resolve, Math.max(pause, earned)));
    }
    running = false;
  };
}

let base = "";
/** @type {Page | undefined} */
let page;

/** @param {unknown} error */
function showError(error) {
  fill(byId("trouble"), problem(error));
}

/** @param {boolean} changed */
async function refreshPage(changed) {
  await page?.refresh(changed).then(() => fill(byId("trouble")), showError);
}

/** @type {Set<string>} The topics that have changed since the bar was drawn. */
const stale = new Set();

const updatePage = paced(() => refreshPage(true), 200);
const updateBar = paced(() => {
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
  if (wanted === "/" && location.pathname.startsWith("/data")) return go(`/data/users${location.search}`, true);
  if (wanted !== base) {
    base = wanted;
    page = PAGES[base]();
    closeDialog();
    fill(byId("view"), page.element).scrollTop = 0;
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
  go(amended({ flowId: "", hop: "", start: "" }).replace(location.pathname, path), true);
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
    if (!byId("trouble").hasChildNodes()) showError(new Refusal("unreachable", DISCONNECTED));
  };
  for (const topic of TOPICS) events.addEventListener(topic, () => onChange(topic));
}

document.addEventListener("click", (event) => {
  const target = event.target instanceof Element ? event.target : null;
  // All of a list's row is its link, unless the click was on a button or has marked text.
  const inRow =
    !target?.closest("button") && !String(getSelection()) && target?.closest(".rows tr")?.querySelector("a.pick");
  const link = target?.closest("a[href^='/']:not([download], [target])") ?? inRow;
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  link.closest("dialog")?.close();
  if (link instanceof HTMLElement && link === inRow) link.focus({ preventScroll: true });
  go(link.getAttribute("href") ?? "/");
});
document.addEventListener("keydown", (event) => page?.key?.(event));
document.addEventListener("visibilitychange", listen);
onNavigation(route);
on.change = () => refreshPage(true);
on.restart = onRestart;
window.addEventListener(
  "resize",
  paced(() => refreshPage(false), 200),
);
window.addEventListener("unhandledrejection", (event) => toast(problem(event.reason)));
route();
listen();
