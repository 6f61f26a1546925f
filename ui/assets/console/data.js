// What the four lists of the data page share: users, companies, trips and bookings as they are now.

import { dateRange } from "../booking.js";
import { h } from "../dom.js";
import { query } from "../url.js";
import { copyable, copyButton, emptyState, tabs } from "./components.js";
import { control } from "./control.js";
import { truncated } from "./format.js";
import { listPage } from "./list.js";
import { pane } from "./pane.js";

/** @import { Child } from "../dom.js" */

/** @type {[string, string][]} */
const TABS = [
  ["/data/users", "Users"],
  ["/data/companies", "Companies"],
  ["/data/trips", "Trips"],
  ["/data/bookings", "Bookings"],
];

/**
 * @template {{id: string}} T
 * @template [D = T]
 * @param {object} kind
 * @param {string} kind.name The list's name under /control/data.
 * @param {string} kind.noun
 * @param {string[]} kind.owners The parameters that narrow the list.
 * @param {import("./table.js").Column<T>[]} kind.columns
 * @param {(found: D) => Child} kind.draw
 * @param {(id: string) => Promise<object>} [kind.more] Reads what the pane needs besides the record.
 * @param {string} kind.howToAdd
 * @returns {import("./types.js").Page}
 */
export function dataPage({ name, noun, owners, columns, draw, more, howToAdd }) {
  const path = `/data/${name}`;
  /** @type {import("./filters.js").Filter[]} */
  const chips = owners.map((owner) => ({ kind: "chip", name: owner, label: owner }));
  /** @type {import("./list.js").List<T>} */
  const list = {
    title: `Data: ${name}`,
    path,
    noun,
    topics: ["data", "scenario", "clock"],
    newestFirst: true,
    above: tabs("Kinds of data", TABS, path),
    filters: [{ kind: "search", name: "q", label: `Search ${name}` }, ...chips],
    load: ({ q, ...owners }, page) => control(`data/${name}${query({ search: q, ...owners, ...page })}`),
    keyOf: (row) => row.id,
    columns,
    whenEmpty: () => emptyState(`No ${name} yet.`, howToAdd),
    pane: pane({
      async read(id) {
        const [found, added] = await Promise.all([control(`data/${name}/${encodeURIComponent(id)}`), more?.(id)]);
        return { ...found, ...added };
      },
      draw,
      gone: `That ${noun} is gone.`,
    }),
  };
  return listPage(list);
}

/**
 * @param {string} kind
 * @param {string} id
 * @param {string} label
 * @returns {HTMLElement}
 */
export function recordLink(kind, id, label) {
  return h("a", { href: `/data/${kind}/${encodeURIComponent(id)}` }, label || id);
}

/**
 * @param {string} title
 * @param {unknown} record
 * @returns {HTMLElement}
 */
export function jsonBlock(title, record) {
  const text = JSON.stringify(record ?? {}, null, 2);
  const heading = h("div", { class: "row spread" }, h("h3", {}, title), copyButton("Copy JSON", text));
  return h("div", { class: "stack side" }, heading, h("pre", {}, truncated(text, "Copy it for the rest.")));
}

/**
 * @param {{start?: string, end?: string}} span
 * @returns {string} the range, or one date if it starts and ends then
 */
export function dates({ start, end }) {
  return dateRange({ start, end: end === start ? "" : end });
}

/**
 * @param {{key: string}} record
 * @returns {Child} whether the record is from the scenario, and under which key
 */
export function recordSource({ key }) {
  return key ? ["The scenario, as ", copyable(key)] : "Added while running";
}
