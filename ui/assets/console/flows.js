// The flows page: each sign-in, as a sequence diagram.

import { h } from "../dom.js";
import { parameter, query, urlWith } from "../url.js";
import { refusalBadge, warningCount } from "./badges.js";
import { copyButton, emptyState, linkButton } from "./components.js";
import { control } from "./control.js";
import { diagram } from "./diagram.js";
import { count, displayName, timeOfDay } from "./format.js";
import { hopPane } from "./hop.js";
import { listPage } from "./list.js";
import { pane } from "./pane.js";
import { mermaid } from "./sequence.js";

/** @import { Child } from "../dom.js" */
/** @import { Flow, Hop, Page } from "./types.js" */

const MAX_HOPS = 120;
const KINDS = "password signup reset oidc saml api api-legacy iframe auth-code m2m air hotel webhook other".split(" ");
/** @type {Record<string, string>} By kind of flow, what to say of one that ended well after a refusal. */
const RECOVERED_LABELS = {
  webhook: "last one taken",
  air: "last step ok",
  hotel: "last step ok",
  other: "last one ok",
};

/**
 * A flow that ended well still shows the refusals and warnings that it had on the way.
 * @param {Flow} flow
 * @returns {HTMLElement}
 */
function outcome({ kind, status, reason, refusals = 0, warnings }) {
  const failed = status === "failed";
  const recovered = RECOVERED_LABELS[kind] ?? "signed in";
  const ending = status === "ok" && refusals > 0 ? recovered : status;
  return h(
    "span",
    { class: "row badges" },
    failed ? refusalBadge(reason ?? status) : h("span", { class: ending === "ok" ? "badge good" : "badge" }, ending),
    refusals > (failed ? 1 : 0) && refusalBadge(`${refusals} refused`),
    warningCount(warnings),
  );
}

/**
 * @param {Flow} flow
 * @returns {Child}
 */
function card(flow) {
  return [
    h("span", { class: "row spread" }, h("strong", { class: "clip" }, displayName(flow.kind)), timeOfDay(flow.time)),
    h("span", { class: "muted clip" }, flow.user ?? flow.client ?? "nobody yet"),
    outcome(flow),
  ];
}

/**
 * @param {Flow} flow
 * @returns {Child}
 */
function heading(flow) {
  /** @type {(label: string, filter: Record<string, string>) => HTMLElement} */
  const requests = (label, filter) => linkButton(label, `/requests${query({ flowId: flow.id, ...filter })}`);
  const har = `/control/journal?format=har&flowId=${flow.id}`;
  return [
    h(
      "div",
      { class: "row" },
      h("h2", {}, `${displayName(flow.kind)} `, h("span", { class: "muted" }, flow.user ?? flow.client)),
      outcome(flow),
    ),
    h(
      "div",
      { class: "row" },
      requests(count(flow.hopCount, "request"), {}),
      !!flow.refusals && requests("✕ Its refusals", { refused: "true" }),
      !!flow.warnings && requests("▲ Its warnings", { warned: "true" }),
      copyButton("Copy as Mermaid", mermaid(flow)),
      h("a", { class: "button small", href: har, download: `flow-${flow.id}.har` }, "Export HAR"),
    ),
    flow.hopCount > flow.hops.length &&
      h("p", { class: "muted" }, `Drawn are the first and the last, ${flow.hops.length} in all.`),
  ];
}

/**
 * @param {Flow} flow
 * @returns {number | undefined} the id of the hop to select at first, which is the one that went wrong if any did
 */
function hopToExplain({ cause, hops }) {
  if (cause) return cause;
  const outer = hops.filter((hop) => !hop.parentId);
  const hop = outer.findLast((hop) => hop.reason) ?? hops.findLast((hop) => hop.warnings) ?? outer.at(-1) ?? hops[0];
  return hop?.id;
}

/**
 * In a long flow, the hop that the other pane explains may be far down.
 * @param {HTMLElement} frame
 */
function revealChosen(frame) {
  frame.scrollTop = 0;
  const arrow = [...frame.querySelectorAll(".arrow.chosen")].at(-1)?.getBoundingClientRect();
  if (arrow) frame.scrollTop = arrow.bottom + arrow.height - frame.getBoundingClientRect().bottom;
}

/** @returns {import("./pane.js").Pane} */
function flowPane() {
  let drawnId = 0;
  /** @type {import("./pane.js").Pane} */
  const picture = pane({
    async read(id) {
      /** @type {Flow} */
      const flow = await control(`flows/${encodeURIComponent(id)}?limit=${MAX_HOPS}`);
      const chosen = Number(parameter("hop")) || hopToExplain(flow);
      await hop.show(String(chosen), {});
      return { flow, chosen, room: picture.element.clientWidth, search: location.search };
    },
    draw({ flow, chosen, room }) {
      if (flow.id !== drawnId) queueMicrotask(() => revealChosen(frame));
      drawnId = flow.id;
      /** @type {(hop: Hop) => string} */
      const hrefOf = (hop) => urlWith({ hop: hop.id }).replace(location.pathname, `/flows/${flow.id}`);
      const { names, arrows } = diagram(flow, { chosen, room, hrefOf });
      return [
        h(
          "div",
          { class: "top" },
          h("div", { class: "stack side" }, heading(flow)),
          h("div", { class: "names" }, names),
        ),
        h("div", { class: "diagram" }, arrows),
      ];
    },
    gone: "That flow is gone.",
    version: (row) => [row, location.search, picture.element.clientWidth],
  });
  const hop = hopPane();
  const detail = h("section", { class: "detail", "aria-label": "The chosen hop", tabindex: 0 }, hop.element);
  const frame = h("div", { class: "picture" }, picture.element);
  return { element: h("div", { class: "flow" }, frame, detail), show: picture.show };
}

/** @returns {Page} */
export function flowsPage() {
  /** @type {import("./list.js").List<Flow>} */
  const list = {
    title: "Flows",
    path: "/flows",
    noun: "flow",
    topics: ["journal"],
    newestFirst: true,
    showsFirst: true,
    filters: [
      { kind: "search", name: "q", label: "Search flows" },
      { kind: "select", name: "kind", label: "Kind", options: KINDS.map((kind) => [kind, displayName(kind)]) },
      { kind: "flag", name: "refused", label: "✕ Refusals" },
      { kind: "flag", name: "warned", label: "▲ Warnings" },
    ],
    async load({ q, ...others }, page) {
      const { flows, total } = await control(`flows${query({ ...others, ...page, search: q, brief: "true" })}`);
      return { items: flows, total };
    },
    keyOf: (flow) => String(flow.id),
    columns: [{ name: "Flow", style: "main", cell: card }],
    whenEmpty: () =>
      emptyState(
        "No sign-ins yet.",
        h("a", { href: "/" }, "Start a flow"),
        ", or point your code at the sandbox. Each one is drawn here as it happens.",
      ),
    pane: flowPane(),
  };
  return listPage(list);
}
