// The console's shell: it picks the page, and refreshes it when the sandbox says that something changed.
import { problem } from "../client.js";
import { byId, fill } from "../dom.js";
import { advicePage } from "./advice.js";
import { flowsPage } from "./flows.js";
import { mailPage } from "./mail.js";
import { overviewPage } from "./overview.js";
import { control, go } from "./parts.js";
import { requestsPage } from "./requests.js";
import { scenarioPage } from "./scenario.js";

/** @import { Page } from "./types.js" */

/** @type {Record<string, () => Page>} */
const PAGES = { "": overviewPage, flows: flowsPage, requests: requestsPage, mail: mailPage, advice: advicePage, scenario: scenarioPage };
const TOPICS = ["journal", "mail", "scenario", "rules", "clock"];

/**
 * Makes a job run one at a time, with a pause between runs, however often it is asked for.
 * @param {() => Promise<unknown>} job
 * @param {number} pause
 * @returns {() => Promise<void>}
 */
function paced(job, pause) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      await job();
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
    running = false;
  };
}

let name = "";
/** @type {Page | undefined} */
let page;

/** @param {unknown} error */
function complain(error) {
  fill(byId("trouble"), problem(error));
}

async function refreshPage() {
  await page?.refresh().then(() => fill(byId("trouble")), complain);
}

async function refreshBar() {
  const [mail, { advice }, scenario, clock] = await Promise.all(
    ["mail?limit=0", "advice", "scenario", "clock"].map((route) => control(route)),
  );
  fill(byId("mail-count"), mail.total || "");
  fill(byId("advice-count"), advice.length || "");
  fill(byId("fault-count"), scenario.faults.length || "");
  const moved = clock.frozen ? " · clock frozen" : clock.offset !== "0s" && ` · clock ${clock.offset.replace(/^(?!-)/, "+")}`;
  fill(byId("status"), `Scenario: ${scenario.name}`, moved);
}

const updatePage = paced(refreshPage, 200);
const updateBar = paced(() => refreshBar().catch(complain), 700);

function route() {
  const wanted = location.pathname.split("/")[1];
  if (!page || wanted !== name) {
    name = wanted;
    page = (PAGES[name] ?? overviewPage)();
    fill(byId("view"), page.element);
    for (const link of document.querySelectorAll("nav a")) {
      const here = link.getAttribute("href") === `/${name}`;
      link.setAttribute("aria-current", here ? "page" : "false");
      if (here) document.title = `${link.firstChild?.textContent?.trim()} · Sandbox`;
    }
  }
  refreshPage();
}

/** @type {EventSource | undefined} */
let events;

// A browser allows six connections to a host, so a tab that is out of sight gives up its stream.
function listen() {
  events?.close();
  if (document.hidden) return;
  events = new EventSource(`${location.origin}/control/events`);
  events.onopen = () => {
    updatePage();
    updateBar();
  };
  events.onerror = () => fill(byId("status"), "not connected");
  for (const topic of TOPICS) {
    events.addEventListener(topic, () => {
      if (page?.topics.includes(topic)) updatePage();
      updateBar();
    });
  }
}

document.addEventListener("click", (event) => {
  const link = event.target instanceof Element ? event.target.closest("a[href^='/']:not([download], [target])") : null;
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(link.getAttribute("href") ?? "/");
});
window.addEventListener("popstate", route);
window.addEventListener("unhandledrejection", (event) => complain(event.reason));
document.addEventListener("visibilitychange", listen);
route();
listen();
