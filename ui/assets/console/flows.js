// The flows page: each sign-in, as a sequence diagram.
import { h } from "../dom.js";
import { diagram, mermaid } from "./diagram.js";
import { hopDetail } from "./hop.js";
import { control, copy, empty, nameOf, region, selected, timeOfDay } from "./parts.js";

/** @import { Flow, Hop, Page } from "./types.js" */

/**
 * @param {Flow} flow
 * @returns {HTMLElement}
 */
function outcome({ status, reason }) {
  return h("span", { class: `badge ${{ ok: "good", failed: "bad", open: "" }[status]}` }, reason ?? status);
}

/**
 * @param {{flows: Flow[], total: number, shown?: number}} list
 * @returns {import("../dom.js").Child}
 */
function drawList({ flows, total, shown }) {
  const items = flows.map((flow) =>
    h(
      "a",
      { href: `/flows/${flow.id}`, class: "item", "aria-current": String(flow.id === shown) },
      h("span", { class: "row spread" }, h("strong", {}, nameOf(flow.kind)), timeOfDay(flow.time)),
      h("span", { class: "muted clip" }, flow.user ?? flow.client ?? "nobody yet"),
      outcome(flow),
    ),
  );
  const focus = () => /** @type {SVGElement | null} */ (document.querySelector(".arrow"))?.focus();
  const skip = items.length > 0 && h("button", { type: "button", class: "skip", click: focus }, "Skip to the diagram");
  return [skip, ...items, total > flows.length && h("p", { class: "empty" }, `The newest ${flows.length} of ${total}.`)];
}

/**
 * @param {{flow?: Flow, chosen?: number, room: number}} shown
 * @returns {import("../dom.js").Child}
 */
function drawFlow({ flow, chosen, room }) {
  if (!flow && selected()) return empty("That flow is gone.", "It was dropped from the journal, or cleared by a reset.");
  if (!flow)
    return empty(
      "No sign-ins yet.",
      h("a", { href: "/" }, "Start a flow"),
      ", or point your code at the sandbox. Each one is drawn here as it happens.",
    );
  const har = h(
    "a",
    { class: "button small", href: `/control/journal?format=har&flowId=${flow.id}`, download: `flow-${flow.id}.har` },
    "Export HAR",
  );
  return [
    h(
      "div",
      { class: "row spread" },
      h("h2", {}, `${nameOf(flow.kind)} `, h("span", { class: "muted" }, flow.user ?? flow.client), " ", outcome(flow)),
      h("div", { class: "row" }, copy("Copy as Mermaid", mermaid(flow)), har),
    ),
    h("div", { class: "diagram" }, diagram(flow, chosen, room)),
    flow.hopCount > 120 && h("p", { class: "muted" }, `The first and last of ${flow.hopCount} hops. The HAR file has them all.`),
  ];
}

/** @returns {Page} */
export function flowsPage() {
  const list = h("nav", { class: "list", "aria-label": "Flows" });
  const picture = h("section", { class: "pane stack", "aria-label": "Diagram" });
  const detail = h("section", { class: "pane detail", "aria-label": "The chosen hop", tabindex: 0 });
  const [showList, showFlow] = [region(list, drawList), region(picture, drawFlow)];
  const showHop = region(detail, (/** @type {Hop | undefined} */ hop) => hop && hopDetail(hop));
  let latest = 0;

  async function refresh() {
    const turn = ++latest;
    const { flows, total } = await control("flows?brief=true");
    // With none chosen, the page follows the newest.
    const id = selected() || flows[0]?.id;
    /** @type {Flow | undefined} */
    const flow = id && (await control(`flows/${encodeURIComponent(id)}`).catch(() => undefined));
    const asked = Number(new URLSearchParams(location.search).get("hop"));
    const chosen = asked || flow?.cause || flow?.hops.findLast((hop) => !hop.parentId)?.id;
    const hop = chosen && (await control(`journal/${chosen}`).catch(() => undefined));
    if (turn !== latest) return;
    const listed = list.hasChildNodes();
    showList({ flows, total, shown: flow?.id });
    if (!listed) list.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
    showHop(hop);
    showFlow({ flow, chosen, room: picture.clientWidth - 34 });
  }
  return {
    element: h("div", { class: "split flows" }, h("h1", { class: "unseen" }, "Flows"), list, picture, detail),
    topics: ["journal"],
    refresh,
  };
}
