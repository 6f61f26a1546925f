// The console's shell: it picks the page, and refreshes it when the sandbox says that something changed.

import { go } from "../address.js";
import { problem } from "../client.js";
import { byId, fill } from "../dom.js";
import { advicePage } from "./advice.js";
import { refreshBar } from "./bar.js";
import { bookingsPage } from "./bookings.js";
import { flowsPage } from "./flows.js";
import { mailPage } from "./mail.js";
import { overviewPage } from "./overview.js";
import { say } from "./parts.js";
import { companiesPage, usersPage } from "./people.js";
import { requestsPage } from "./requests.js";
import { scenarioPage } from "./scenario.js";
import { tripsPage } from "./trips.js";
import { deliveriesPage, subscriptionsPage } from "./webhooks.js";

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
function complain(error) {
  fill(byId("trouble"), problem(error));
}

/** @param {boolean} changed */
async function refreshPage(changed) {
  await page?.refresh(changed).then(() => fill(byId("trouble")), complain);
}

/** @type {Set<string>} The topics that have changed since the bar was drawn. */
const stale = new Set();

const updatePage = paced(() => refreshPage(true), 200);
const updateBar = paced(() => {
  const topics = [...stale];
  stale.clear();
  return refreshBar(topics).catch(complain);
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
    document.querySelector("dialog")?.close();
    fill(byId("view"), page.element).scrollTop = 0;
    for (const link of document.querySelectorAll(".bar nav a")) {
      const here = link.getAttribute("href") === `/${base.split("/")[1]}`;
      link.setAttribute("aria-current", here ? "page" : "false");
      if (here) document.title = `${link.firstChild?.textContent?.trim()} · Sandbox`;
    }
  }
  refreshPage(false);
}

/** @type {EventSource | undefined} */
let events;

// A browser allows six connections to a host, so a tab that is out of sight gives up its stream.
function listen() {
  events?.close();
  if (document.hidden) return;
  events = new EventSource(`${location.origin}/control/events`);
  events.onopen = () => onChange(...TOPICS);
  events.onerror = () => fill(byId("scenario-name"), "not connected");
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
window.addEventListener("popstate", route);
window.addEventListener(
  "resize",
  paced(() => refreshPage(false), 200),
);
window.addEventListener("unhandledrejection", (event) => say(problem(event.reason)));
route();
listen();
