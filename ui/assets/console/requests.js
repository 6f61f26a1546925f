// The requests page: every hop, as in a browser's network panel.

import { h } from "../dom.js";
import { idInPath, navigate, query } from "../url.js";
import { GENERATED, hasFailed, refusalBadge, ruleBadge, statusBadge, warningCount } from "./badges.js";
import { emptyState, linkButton, settings } from "./components.js";
import { control } from "./control.js";
import { deleteAllButton } from "./deleteall.js";
import { count, displayName, duration, timeOfDay, UUID } from "./format.js";
import { hopPane } from "./hop.js";
import { listPage } from "./list.js";

/** @import { Hop, Page } from "./types.js" */
/** @typedef {Hop & {inner?: Hop[], open?: boolean, nested?: boolean}} Row */

const MAX_URL_LENGTH = 300;

/** @returns {import("./filters.js").Filter[]} */
function filters() {
  /** @type {(keys: string[]) => [string, string][]} */
  const named = (keys) => keys.map((key) => [key, displayName(key)]);
  return [
    { kind: "search", name: "q", label: "Search requests" },
    { kind: "select", name: "from", label: "From", options: named(["client", "browser", ...settings().roles]) },
    { kind: "select", name: "role", label: "To", options: named([...settings().roles, "browser"]) },
    { kind: "flag", name: "refused", label: "✕ Refusals" },
    { kind: "flag", name: "warned", label: "▲ Warnings" },
    { kind: "flag", name: "generated", label: "Generated" },
    { kind: "chip", name: "warning", label: "Warning" },
    { kind: "chip", name: "flowId", label: "Flow" },
    { kind: "chip", name: "user", label: "User" },
    { kind: "chip", name: "client", label: "Client" },
    { kind: "chip", name: "method", label: "Method" },
    { kind: "chip", name: "path", label: "Path" },
    { kind: "chip", name: "status", label: "Status" },
    { kind: "chip", name: "reason", label: "Reason" },
  ];
}

/**
 * A folded row also shows the badges of the hops within it.
 * @param {Row} row
 * @returns {import("../dom.js").Child}
 */
function summary(row) {
  const hidden = row.open ? [] : (row.inner ?? []);
  const search = row.url?.match(/\?.*/s)?.[0].slice(0, MAX_URL_LENGTH);
  const target = `${row.method} ${row.path.slice(0, MAX_URL_LENGTH)}`;
  const rule = [row, ...hidden].find((hop) => hop.rule)?.rule;
  const failedWithin = !hasFailed(row) && hidden.some(hasFailed);
  return [
    h(
      "code",
      { class: row.nested ? "clip nested" : "clip", title: target + (search ?? "") },
      target.replace(UUID, "$1…"),
      h("span", { class: "muted" }, search, !!row.operation && ` ${row.operation}`),
    ),
    hasFailed(row) && refusalBadge(row.reason ?? ""),
    failedWithin && refusalBadge("within"),
    warningCount([row, ...hidden].flatMap((hop) => hop.warnings ?? [])),
    ruleBadge(rule),
    !!row.generated && h("span", { class: "badge", title: GENERATED }, "generated"),
  ];
}

/**
 * @param {string} lane
 * @param {boolean} [own]
 * @returns {HTMLElement}
 */
function party(lane, own) {
  return h("span", { class: "role", "data-lane": lane }, displayName(own ? `your ${lane}` : lane));
}

/** @returns {Page} */
export function requestsPage() {
  const har = h("a", { class: "button small", download: "sandbox.har" }, "Export HAR");
  const clear = deleteAllButton({ verb: "Clear", noun: "request", route: "journal", path: "/requests" });
  /** The outer hops that were unfolded, by id. */
  const opened = new Set();
  /** @type {Row[]} */
  let outer = [];

  /** @type {(row: Row, key: string) => boolean} */
  const hasInner = (row, key) => !!row.inner?.some((hop) => String(hop.id) === key);

  /** @param {Row} row */
  function foldButton(row) {
    const click = () => {
      const key = unfold(String(row.id), !row.open);
      const hidesChosen = row.open && hasInner(row, idInPath("/requests"));
      navigate((hidesChosen ? `/requests/${key}` : location.pathname) + location.search, { replace: true });
    };
    const label = count(row.inner?.length ?? 0, "inner request");
    const attributes = {
      type: "button",
      class: "fold",
      "data-repeatable": true,
      "aria-label": label,
      title: `${label} (→ and ←)`,
      click,
    };
    return (
      !!row.inner &&
      h("button", { ...attributes, "aria-expanded": String(row.open) }, row.open ? "▾" : "▸", row.inner.length)
    );
  }

  /** @type {(key: string, open: boolean) => string} */
  function unfold(key, open) {
    const id = outer.find((row) => hasInner(row, key))?.id ?? Number(key);
    if (open) opened.add(id);
    else opened.delete(id);
    return open ? key : String(id);
  }

  /** @type {import("./list.js").List<Row>} */
  const list = {
    title: "Requests",
    path: "/requests",
    noun: "request",
    topics: ["journal"],
    newestFirst: true,
    filters: filters(),
    tools: [har, clear.element],
    async load({ q, ...others }, page) {
      const asked = { ...others, search: q };
      har.href = `/control/journal${query({ ...asked, format: "har" })}`;
      const { entries, total, dropped } = await control(
        `journal${query({ ...asked, ...page, brief: "true", fold: "true" })}`,
      );
      await clear.setTotal(Object.values(asked).some(Boolean) ? "journal?limit=0&fold=true" : total);
      return { items: entries.reverse(), total, dropped };
    },
    unfolded(rows) {
      outer = rows;
      return rows.flatMap((row) => {
        const open = opened.has(row.id) || hasInner(row, idInPath("/requests"));
        const inner = open ? (row.inner ?? []) : [];
        return [{ ...row, open }, ...inner.map((hop) => ({ ...hop, nested: true }))];
      });
    },
    unfold,
    keyOf: (row) => String(row.id),
    columns: [
      { name: "Time", style: "when", cell: (row) => timeOfDay(row.time) },
      { name: "Status", style: "state", cell: statusBadge },
      { name: "Request", style: "main", cell: summary },
      { name: "Inner", style: "inner", cell: foldButton },
      { name: "User", style: "who", cell: (row) => row.user },
      { name: "Caller", style: "caller", cell: (row) => (row.from === "client" && row.client) || party(row.from) },
      { name: "To", style: "callee minor", cell: (row) => party(row.role, row.own) },
      { name: "Duration", style: "number", cell: (row) => duration(row.durationMs) },
    ],
    whenEmpty: () =>
      emptyState("No requests yet.", h("a", { href: "/" }, "Start a flow"), ", or point your code at the sandbox."),
    pane: hopPane((hop) => linkButton("Show in its flow", `/flows/${hop.flowId}?hop=${hop.id}`)),
  };
  return listPage(list);
}
